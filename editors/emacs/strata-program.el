;;; strata-program.el --- The strata program -*- lexical-binding: t -*-

;;; Commentary:

;; Finds the strata program, and runs its short commands.

;;; Code:

(eval-when-compile (require 'subr-x))

(defcustom strata-executable "strata"
  "The strata program: a name on the variable `exec-path', or a file name."
  :group 'strata
  :type 'string
  :risky t)

(defconst strata--timeout 2
  "Seconds to wait for strata before going on without it.")

(defun strata--program ()
  "Return the file name of the strata program, or nil if it is missing."
  (executable-find strata-executable))

(defun strata--run (program &rest arguments)
  "Run PROGRAM with ARGUMENTS, and return (STATUS . OUTPUT).
STATUS is nil if it did not end within `strata--timeout'."
  (with-temp-buffer
    (let* ((default-directory "/")
           (deadline (+ (float-time) strata--timeout))
           (process (make-process :name "strata command"
                                  :buffer (current-buffer)
                                  :command (cons program arguments)
                                  :connection-type 'pipe
                                  :sentinel #'ignore
                                  :noquery t)))
      (while (and (process-live-p process) (< (float-time) deadline))
        (accept-process-output process 0.01))

      (let ((status (unless (process-live-p process) (process-exit-status process))))
        ;; Emacs can learn of the exit before it has read the last output.
        (while (and status (accept-process-output process 0)))
        (delete-process process)
        (cons status (string-trim (buffer-string)))))))

(provide 'strata-program)
;;; strata-program.el ends here
