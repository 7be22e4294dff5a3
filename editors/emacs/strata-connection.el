;;; strata-connection.el --- The connection to the daemon -*- lexical-binding: t -*-

;;; Commentary:

;; Keeps one `strata lsp' running.  Knows nothing about buffers or
;; variables: other files join in through hooks.
;;
;; The connection is a side one, because Eglot allows a buffer only
;; one server.

;;; Code:

(eval-when-compile (require 'cl-lib))
(require 'strata-channel)
(require 'strata-messages)
(require 'strata-program)

(defconst strata--max-retries 8
  "How often in a row to restart a connection that fails at once.")

(defconst strata--first-retry-delay 0.1
  "Seconds before the first restart.  Each further one waits twice as long.")

(defconst strata--healthy-lifetime 5
  "A connection that lasts more seconds than this earns a fresh set of retries.")

(defvar strata--last-id 0 "The number of the latest request.")
(defvar strata--awaited nil "An alist of what to call with each reply, by its number.")
(defvar strata--retries 0 "Restarts since a connection last held.")

(defvar strata--state nil
  "This Emacs's project and own values, for each new connection.")

(defvar strata--connect-hook nil
  "Functions that tell each new connection what it has to know.")

(defvar strata--notification-functions nil
  "Functions called with the method and the parameters of each notification.")

(defvar strata--in-use-functions nil
  "Functions of which one returns non-nil if a lost connection is missed.")

;;;; Sending and receiving

(defun strata--method-name (method)
  "Return the name of the keyword METHOD."
  (substring (symbol-name method) 1))

(defun strata--notify (method params)
  "Send the notification METHOD with PARAMS, if there is a connection."
  (strata--send (list :method (strata--method-name method) :params params)))

(defun strata--ask (method params on-result &optional on-error)
  "Send the request METHOD with PARAMS, if there is a connection.
Later call ON-RESULT with the result, or ON-ERROR with a message."
  (when (strata--connected-p)
    (let ((id (cl-incf strata--last-id)))
      (setf (alist-get id strata--awaited)
            (lambda (reply)
              (if-let* ((failure (plist-get reply :error)))
                  (funcall (or on-error #'ignore) (plist-get failure :message))
                (funcall on-result (plist-get reply :result)))))
      (strata--send (list :id id :method (strata--method-name method) :params params)))))

(defun strata--wait (condition seconds)
  "Wait up to SECONDS for the function CONDITION to return non-nil.
If they run out, the daemon counts as stuck until its next answer."
  (let ((deadline (+ (float-time) seconds)))
    (while (and (not (funcall condition)) (strata--connected-p) (not strata--stuck))
      (cond ((> (float-time) deadline)
             (setq strata--stuck t))
            (strata--flush-timer
             (strata--flush))
            (t
             (accept-process-output strata--process 0.002))))))

(defun strata--request (method params &optional seconds)
  "Send the request METHOD with PARAMS and return its result.
Wait for SECONDS at most, or else for `strata--timeout'."
  (strata--connect)

  ;; Lisp that never returns to the command loop must see the daemon catch up too.
  (when strata--stuck
    (accept-process-output nil 0.002))

  (let ((answered nil)
        (result nil)
        (failure nil))
    (unless strata--stuck
      (strata--ask method params
                   (lambda (value)
                     (setq result value)
                     (setq answered t))
                   (lambda (text) (setq failure text)))
      (strata--wait (lambda () (or answered failure)) (or seconds strata--timeout)))

    (unless answered
      (strata--fail (or failure "no answer from the daemon")))
    result))

(defun strata--try-request (method params &optional seconds)
  "Do as `strata--request' with METHOD, PARAMS and SECONDS, or return nil."
  (ignore-error user-error
    (strata--request method params seconds)))

(defun strata--change-state (method params)
  "Do as `strata--request' with METHOD and PARAMS, and keep the change.
That is for what only the daemon's memory holds."
  (prog1 (strata--request method params)
    ;; Observers subscribe again by themselves.
    (setq strata--state
          (plist-put (strata--request :strata/serialize (make-hash-table)) :observers []))))

(defun strata--on-notification (method params)
  "Act on the notification METHOD with PARAMS."
  (pcase method
    ('textDocument/publishDiagnostics
     (strata--show-first-error (plist-get params :uri) (plist-get params :diagnostics)))
    ('window/showMessage
     (strata--warn (plist-get params :message)))
    (_
     (run-hook-with-args 'strata--notification-functions method params))))

(defun strata--on-message (message)
  "Act on MESSAGE, which is a notification or a reply."
  (if-let* ((method (plist-get message :method)))
      (strata--on-notification (intern method) (plist-get message :params))
    (setq strata--stuck nil)
    (when-let* ((awaiting (assq (plist-get message :id) strata--awaited)))
      (setq strata--awaited (delq awaiting strata--awaited))
      (funcall (cdr awaiting) message))))

;;;; Starting and restarting

(defun strata--reconnect ()
  "Connect again, if anything still needs the daemon."
  (when (run-hook-with-args-until-success 'strata--in-use-functions)
    (strata--connect)))

(defun strata--on-exit (lifetime)
  "Plan to replace a connection that ended after LIFETIME seconds."
  (when (> lifetime strata--healthy-lifetime)
    (setq strata--retries 0)
    (setq strata--complaint nil))

  (if (>= strata--retries strata--max-retries)
      (strata--complain-once "`strata lsp' keeps failing; run `strata doctor'")
    (run-at-time (* strata--first-retry-delay (expt 2 strata--retries)) nil #'strata--reconnect)
    (cl-incf strata--retries)))

(defun strata--spawn (program)
  "Start a new connection to PROGRAM."
  (let ((started (float-time)))
    (setq strata--awaited nil)
    (strata--open-channel program #'strata--on-message
                          (lambda () (strata--on-exit (- (float-time) started))))))

(defun strata--initialize ()
  "Introduce Emacs on a new connection."
  ;; strata takes messages in the order sent, so nothing need wait for this reply.
  (strata--ask :initialize
               `( :processId ,(emacs-pid)
                  :clientInfo (:name "Emacs")
                  :rootUri nil
                  :initializationOptions (:plugin t :state ,strata--state)
                  :capabilities ( :general (:positionEncodings ["utf-32"])
                                  :textDocument (:synchronization (:willSaveWaitUntil t))))
               #'ignore)
  (strata--notify :initialized (make-hash-table)))

(defun strata--connect ()
  "Connect, unless that is done, and tell the daemon what it has to know."
  (unless (strata--connected-p)
    (let ((program (strata--program)))
      (if (not program)
          (strata--complain-once
           (format "cannot find `%s'; set `strata-executable'" strata-executable))
        (strata--spawn program)
        (strata--initialize)
        (run-hooks 'strata--connect-hook)))))

(provide 'strata-connection)
;;; strata-connection.el ends here
