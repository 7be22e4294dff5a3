;;; strata.el --- Live editor settings from the strata daemon -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: convenience, tools

;;; Commentary:

;; strata keeps one set of editor settings and serves it, live, to
;; every editor on the machine.  To have file buffers follow it:
;;
;;   (require 'strata)
;;   (global-strata-mode 1)
;;
;; Commands: `strata-explain', `strata-set', `strata-scope',
;; `strata-expand-snippet'.
;; Functions for other packages: `strata-get', `strata-observe'.
;;
;; The connection is a side one, because Eglot allows a buffer only
;; one server.  Values are data: they reach a fixed list of variables.

;;; Code:

(require 'cl-lib)
(require 'json)
(require 'jsonrpc)
(require 'map)
(require 'seq)
(require 'subr-x)
(require 'url-util)

(defgroup strata nil
  "Live editor settings from the strata daemon."
  :group 'convenience)

(defcustom strata-executable "strata"
  "The strata program: a name on the variable `exec-path', or a file name."
  :type 'string
  :risky t)

(defcustom strata-indent-variables
  '((c-mode c-basic-offset)
    (c++-mode c-basic-offset)
    (objc-mode c-basic-offset)
    (java-mode c-basic-offset)
    (awk-mode c-basic-offset)
    (csharp-mode c-basic-offset)
    (php-mode c-basic-offset)
    (c-ts-base-mode c-ts-mode-indent-offset)
    (coffee-mode coffee-tab-width)
    (cperl-mode cperl-indent-level)
    (css-mode css-indent-offset)
    (css-base-mode css-indent-offset)
    (go-ts-mode go-ts-mode-indent-offset)
    (java-ts-mode java-ts-mode-indent-offset)
    (js-mode js-indent-level)
    (js-base-mode js-indent-level)
    (json-ts-mode json-ts-mode-indent-offset)
    (lua-mode lua-indent-level)
    (lua-ts-mode lua-ts-indent-offset)
    (nxml-mode nxml-child-indent)
    (perl-mode perl-indent-level)
    (python-mode python-indent-offset)
    (python-base-mode python-indent-offset)
    (ruby-mode ruby-indent-level)
    (ruby-base-mode ruby-indent-level)
    (rust-mode rust-indent-offset)
    (rust-ts-mode rust-ts-mode-indent-offset)
    (sgml-mode sgml-basic-offset)
    (sh-mode sh-basic-offset)
    (sh-base-mode sh-basic-offset)
    (tcl-mode tcl-indent-level)
    (typescript-mode typescript-indent-level)
    (typescript-ts-base-mode typescript-ts-mode-indent-offset)
    (web-mode web-mode-code-indent-offset web-mode-css-indent-offset
              web-mode-markup-indent-offset)
    (yaml-mode yaml-indent-offset))
  "The variables that hold the size of one indent, by major mode.
An entry also applies to the modes derived from its own."
  :type '(alist :key-type symbol :value-type (repeat symbol))
  :risky t)

(defconst strata--max-size (* 16 1024 1024)
  "Buffers of more characters than this are left alone.")

(defconst strata--timeout 2
  "Seconds to wait for the daemon before going on without it.")

(defconst strata--max-retries 8
  "How often in a row to restart a connection that fails at once.")

(defconst strata--line-endings '(("lf" . unix) ("crlf" . dos) ("cr" . mac))
  "End-of-line types by the daemon's names.")

(defconst strata--encodings
  '(("utf8" . utf-8)
    ("utf8bom" . utf-8-with-signature)
    ("utf16le" . utf-16le-with-signature)
    ("utf16be" . utf-16be-with-signature)
    ("iso88591" . iso-latin-1)
    ("iso88592" . iso-latin-2)
    ("iso885915" . iso-latin-9)
    ("windows1250" . windows-1250)
    ("windows1251" . windows-1251)
    ("windows1252" . windows-1252)
    ("koi8r" . koi8-r)
    ("shiftjis" . shift_jis)
    ("eucjp" . euc-jp)
    ("euckr" . euc-kr)
    ("gbk" . gbk))
  "Coding systems by the daemon's names.")

(cl-defstruct (strata--document (:constructor strata--document-create)
                                (:copier nil))
  "What the daemon knows of a buffer, and what it has said about it."
  uri text tick cursor options answered follow)

(cl-defstruct (strata--observer (:constructor strata--observer-create)
                                (:copier nil))
  "A call of `strata-observe'.  LAST is a list of the value delivered."
  query callback id last)

(defvar strata--connection nil "The connection to `strata lsp'.")
(defvar strata--retries 0 "Restarts since a connection last held.")
(defvar strata--complaint nil "The last thing said about the connection.")
(defvar strata--errors nil "The error last shown for each settings file, by URI.")
(defvar strata--observers nil "Every live `strata--observer'.")
(defvar strata--cursor-timer nil "The timer that reports the cursor.")
(defvar-local strata--document nil "This buffer's `strata--document', if open.")
(defvar-local strata--held nil
  "The variables that strata has set, each as (VARIABLE GIVEN . OWN).
OWN is a list of the local value before, or nil if there was none.")

;;;; The connection

(defun strata--warn (text)
  "Show TEXT, after any message of the command in progress."
  (run-at-time 0 nil #'message "strata: %s" text))

(defun strata--complain-once (text)
  "Show TEXT, unless it was the last complaint."
  (unless (equal text strata--complaint)
    (setq strata--complaint text)
    (strata--warn text)))

(defun strata--connected-p ()
  "Return non-nil if `strata lsp' is running."
  (and strata--connection (jsonrpc-running-p strata--connection)))

(defun strata--notify (method params)
  "Send the notification METHOD with PARAMS, if there is a connection."
  (when (strata--connected-p)
    ;; If it died this instant, `strata--on-exit' starts another.
    (ignore-error file-error
      (jsonrpc-notify strata--connection method params))))

(defun strata--ask (method params on-result &optional on-error)
  "Send the request METHOD with PARAMS, if there is a connection.
Later call ON-RESULT with the result, or ON-ERROR with a message."
  (when (strata--connected-p)
    (ignore-error file-error
      (jsonrpc-async-request
       strata--connection method params
       :success-fn on-result
       :error-fn (lambda (err)
                   (funcall (or on-error #'ignore) (plist-get err :message)))))))

(defun strata--wait (condition)
  "Wait briefly for the function CONDITION to return non-nil."
  (let ((deadline (+ (float-time) strata--timeout)))
    (while (and (not (funcall condition))
                (strata--connected-p)
                (< (float-time) deadline))
      (accept-process-output nil 0.005))))

(defun strata--request (method params)
  "Send the request METHOD with PARAMS and return its result."
  (strata--connect)
  ;; `jsonrpc-request' throws out of the process filter, which strands
  ;; a push that came in the same read.
  (let (result failure)
    (strata--ask method params
                 (lambda (value) (setq result (list value)))
                 (lambda (text) (setq failure text)))
    (strata--wait (lambda () (or result failure)))
    (unless result
      (user-error "%s" (concat "strata: "
                               (or failure "no answer from the daemon"))))
    (car result)))

(defun strata--on-exit (lifetime)
  "Plan to replace a connection that ended after LIFETIME seconds."
  (when (> lifetime 5)
    (setq strata--retries 0 strata--complaint nil))
  (if (>= strata--retries strata--max-retries)
      (strata--complain-once "`strata lsp' keeps failing; run `strata doctor'")
    (run-at-time (* 0.1 (expt 2 strata--retries)) nil
                 (lambda ()
                   (when (or strata--observers (strata--buffers))
                     (strata--connect))))
    (cl-incf strata--retries)))

(defun strata--spawn (program)
  "Return a new connection to PROGRAM."
  (let ((started (float-time)))
    (apply #'make-instance 'jsonrpc-process-connection
           :name "strata"
           :process (lambda ()
                      (let ((default-directory "/"))
                        (make-process :name "strata"
                                      :command (list program "lsp")
                                      :connection-type 'pipe
                                      :coding 'utf-8-emacs-unix
                                      :noquery t
                                      :stderr (get-buffer "*strata stderr*"))))
           :notification-dispatcher #'strata--on-notification
           :on-shutdown (lambda (_) (strata--on-exit (- (float-time) started)))
           ;; The log would hold every buffer's text.  Emacs 30 renamed its switch.
           (if (slot-exists-p 'jsonrpc-connection (intern "-events-buffer-config"))
               '(:events-buffer-config (:size 0))
             '(:events-buffer-scrollback-size 0)))))

(defun strata--connect ()
  "Connect, unless that is done, and tell the daemon what it has to know."
  (unless (strata--connected-p)
    (let ((program (executable-find strata-executable)))
      (if (not program)
          (strata--complain-once
           (format "cannot find `%s'; set `strata-executable'" strata-executable))
        (setq strata--connection (strata--spawn program))
        ;; strata takes messages in the order sent, so nothing need
        ;; wait for this reply.
        (strata--ask :initialize
                     `( :processId ,(emacs-pid)
                        :clientInfo (:name "Emacs")
                        :rootUri nil
                        :initializationOptions (:plugin t)
                        :capabilities
                        ( :general (:positionEncodings ["utf-32"])
                          :textDocument (:synchronization (:willSaveWaitUntil t))))
                     #'ignore)
        (strata--notify :initialized (make-hash-table))
        (dolist (buffer (strata--buffers))
          (with-current-buffer buffer (strata--announce)))
        (mapc #'strata--subscribe strata--observers)))))

(defun strata--on-notification (_connection method params)
  "Act on the notification METHOD with PARAMS."
  (let ((uri (plist-get params :uri)))
    (pcase method
      ((and 'strata/didChange (guard (plist-get params :id)))
       (dolist (observer strata--observers)
         (when (eql (strata--observer-id observer) (plist-get params :id))
           (strata--deliver observer (plist-get params :value)))))
      ((and 'strata/didChange (guard (plist-member params :options)))
       (dolist (buffer (strata--buffers uri))
         (with-current-buffer buffer
           (setf (strata--document-options strata--document) (plist-get params :options)
                 (strata--document-answered strata--document) t)
           (strata--apply (plist-get params :options)))))
      ('strata/followCursor
       (dolist (buffer (strata--buffers uri))
         (with-current-buffer buffer
           (setf (strata--document-follow strata--document) (eq t (plist-get params :follow))
                 (strata--document-cursor strata--document) nil)
           (run-at-time 0 nil #'strata--report-cursor buffer))))
      ('textDocument/publishDiagnostics
       (strata--show-first-error uri (plist-get params :diagnostics)))
      ('window/showMessage (strata--warn (plist-get params :message))))))

(defun strata--file-name (uri)
  "Return the name of the file at URI."
  (decode-coding-string
   (url-unhex-string (encode-coding-string (string-remove-prefix "file://" uri) 'utf-8) t)
   'utf-8-unix))

(defun strata--location (uri range)
  "Return FILE:LINE:COLUMN for URI and RANGE, which may be nil."
  (let ((start (plist-get range :start)))
    (concat (abbreviate-file-name (strata--file-name uri))
            (and start (format ":%d:%d" (1+ (plist-get start :line))
                               (1+ (plist-get start :character)))))))

(defun strata--show-first-error (uri diagnostics)
  "Show the first error among the DIAGNOSTICS of URI, if it is new."
  (let* ((problem (seq-find (lambda (it) (eql 1 (plist-get it :severity))) diagnostics))
         (text (and problem
                    (format "%s: %s" (strata--location uri (plist-get problem :range))
                            (plist-get problem :message)))))
    (when (and text (not (equal text (cdr (assoc uri strata--errors)))))
      (strata--warn text))
    (setf (alist-get uri strata--errors nil t #'equal) text)))

;;;; Documents

(defun strata--buffers (&optional uri)
  "Return the buffers that are open in the daemon, or those open as URI."
  (seq-filter (lambda (buffer)
                (when-let* ((document (buffer-local-value 'strata--document buffer)))
                  (and (not (buffer-base-buffer buffer))
                       (or (not uri) (equal uri (strata--document-uri document))))))
              (buffer-list)))

(defun strata--text ()
  "Return the whole text of the buffer."
  (save-restriction
    (widen)
    (buffer-substring-no-properties (point-min) (point-max))))

(defun strata--sendable (text)
  "Return TEXT with one stand-in for each character that would not arrive.
LSP takes a CR for a line end, and JSON holds only Unicode."
  (replace-regexp-in-string "[^\1-\f\16-\ud7ff\ue000-\U0010ffff]" "?" text t t))

(defun strata--position-after (text)
  "Return the LSP position of the end of TEXT."
  (let ((line 0) (start 0) found)
    (while (setq found (string-search "\n" text start))
      (setq line (1+ line) start (1+ found)))
    (list :line line :character (- (length text) start))))

(defun strata--common-prefix (a b)
  "Return the length of the prefix that the strings A and B share."
  (let ((order (compare-strings a nil nil b nil nil)))
    (if (eq order t) (length a) (1- (abs order)))))

(defun strata--sync ()
  "Send what differs from the daemon's copy of the buffer.
This runs only when an answer depends on it, so typing costs nothing."
  (when-let* ((document strata--document)
              (tick (buffer-chars-modified-tick))
              ((/= tick (strata--document-tick document))))
    (let* ((old (strata--document-text document))
           (new (strata--sendable (strata--text)))
           (start (strata--common-prefix old new))
           (kept (strata--common-prefix (reverse (substring old start))
                                        (reverse (substring new start)))))
      (setf (strata--document-text document) new
            (strata--document-tick document) tick)
      (strata--notify
       :textDocument/didChange
       `( :textDocument (:uri ,(strata--document-uri document) :version ,tick)
          :contentChanges
          [( :range ( :start ,(strata--position-after (substring old 0 start))
                      :end ,(strata--position-after (substring old 0 (- (length old) kept))))
             :text ,(substring new start (- (length new) kept)))])))))

(defun strata--language ()
  "Return the name of the major mode as a language.
It is empty for a mode that serves several, so the file's name decides."
  (if (or (derived-mode-p 'fundamental-mode 'conf-mode 'web-mode)
          (and (eq major-mode 'js-mode) (string-suffix-p ".json" buffer-file-name)))
      ""
    (replace-regexp-in-string "\\(-ts\\)?-mode\\'" "" (symbol-name major-mode))))

(defun strata--announce ()
  "Tell the daemon that the buffer is open."
  (let ((document strata--document))
    (setf (strata--document-text document) (strata--sendable (strata--text))
          (strata--document-tick document) (buffer-chars-modified-tick)
          (strata--document-answered document) nil
          (strata--document-follow document) nil)
    (strata--notify :textDocument/didOpen
                    `(:textDocument ( :uri ,(strata--document-uri document)
                                      :languageId ,(strata--language)
                                      :version ,(strata--document-tick document)
                                      :text ,(strata--document-text document))))))

(defun strata--close ()
  "Restore the buffer's own values, and close it in the daemon."
  (when-let* ((document strata--document))
    (setq strata--document nil)
    (strata--apply nil)
    (unless (buffer-base-buffer)
      (strata--notify :textDocument/didClose
                      `(:textDocument (:uri ,(strata--document-uri document)))))))

(defun strata--open ()
  "Open the buffer in the daemon, if it is the text of a local file."
  (strata--close)
  (when (and buffer-file-name
             (not (file-remote-p buffer-file-name))
             (not (string-prefix-p " " (buffer-name)))
             enable-multibyte-characters
             (not (eq buffer-file-coding-system 'no-conversion))
             (not (eq 'special (get major-mode 'mode-class)))
             (<= (buffer-size) strata--max-size))
    (strata--connect)
    (let ((path (encode-coding-string (expand-file-name buffer-file-name) 'utf-8-unix)))
      (setq strata--document
            (strata--document-create
             :uri (concat "file://" (url-hexify-string path (cons ?/ url-unreserved-chars))))))
    (strata--announce)))

(defun strata--query (&optional at-point)
  "Return what names the buffer in a query, with the position if AT-POINT.
A buffer that is no file gets the user's own settings."
  (strata--sync)
  (when strata--document
    `( :uri ,(strata--document-uri strata--document)
       ,@(when at-point
           (save-restriction
             (widen)
             `(:position ( :line ,(1- (line-number-at-pos))
                           :character ,(- (point) (save-excursion (forward-line 0) (point))))))))))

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
  (when (and strata--document (strata--document-follow strata--document))
    (when strata--cursor-timer (cancel-timer strata--cursor-timer))
    (setq strata--cursor-timer
          (run-at-time 0.03 nil #'strata--report-cursor (current-buffer)))))

;;;; Variables

(defun strata--indent-variables ()
  "Return the variables for the size of an indent, the major mode's first."
  (append (cl-loop for (mode . variables) in strata-indent-variables
                   when (derived-mode-p mode) return variables)
          '(standard-indent)))

(defun strata--translate (options)
  "Return an alist of variables and values for the daemon's OPTIONS."
  (cl-destructuring-bind (&key ((:indentStyle style)) ((:indentSize size))
                               ((:tabWidth width)) ((:lineLength length))
                               ((:finalNewline newline)) rulers wrap
                               &allow-other-keys)
      options
    (let ((width (or width (and (not (equal style "space")) size)))
          (size (or size (and (equal style "tab") (or width tab-width)))))
      (append
       (and style `((indent-tabs-mode . ,(equal style "tab"))))
       (and size (mapcar (lambda (variable) (cons variable size)) (strata--indent-variables)))
       (and width `((tab-width . ,width)))
       (and length `((fill-column . ,length)))
       (and newline `((require-final-newline . ,(eq newline t))))
       (and wrap `((truncate-lines . ,(equal wrap "none"))))
       (and rulers `((display-fill-column-indicator . ,(not (seq-empty-p rulers)))))
       (and (not (seq-empty-p rulers))
            `((display-fill-column-indicator-column . ,(elt rulers 0))
              (display-fill-column-indicator-character
               . ,(or (default-value 'display-fill-column-indicator-character) ?|))))))))

(defun strata--apply (options)
  "Set the variables that OPTIONS speak of, and restore the others."
  (let ((wanted (strata--translate options))
        (before strata--held))
    (pcase-dolist (`(,variable ,given . ,own) before)
      ;; If it no longer has the value given, the user has set it since.
      (when (and (not (assq variable wanted)) (equal (symbol-value variable) given))
        (if own (set variable (car own)) (kill-local-variable variable))))
    (setq strata--held
          (cl-loop for (variable . value) in wanted
                   for (given . own) = (or (alist-get variable before)
                                           (cons 'nothing
                                                 (and (local-variable-p variable)
                                                      (list (symbol-value variable)))))
                   unless (equal value given) do (set (make-local-variable variable) value)
                   collect `(,variable ,value . ,own)))
    (force-window-update (current-buffer))))

;;;; Saving

(defun strata--point-at (position)
  "Return the place in the widened buffer of the LSP POSITION."
  (goto-char (point-min))
  (forward-line (plist-get position :line))
  (min (+ (point) (plist-get position :character)) (point-max)))

(defun strata--fix-whitespace ()
  "Apply the edits that the daemon wants before a save."
  (let* ((tick (buffer-chars-modified-tick))
         (edits (strata--request :textDocument/willSaveWaitUntil
                                 `(:textDocument ,(strata--query) :reason 1))))
    (when (= tick (buffer-chars-modified-tick))
      (save-excursion
        (pcase-dolist (`(,start ,end ,text)
                       (seq-sort-by
                        #'car #'>
                        (seq-map (lambda (edit)
                                   (let ((range (plist-get edit :range)))
                                     (list (strata--point-at (plist-get range :start))
                                           (strata--point-at (plist-get range :end))
                                           (plist-get edit :newText))))
                                 edits)))
          (delete-region start end)
          (goto-char start)
          (insert text))))))

(defun strata--set-line-ending (type)
  "Save with the end-of-line TYPE: `unix', `dos' or `mac'."
  (let ((coding (coding-system-change-eol-conversion buffer-file-coding-system type)))
    (unless (eq coding buffer-file-coding-system)
      ;; A file of mixed line ends was read with its CRs as text.
      (save-excursion
        (goto-char (point-min))
        (while (re-search-forward "\r$" nil t) (replace-match "")))
      (setq buffer-file-coding-system coding))))

(defun strata--set-encoding (coding)
  "Save in the coding system CODING, if it can hold the text."
  (cl-flet ((holds (system)
              (not (unencodable-char-position (point-min) (point-max) system)))
            (use (system)
              (setq buffer-file-coding-system
                    (coding-system-change-text-conversion buffer-file-coding-system system))))
    (if (holds coding)
        (use coding)
      (unless (holds buffer-file-coding-system) (use 'utf-8))
      (strata--warn (format "%s cannot hold this text; not converted to it" coding)))))

(defun strata--before-save ()
  "Fix white space, line ends and encoding.
The last two wait until now so that opening a file changes nothing."
  (when-let* ((document strata--document))
    (strata--wait (lambda () (strata--document-answered document)))
    (let ((options (strata--document-options document)))
      (save-restriction
        (widen)
        (when (or (eq t (plist-get options :trimTrailingWhitespace))
                  (eq t (plist-get options :finalNewline)))
          (condition-case nil
              (strata--fix-whitespace)
            (user-error
             (strata--warn "no answer from the daemon; saved with white space as it was"))))
        (when-let* ((type (assoc (plist-get options :lineEnding) strata--line-endings)))
          (strata--set-line-ending (cdr type)))
        (when-let* ((coding (assoc (plist-get options :encoding) strata--encodings)))
          (strata--set-encoding (cdr coding)))))))

;;;; Modes

;;;###autoload
(define-minor-mode strata-mode
  "Follow strata's settings for the file of this buffer."
  :group 'strata
  (pcase-dolist (`(,hook . ,function)
                 '((after-set-visited-file-name-hook . strata--open)
                   (change-major-mode-hook . strata--close)
                   (kill-buffer-hook . strata--close)
                   (post-command-hook . strata--follow-cursor)
                   (before-save-hook . strata--before-save)
                   (after-save-hook . strata--sync)
                   (after-revert-hook . strata--sync)))
    (if strata-mode
        ;; Late, so that a formatter's output gets the fixes too.
        (add-hook hook function 90 t)
      (remove-hook hook function t)))
  (if strata-mode (strata--open) (strata--close)))

(defun strata--turn-on ()
  "Turn on `strata-mode', unless the buffer is an internal one."
  (unless (string-prefix-p " " (buffer-name))
    (strata-mode 1)))

;;;###autoload
(define-globalized-minor-mode global-strata-mode strata-mode strata--turn-on
  :group 'strata)

;;;; For other packages

(defun strata--deliver (observer value)
  "Pass VALUE to OBSERVER, unless it has seen it."
  (unless (equal (list value) (strata--observer-last observer))
    (setf (strata--observer-last observer) (list value))
    ;; Not from the process filter, so that the callback may call `strata-get'.
    (run-at-time 0 nil (lambda ()
                         (when (memq observer strata--observers)
                           (funcall (strata--observer-callback observer) value))))))

(defun strata--unsubscribe (observer)
  "End OBSERVER in the daemon, if it has begun."
  (when-let* ((id (strata--observer-id observer)))
    (setf (strata--observer-id observer) nil)
    (strata--ask :strata/unobserve `(:id ,id) #'ignore)))

(defun strata--subscribe (observer)
  "Begin OBSERVER in the daemon."
  (setf (strata--observer-id observer) nil)
  (strata--ask :strata/observe (strata--observer-query observer)
               (lambda (result)
                 (setf (strata--observer-id observer) (plist-get result :id))
                 (if (memq observer strata--observers)
                     (strata--deliver observer (plist-get result :value))
                   (strata--unsubscribe observer)))
               #'strata--warn))

;;;###autoload
(defun strata-get (key &optional buffer)
  "Return the value of the setting KEY for BUFFER, or the current buffer.
An object is a plist, an array a vector, false is `:json-false', and
nil means not set.  Signal an error if the daemon does not answer."
  (cl-check-type key string)
  (with-current-buffer (or buffer (current-buffer))
    (plist-get (strata--request :strata/get `(:key ,key ,@(strata--query))) :value)))

;;;###autoload
(defun strata-observe (key callback &optional buffer)
  "Call CALLBACK with the value of KEY soon, and again at each change.
BUFFER and the value are as for `strata-get'.  Return a function
that cancels."
  (cl-check-type key string)
  (strata--connect)
  (let ((observer (strata--observer-create
                   :query (with-current-buffer (or buffer (current-buffer))
                            `(:key ,key ,@(strata--query)))
                   :callback callback)))
    (push observer strata--observers)
    (strata--subscribe observer)
    (lambda ()
      (setq strata--observers (delq observer strata--observers))
      (strata--unsubscribe observer))))

;;;; Commands

(defun strata--keys (schema prefix)
  "Return the keys in SCHEMA, each after PREFIX."
  (cl-loop for (name child) on (plist-get schema :properties) by #'cddr
           for key = (concat prefix (substring (symbol-name name) 1))
           append (cons key (strata--keys child (concat key ".")))))

(defun strata--read-key ()
  "Read the name of a setting in the minibuffer."
  (completing-read "Setting: "
                   (strata--keys (strata--request :strata/schema (make-hash-table)) "")))

(defun strata--visit (origin)
  "Go to the place that ORIGIN names."
  (find-file-other-window (strata--file-name (plist-get origin :uri)))
  (when-let* ((start (plist-get (plist-get origin :range) :start)))
    (widen)
    (goto-char (strata--point-at start))))

(defun strata--insert-candidate (candidate)
  "Insert a line about CANDIDATE, with a button for its origin."
  (let ((origin (plist-get candidate :origin)))
    (when-let* ((uri (plist-get origin :uri)))
      (insert-text-button (strata--location uri (plist-get origin :range))
                          'action (lambda (_) (strata--visit origin))
                          'follow-link t)
      (insert ": "))
    (insert (format "%s: %s (%s)\n"
                    (plist-get candidate :status)
                    (json-encode (plist-get candidate :value))
                    (string-join (seq-remove #'seq-empty-p
                                             (list (plist-get origin :layer)
                                                   (plist-get origin :selector)
                                                   (plist-get candidate :reason)))
                                 ", ")))))

;;;###autoload
(defun strata-explain (key)
  "List every value of the setting KEY at point, strongest first.
Each links to the place where it is written."
  (interactive (list (strata--read-key)))
  (let ((result (strata--request :strata/explain `(:key ,key ,@(strata--query t))))
        (inhibit-read-only t))
    (if (seq-empty-p (plist-get result :candidates))
        (message "strata: %s is not set" key)
      (pop-to-buffer "*strata explain*")
      (special-mode)
      (button-mode)
      (erase-buffer)
      (insert (format "%s = %s\n\n" key (json-encode (plist-get result :value))))
      (save-excursion
        (seq-do #'strata--insert-candidate (plist-get result :candidates))))))

;;;###autoload
(defun strata-set (key text)
  "Write the setting KEY to your own strata settings file.
TEXT is its value in JSON.  If it is not JSON, it is a string."
  (interactive (list (strata--read-key) (read-string "Value: ")))
  (let* ((value (condition-case nil
                    (json-parse-string text :null-object nil :false-object :json-false)
                  (json-error text)))
         (result (strata--request :strata/set `(:key ,key :value ,value ,@(strata--query))))
         (shadow (plist-get result :shadowedBy)))
    (if shadow
        (message "strata: written, but %s overrides it here"
                 (if (plist-get shadow :uri)
                     (strata--location (plist-get shadow :uri) nil)
                   (plist-get shadow :layer)))
      (message "strata: %s = %s" key (json-encode value)))))

;;;###autoload
(defun strata-scope ()
  "Show the scope at point, for use in a selector."
  (interactive)
  (let ((result (strata--request :strata/scope (or (strata--query t) (make-hash-table)))))
    (message "%s" (mapconcat #'identity (plist-get result :scope) " "))))

;;;###autoload
(defun strata-expand-snippet ()
  "Replace the prefix before point with your Atom snippet for the scope there.
Tab stops become their placeholders."
  (interactive "*")
  (let* ((query (strata--query t))
         (typed "") body)
    (seq-doseq (item (and query (strata--request :textDocument/completion
                                                 `( :textDocument ,(strata--query)
                                                    :position ,(plist-get query :position)))))
      (let ((label (plist-get item :label))
            (start (map-nested-elt item '(:textEdit :range :start :character))))
        (when (and (eql (plist-get item :kind) 15) ; A snippet.
                   (> (length label) (length typed))
                   (equal label (buffer-substring (+ (line-beginning-position) start) (point))))
          (setq typed label body (map-nested-elt item '(:textEdit :newText))))))
    (unless body (user-error "%s" "strata: no snippet has this prefix here"))
    (delete-char (- (length typed)))
    (cl-loop with margin = (current-indentation)
             with step = (seq-find #'integerp (mapcar #'symbol-value (seq-filter #'boundp (strata--indent-variables))))
             for line in (split-string body "\r?\n") for first = t then nil
             for text = (string-trim-left line "\t+")
             unless first do (insert "\n")
             unless (or first (equal line ""))
             do (indent-to (+ margin (* step (- (length line) (length text)))))
             do (insert (if first line text)))))

(provide 'strata)
;;; strata.el ends here
