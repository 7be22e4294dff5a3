;;; strata-buffer.el --- Which buffers strata serves -*- lexical-binding: t -*-

;;; Commentary:

;; Decides whether strata may touch a buffer, and names its language.

;;; Code:

(require 'seq)
(eval-when-compile (require 'subr-x))

(defcustom strata-exclude nil
  "Regular expressions for the files that strata leaves alone.
Each is searched for in a file's absolute name."
  :group 'strata
  :type '(repeat regexp))

(defvar-local strata-disable nil
  "If non-nil, strata leaves this buffer alone.
It is meant to be a file-local or directory-local variable.")
;;;###autoload
(put 'strata-disable 'safe-local-variable #'booleanp)

(defconst strata--max-size (* 16 1024 1024)
  "Buffers of more characters than this are left alone.")

(defvar-local strata--found-mode nil
  "The buffer's file, and the major mode that Emacs gave it by itself.")
(put 'strata--found-mode 'permanent-local t)

(defun strata--excluded-p (file)
  "Return non-nil if FILE is one of those in `strata-exclude'."
  (let ((case-fold-search nil))
    (seq-some (lambda (regexp) (string-match-p regexp file)) strata-exclude)))

(defun strata--served-p ()
  "Return non-nil if the buffer has a local file that strata should serve."
  (and buffer-file-name
       ;; A view of an old revision borrows only the name, to choose its major mode.
       buffer-file-truename
       (not strata-disable)
       (not (strata--excluded-p buffer-file-name))
       (not (file-remote-p buffer-file-name))
       (not (string-prefix-p " " (buffer-name)))
       (not (bound-and-true-p find-file-literally))
       (not (eq 'special (get major-mode 'mode-class)))
       (<= (buffer-size) strata--max-size)))

(defun strata--text-p ()
  "Return non-nil unless Emacs has read the buffer's file as binary."
  (and enable-multibyte-characters (not (eq buffer-file-coding-system 'no-conversion))))

;;;; The language

(defun strata--language ()
  "Return the name of the major mode as a language.
It is empty for a mode that serves several, so the file's name decides."
  (if (or (derived-mode-p 'fundamental-mode 'conf-mode 'web-mode)
          (and (eq major-mode 'js-mode) (string-suffix-p ".json" buffer-file-name)))
      ""
    (replace-regexp-in-string "\\(-ts\\)?-mode\\'" "" (symbol-name major-mode))))

(defun strata--note-found-mode ()
  "Take the major mode as Emacs's guess, if it is the first for this file."
  (unless (equal buffer-file-name (car strata--found-mode))
    (setq strata--found-mode (cons buffer-file-name major-mode))))

(defun strata--mode-chosen-p ()
  "Return non-nil if the user or the file itself chose the major mode."
  (or (and (equal buffer-file-name (car strata--found-mode))
           (not (eq major-mode (cdr strata--found-mode))))
      (save-restriction
        (widen)
        (ignore-errors (hack-local-variables t)))))

(defun strata--language-fields ()
  "Return the buffer's language, in the fields that the daemon takes."
  (let* ((language (strata--language))
         (chosen (and (not (string-empty-p language)) (strata--mode-chosen-p))))
    (list :languageId language :isLanguageChosen (if chosen t :json-false))))

(provide 'strata-buffer)
;;; strata-buffer.el ends here
