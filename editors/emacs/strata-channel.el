;;; strata-channel.el --- Messages to and from one process -*- lexical-binding: t -*-

;;; Commentary:

;; Carries JSON messages in LSP's framing, and never blocks for long.
;;
;; The jsonrpc library would block on a stuck daemon, and loading it
;; takes longer than all else that strata adds to Emacs's start.

;;; Code:

(eval-when-compile (require 'cl-lib))

(defconst strata--write-timeout 0.002
  "Seconds that one write may block Emacs.")

(defconst strata--flush-interval 0.05
  "Seconds between attempts to write what the pipe had no room for.")

(defconst strata--stuck-flush-interval 1
  "The same as `strata--flush-interval', while the daemon is stuck.")

(defvar strata--process nil "The process of `strata lsp'.")
(defvar strata--stuck nil "Whether a wait ran out, and no answer has come since.")
(defvar strata--flush-timer nil "The timer that writes the rest, while any is unwritten.")

(defun strata--connected-p ()
  "Return non-nil if `strata lsp' is running."
  (process-live-p strata--process))

;;;; Reading

(defun strata--next-message ()
  "Take the first message out of the current buffer, if it is whole."
  (goto-char (point-min))
  (when (re-search-forward "Content-Length: \\([0-9]+\\)\r\n\r\n" nil t)
    (let ((end (+ (point) (string-to-number (match-string 1)))))
      (when (<= end (point-max))
        (let ((body (decode-coding-region (point) end 'utf-8-unix t)))
          (delete-region (point-min) end)
          (json-parse-string body :object-type 'plist
                             :null-object nil :false-object :json-false))))))

(defun strata--read-output (process bytes)
  "Add BYTES to what PROCESS has written, and hand on each whole message.
A handler may wait and so come here again, which keeps their order."
  (let ((unread (process-buffer process)))
    (when (buffer-live-p unread)
      (with-current-buffer unread
        (goto-char (point-max))
        (insert bytes)))

    (let ((message nil))
      (while (and (buffer-live-p unread)
                  (setq message (with-current-buffer unread (strata--next-message))))
        (with-demoted-errors "strata: %S"
          (funcall (process-get process 'on-message) message))))))

;;;; Writing without blocking

;; Emacs blocks while a pipe is full, which a stuck daemon makes for
;; ever.  But it runs timers meanwhile, and if one interrupts the write,
;; it keeps the rest and sends that first at the next.

(defun strata--write-unless-gone (bytes)
  "Write BYTES, which may fail because `strata lsp' has just died.
That is no error, since another is started."
  (condition-case failure
      (process-send-string strata--process bytes)
    (file-error nil)
    (error (when (strata--connected-p)
             (signal (car failure) (cdr failure))))))

(defun strata--running-callbacks ()
  "Return how many timers and readings are running, one inside another."
  (let ((count 0))
    (mapbacktrace (lambda (_evaluated function _arguments _flags)
                    (when (memq function '(timer-event-handler strata--read-output))
                      (cl-incf count))))
    count))

(defun strata--write-briefly (bytes)
  "Write BYTES, and return nil if that had to be interrupted.
`with-timeout' would also end any timer that fired meanwhile and is
waiting, such as an automatic save."
  (let* ((tag (make-symbol "blocked"))
         (own-depth (1+ (strata--running-callbacks)))
         (timer (run-at-time strata--write-timeout strata--write-timeout
                             (lambda ()
                               (when (= (strata--running-callbacks) own-depth)
                                 (throw tag nil))))))
    (unwind-protect
        (catch tag
          (strata--write-unless-gone bytes)
          t)
      (cancel-timer timer))))

(defun strata--write (bytes)
  "Write BYTES, and leave to a timer what cannot be sent soon."
  (let ((finished (strata--write-briefly bytes)))
    (when strata--flush-timer
      (cancel-timer strata--flush-timer))
    (setq strata--flush-timer
          (unless finished
            (run-at-time (if strata--stuck strata--stuck-flush-interval strata--flush-interval)
                         nil #'strata--flush)))))

(defun strata--flush ()
  "Write more of what the pipe had no room for."
  (if (strata--connected-p)
      (strata--write "")
    (setq strata--flush-timer nil)))

(defun strata--send (message)
  "Send the plist MESSAGE, if there is a connection."
  (when (strata--connected-p)
    (let* ((json (json-serialize `(:jsonrpc "2.0" ,@message)
                                 :null-object nil :false-object :json-false))
           ;; Emacs 30 gives bytes, and earlier ones give text.
           (body (if (multibyte-string-p json) (encode-coding-string json 'utf-8-unix t) json)))
      (strata--write (concat (format "Content-Length: %d\r\n\r\n" (length body)) body)))))

;;;; The process

(defun strata--open-channel (program on-message on-exit)
  "Start the `lsp' command of PROGRAM.
Call ON-MESSAGE with each message, as a plist, and ON-EXIT at its end."
  (let ((default-directory "/")
        (unread (generate-new-buffer " *strata*" t)))
    (with-current-buffer unread
      (set-buffer-multibyte nil))

    (setq strata--stuck nil)
    (setq strata--process
          (make-process :name "strata"
                        :command (list program "lsp")
                        :buffer unread
                        :connection-type 'pipe
                        :coding 'binary
                        :noquery t
                        :stderr (get-buffer-create " *strata stderr*" t)
                        :filter #'strata--read-output
                        :sentinel (lambda (process _event)
                                    (unless (process-live-p process)
                                      (kill-buffer unread)
                                      (funcall on-exit)))))
    (process-put strata--process 'on-message on-message)))

(provide 'strata-channel)
;;; strata-channel.el ends here
