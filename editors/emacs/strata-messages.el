;;; strata-messages.el --- Telling the user -*- lexical-binding: t -*-

;;; Commentary:

;; Shows what strata has to say, and converts between the daemon's URIs
;; and the file names that people read.

;;; Code:

(require 'seq)
(eval-when-compile (require 'subr-x))

(defconst strata--severity-error 1
  "LSP's number for a diagnostic that is an error.")

(defvar strata--complaint nil "The last thing said about the connection.")
(defvar strata--errors nil "The error last shown for each settings file, by URI.")

(defun strata--warn (text)
  "Show TEXT, after any message of the command in progress."
  (run-at-time 0 nil #'message "strata: %s" text))

(defun strata--fail (text)
  "End the command in progress, and show TEXT."
  (signal 'user-error (list (concat "strata: " text))))

(defun strata--complain-once (text)
  "Show TEXT, unless it was the last complaint."
  (unless (equal text strata--complaint)
    (setq strata--complaint text)
    (strata--warn text)))

(defun strata--escape-path (path)
  "Return PATH as it is written in a URI."
  (let ((case-fold-search nil))
    (replace-regexp-in-string "[^A-Za-z0-9/._~-]"
                              (lambda (byte) (format "%%%02X" (aref byte 0)))
                              (encode-coding-string path 'utf-8-unix) t t)))

(defun strata--unescape-path (escaped)
  "Return the path that is written as ESCAPED in a URI."
  (decode-coding-string
   (replace-regexp-in-string "%[[:xdigit:]]\\{2\\}"
                             (lambda (code) (unibyte-string (string-to-number (substring code 1) 16)))
                             (encode-coding-string escaped 'utf-8-unix) t t)
   'utf-8-unix))

(defun strata--windows-uri (path)
  "Return the URI of PATH, which is absolute and has forward slashes."
  (cond ((string-match-p "\\`[a-zA-Z]:" path)
         (concat "file:///" (substring path 0 2) (strata--escape-path (substring path 2))))
        ;; The server of a network share is the URI's host.
        (t (concat "file:" (strata--escape-path path)))))

(defun strata--uri (file)
  "Return the URI of FILE."
  (let ((path (expand-file-name file)))
    (if (eq system-type 'windows-nt)
        (strata--windows-uri path)
      (concat "file://" (strata--escape-path path)))))

(defun strata--file-name (uri)
  "Return the name of the file at URI."
  (let ((path (strata--unescape-path (string-remove-prefix "file://" uri))))
    (cond ((not (eq system-type 'windows-nt)) path)
          ((string-match-p "\\`/[a-zA-Z]:" path) (substring path 1))
          ((string-prefix-p "/" path) path)
          (t (concat "//" path)))))

(defun strata--location (uri range)
  "Return FILE:LINE:COLUMN for URI and RANGE, which may be nil."
  (let ((file (abbreviate-file-name (strata--file-name uri)))
        (start (plist-get range :start)))
    (if start
        (format "%s:%d:%d" file (1+ (plist-get start :line)) (1+ (plist-get start :character)))
      file)))

(defun strata--error-p (diagnostic)
  "Return non-nil if DIAGNOSTIC is an error."
  (eql (plist-get diagnostic :severity) strata--severity-error))

(defun strata--show-first-error (uri diagnostics)
  "Show the first error among the DIAGNOSTICS of URI, if it is new."
  (let* ((problem (seq-find #'strata--error-p diagnostics))
         (text (when problem
                 (format "%s: %s"
                         (strata--location uri (plist-get problem :range))
                         (plist-get problem :message))))
         (shown (cdr (assoc uri strata--errors))))
    (when (and text (not (equal text shown)))
      (strata--warn text))
    (setf (alist-get uri strata--errors nil t #'equal) text)))

(provide 'strata-messages)
;;; strata-messages.el ends here
