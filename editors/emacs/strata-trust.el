;;; strata-trust.el --- Trusting a folder -*- lexical-binding: t -*-

;;; Commentary:

;; A language server's settings can name programs to run, so strata
;; holds a folder's back until the user trusts it.  This file says so
;; once for each folder, and has the command that grants the trust.

;;; Code:

(eval-when-compile (require 'subr-x))
(require 'strata-connection)
(require 'strata-messages)
(require 'strata-program)

(defvar strata--untrusted-folders nil "The folders that the user was asked to trust.")

(defun strata--tell-of-trust (held-back)
  "Name the folder in the daemon's answer HELD-BACK, once.  It may be nil."
  (when-let* ((directory (plist-get held-back :directory)))
    (unless (member directory strata--untrusted-folders)
      (push directory strata--untrusted-folders)
      (strata--warn (format "M-x strata-trust lets language servers have the settings in %s"
                            (abbreviate-file-name directory))))))

(defun strata--ask-about-trust (file)
  "Tell the user if any settings for FILE are held back from language servers."
  (strata--connect)
  (strata--ask :strata/trustStatus (list :uri (strata--uri file)) #'strata--tell-of-trust))

;;;###autoload
(defun strata-trust ()
  "Let language servers have the settings that are held back from this buffer.
Such settings can name programs to run, so trust only code that you would run."
  (interactive)
  (when (file-remote-p default-directory)
    (strata--fail "remote folders are not served"))

  (let* ((uri (strata--uri (or buffer-file-name default-directory)))
         (directory (plist-get (strata--request :strata/trustStatus (list :uri uri)) :directory)))
    (if (not directory)
        (message "strata: no settings are held back here")
      (pcase-let ((`(,status . ,output) (strata--run (strata--program) "trust" directory)))
        (unless (eql status 0)
          (strata--fail (format "cannot trust %s: %s" directory output)))
        (message "strata: %s is trusted" (abbreviate-file-name directory))))))

(provide 'strata-trust)
;;; strata-trust.el ends here
