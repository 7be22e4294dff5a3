;;; emacs.el --- Evaluate lines from $TEST_SOCKET -*- lexical-binding: t -*-

;;; Commentary:

;; Each line is a JSON string of Emacs Lisp.  The reply is JSON too.

;;; Code:

(require 'json)
(require 'subr-x)

(defun driver-answer (process line)
  "Evaluate LINE in the selected window and reply to PROCESS."
  (let ((reply (condition-case err
                   (with-current-buffer (window-buffer)
                     `(:value ,(eval (read (json-read-from-string line)) t)))
                 (error `(:error ,(error-message-string err))))))
    (process-send-string process (concat (json-encode reply) "\n"))))

(let ((pending ""))
  (make-network-process
   :name "driver" :family 'local :service (getenv "TEST_SOCKET") :coding 'utf-8 :noquery t
   :filter (lambda (process text)
             (setq pending (concat pending text))
             (when (string-suffix-p "\n" pending)
               (run-at-time 0 nil #'driver-answer process pending)
               (setq pending "")))))

;;; emacs.el ends here
