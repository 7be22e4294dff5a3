;;; strata-document.el --- The daemon's copy of each buffer -*- lexical-binding: t -*-

;;; Commentary:

;; Opens file buffers in the daemon, keeps its copy of their text and
;; cursor current, and routes its pushes to them.

;;; Code:

(eval-when-compile (require 'cl-lib))
(require 'seq)
(eval-when-compile (require 'subr-x))
(require 'strata-buffer)
(require 'strata-connection)
(require 'strata-messages)
(require 'strata-storage)
(require 'strata-text)
(require 'strata-variables)

(defconst strata--open-timeout 1
  "Seconds that opening a file may wait for its options.")

(defconst strata--cursor-delay 0.03
  "Seconds that point must rest before the daemon hears of it.")

(cl-defstruct (strata--document (:constructor strata--document-create)
                                (:copier nil))
  "What the daemon knows of a buffer, and what it has said about it."
  (uri nil :documentation "The daemon's name for the file.")
  (language nil :documentation "Its language, in the fields that the daemon takes.")
  (text nil :documentation "The text that the daemon holds, or nil if not yet sent.")
  (tick nil :documentation "The buffer's count of changes when all of it was sent, or nil.")
  (answered nil :documentation "Whether the daemon has given its options.")
  (cursor nil :documentation "Point and the count of changes, as last reported.")
  (follow nil :documentation "Whether the daemon wants to know where point is."))

(defvar-local strata--document nil "This buffer's `strata--document', if open.")

(defvar strata--push-hook nil "Hook run in a buffer when its settings are pushed.")
(defvar strata--cursor-timer nil "The timer that reports the cursor.")

(defun strata--buffers (&optional uri)
  "Return the buffers that are open in the daemon, or those open as URI."
  (seq-filter (lambda (buffer)
                (let ((document (buffer-local-value 'strata--document buffer)))
                  (and document
                       (not (buffer-base-buffer buffer))
                       (or (not uri) (equal uri (strata--document-uri document))))))
              (buffer-list)))

;;;; The text

(defun strata--may-be-settings-file-p ()
  "Return non-nil if the daemon may want to check the buffer as a settings file."
  (or (not (strata--document-answered strata--document))
      (seq-contains-p (plist-get strata--options :offers) "settings")))

(defun strata--announce ()
  "Tell the daemon that the buffer is open.  Of a long one, send only the start."
  (let ((document strata--document)
        (whole (or (strata--may-be-settings-file-p) (< (buffer-size) strata--head-size))))
    (setf (strata--document-text document) (if whole (strata--text) (strata--head)))
    (setf (strata--document-tick document) (when whole (buffer-chars-modified-tick)))
    (setf (strata--document-follow document) nil)

    (strata--notify :textDocument/didOpen
                    `(:textDocument ( :uri ,(strata--document-uri document)
                                      ,@(strata--document-language document)
                                      :version 0
                                      :text ,(strata--document-text document))))))

(defun strata--send-text (text tick)
  "Make TEXT the daemon's copy.  TICK is nil unless it is the whole buffer."
  (let* ((document strata--document)
         (change (strata--difference (strata--document-text document) text)))
    (setf (strata--document-text document) text)
    (setf (strata--document-tick document) tick)
    (strata--notify :textDocument/didChange
                    `( :textDocument ( :uri ,(strata--document-uri document)
                                       :version ,(buffer-chars-modified-tick))
                       :contentChanges [,change]))))

(defun strata--sync ()
  "Send what differs from the daemon's copy of the buffer.
This runs only when an answer depends on it, so typing costs nothing."
  (let ((document strata--document)
        (tick (buffer-chars-modified-tick)))
    (when (and document (not (strata--document-text document)))
      (strata--announce))

    (when (and document (not (eql tick (strata--document-tick document))))
      (strata--send-text (strata--text) tick))))

(defun strata--sync-if-it-matters ()
  "Send the buffer's edits if the daemon needs them unasked.
The first line can name the language, and a settings file gets checked."
  (when-let* ((text (and strata--document (strata--document-text strata--document))))
    (cond ((or (strata--may-be-settings-file-p) (strata--document-follow strata--document))
           (strata--sync))
          ((not (strata--starts-alike-p text))
           (strata--send-text (strata--head) nil)))))

(defun strata--query (&optional at-point)
  "Return what names the buffer in a query, with the position if AT-POINT.
A buffer that is no file gets the user's personal settings."
  (strata--sync)
  (when strata--document
    (let ((uri (strata--document-uri strata--document)))
      (if at-point
          (list :uri uri :position (strata--position-at-point))
        (list :uri uri)))))

;;;; Opening and closing

(defun strata--withdraw ()
  "Close the buffer in the daemon, and leave its variables as they are."
  (when-let* ((document strata--document))
    (setq strata--document nil)
    (setq strata--options nil)
    (when (and (strata--document-text document) (not (buffer-base-buffer)))
      (strata--notify :textDocument/didClose
                      `(:textDocument (:uri ,(strata--document-uri document)))))))

(defun strata--close ()
  "Restore the buffer's original values, and close it in the daemon."
  (strata--withdraw)
  (when strata--overrides
    (strata--apply nil)))

(defun strata--receive (options)
  "Make the daemon's OPTIONS the buffer's."
  (setf (strata--document-answered strata--document) t)
  (strata--note-rules options)
  (strata--apply options))

(defun strata--settle (buffer)
  "Finish opening BUFFER, now that its major mode is settled."
  (when (buffer-live-p buffer)
    (with-current-buffer buffer
      (when (and strata--document (not (strata--document-text strata--document)))
        (strata--note-found-mode)
        (strata--announce)))))

(defun strata--ask-for-options (uri &optional language seconds)
  "Return the daemon's answer about URI, or nil if none comes in SECONDS.
LANGUAGE is for a file that it has not been told of."
  ;; Of the values beside the options none is used, so ask for few.
  (strata--try-request :strata/options `(:uri ,uri :section "editorconfig" ,@language) seconds))

(defun strata--open-file ()
  "Open the buffer's file in the daemon, unless it is binary."
  (let* ((uri (strata--uri buffer-file-name))
         (language (strata--language-fields))
         (answer (strata--ask-for-options uri language strata--open-timeout))
         (options (plist-get answer :options)))
    (strata--read-as-declared options)

    (when (strata--text-p)
      (setq strata--document (strata--document-create :uri uri :language language))
      ;; The text follows later: `find-file' sets two major modes in a row.
      (run-at-time 0 nil #'strata--settle (current-buffer))
      (if answer
          (strata--receive options)
        (strata--await-options)))))

(defun strata--awaits-major-mode-p ()
  "Return non-nil if `find-file' is about to choose the mode, and needs no help.
It does if the text may have to be read again in another encoding."
  (and (eq major-mode 'fundamental-mode)
       (memq (coding-system-base buffer-file-coding-system) '(undecided prefer-utf-8 utf-8))
       (backtrace-frame 0 #'normal-mode)
       (backtrace-frame 0 #'find-file-noselect-1)))

(defun strata--open ()
  "Open the buffer in the daemon anew, if it is the text of a local file.
Its options are in place on return, unless the daemon is stuck.  Values
that the user has set by hand stay."
  (strata--note-local-variables)
  (strata--withdraw)
  (when (and (strata--served-p) (not (strata--awaits-major-mode-p)))
    (strata--open-file))
  (unless strata--document
    (strata--close)))

(defun strata--after-find-file ()
  "Open the buffer if it has turned out to have no major mode."
  (when (and (not strata--document) (eq major-mode 'fundamental-mode))
    (strata--open))
  (strata--note-found-mode))

(defun strata--after-rename ()
  "Open the buffer under its new name."
  (strata--note-found-mode)
  (strata--open))

(defun strata--after-revert ()
  "Treat the buffer's text as freshly read."
  (when strata--document
    (strata--read-as-declared strata--options)
    (strata--sync-if-it-matters)))

(defun strata--fresh-answer ()
  "Return the answer to `strata/options' as of now, or nil if not served.
A save cannot go by the last push, as another may be on its way.  But if
the daemon is stuck, the last options stand in."
  (unless (strata--served-p)
    (strata--close))

  (when-let* ((document strata--document))
    (strata--settle (current-buffer))
    (strata--sync-if-it-matters)
    (let ((answer (strata--ask-for-options (strata--document-uri document))))
      ;; Only pushes have the values at the cursor.
      (when (and answer (not (strata--document-follow document)))
        (strata--receive (plist-get answer :options)))
      (or answer (list :options strata--options)))))

;;;; The cursor

(defun strata--report-cursor (buffer)
  "Tell the daemon where point is in BUFFER, if it asked and does not know."
  (when (buffer-live-p buffer)
    (with-current-buffer buffer
      (let ((cursor (cons (point) (buffer-chars-modified-tick))))
        (when (and strata--document
                   (strata--document-follow strata--document)
                   (not (equal cursor (strata--document-cursor strata--document))))
          (setf (strata--document-cursor strata--document) cursor)
          (strata--notify :strata/didMoveCursor (strata--query t)))))))

(defun strata--follow-cursor ()
  "Report point once it has rested for a moment."
  (if (not (and strata--document (strata--document-follow strata--document)))
      (remove-hook 'post-command-hook #'strata--follow-cursor t)
    (when strata--cursor-timer
      (cancel-timer strata--cursor-timer))
    (setq strata--cursor-timer
          (run-at-time strata--cursor-delay nil #'strata--report-cursor (current-buffer)))))

;;;; What the connection reports

(defun strata--on-options (uri options)
  "Apply OPTIONS to the buffers that are open as URI."
  (dolist (buffer (strata--buffers uri))
    (with-current-buffer buffer
      (if (not (strata--served-p))
          (strata--close)
        (strata--receive options)
        (run-hooks 'strata--push-hook)))))

(defun strata--on-follow-cursor (uri follow)
  "Report point in the buffers that are open as URI, or stop if FOLLOW is nil."
  (dolist (buffer (strata--buffers uri))
    (with-current-buffer buffer
      (setf (strata--document-follow strata--document) follow)
      (setf (strata--document-cursor strata--document) nil)
      (when follow
        (add-hook 'post-command-hook #'strata--follow-cursor 90 t))
      (run-at-time 0 nil #'strata--report-cursor buffer))))

(defun strata--route-to-buffers (method params)
  "Act on the notification METHOD with PARAMS, if it is about a buffer."
  (let ((uri (plist-get params :uri)))
    (pcase method
      ('strata/didChange
       ;; A push with an id is for an observer.
       (when (and (plist-member params :options) (not (plist-get params :id)))
         (strata--on-options uri (plist-get params :options))))
      ('strata/followCursor
       (strata--on-follow-cursor uri (eq t (plist-get params :follow)))))))

(defun strata--announce-all ()
  "Tell a new connection of every open buffer."
  (dolist (buffer (strata--buffers))
    (with-current-buffer buffer
      (strata--announce))))

(add-hook 'strata--notification-functions #'strata--route-to-buffers)
(add-hook 'strata--connect-hook #'strata--announce-all)
(add-hook 'strata--in-use-functions #'strata--buffers)

(provide 'strata-document)
;;; strata-document.el ends here
