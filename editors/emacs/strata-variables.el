;;; strata-variables.el --- Settings as a buffer's variables -*- lexical-binding: t -*-

;;; Commentary:

;; Turns the daemon's options into buffer-local variables, and gives the
;; old values back.  Values are data: they reach a fixed list of variables.

;;; Code:

(eval-when-compile (require 'cl-lib))
(require 'seq)
(eval-when-compile (require 'subr-x))
(require 'strata-indentation)

(cl-defstruct (strata--override (:constructor strata--override-create)
                                (:copier nil))
  "A variable that strata has set, with what it takes to undo that.
GIVEN is the value that strata gave it.  ORIGINAL is a list of the
local value before, or nil if the buffer followed the global one."
  given original)

(defvar-local strata--options nil
  "The daemon's options that were last applied, as a plist.")

(defvar-local strata--overrides nil
  "An alist of the variables that strata has set, each with its override.")

(defvar-local strata--pinned nil
  "The variables that the buffer's file or its folder sets, which strata leaves.")

(defvar-local strata--while-waiting nil
  "The buffer's local variables as they were when its options failed to come.")

;;;; What the user, the file and its folder set

(defun strata--file-locals ()
  "Return the buffer's file-local and directory-local variables.
Leave out those that `editorconfig-mode' has put among them."
  (if (and (bound-and-true-p editorconfig-mode)
           (fboundp 'editorconfig--get-dir-local-variables))
      (seq-difference file-local-variables-alist
                      (cdr (ignore-errors (editorconfig--get-dir-local-variables))))
    file-local-variables-alist))

(defun strata--note-local-variables ()
  "Pin the variables that the buffer's local variables name, in `eval' too."
  (setq strata--pinned (seq-filter #'symbolp (flatten-tree (strata--file-locals))))
  (when (seq-intersection strata--pinned '(c-file-style c-set-style))
    (push 'c-basic-offset strata--pinned)))

(defun strata--pinned-p (variable)
  "Return non-nil if the buffer's file or its folder gives VARIABLE a value."
  (memq variable strata--pinned))

(defun strata--await-options ()
  "Have the next `strata--apply' leave whatever the user has set by then."
  (setq strata--while-waiting (buffer-local-variables)))

(defun strata--set-while-waiting-p (variable)
  "Return non-nil if the user has set VARIABLE since `strata--await-options'."
  (and strata--while-waiting
       (local-variable-p variable)
       (not (member (cons variable (symbol-value variable)) strata--while-waiting))))

;;;; From options to variables

(defun strata--original-value (variable)
  "Return the value that VARIABLE would have without strata."
  (let ((override (alist-get variable strata--overrides)))
    (cond ((not override) (symbol-value variable))
          ((strata--override-original override) (car (strata--override-original override)))
          (t (default-value variable)))))

(defun strata--translate-indentation (options)
  "Return an alist of variables and values for the indentation in OPTIONS."
  (let ((style (plist-get options :indentStyle))
        (size (plist-get options :indentSize))
        (width (plist-get options :tabWidth)))
    (unless (or width
                (equal style "space")
                (seq-some #'strata--pinned-p (strata--listed-indent-variables)))
      (setq width size))
    ;; Org's parser refuses any width but its own.
    (when (or (derived-mode-p 'org-mode) (strata--pinned-p 'tab-width))
      (setq width nil))
    (when (or (eq t (plist-get options :indentIsOneTab))
              (and (not size) (equal style "tab")))
      (setq size (or width (strata--original-value 'tab-width))))

    (append
     (when style `((indent-tabs-mode . ,(equal style "tab"))))
     (when size (strata--indent-values size))
     (when width `((tab-width . ,width))))))

(defun strata--translate-line-length (options)
  "Return the `fill-column' for OPTIONS, or nil."
  (if (eq t (plist-get options :noLineLength))
      ;; It has no value for none.  Recording it shows when the user sets another.
      (strata--original-value 'fill-column)
    (or (plist-get options :lineLength) (plist-get options :guideLength))))

(defun strata--translate-rulers (rulers)
  "Return an alist of variables and values that draw the first of RULERS."
  (if (seq-empty-p rulers)
      '((display-fill-column-indicator . nil))
    `((display-fill-column-indicator . t)
      (display-fill-column-indicator-column . ,(elt rulers 0))
      (display-fill-column-indicator-character
       . ,(or (default-value 'display-fill-column-indicator-character) ?|)))))

(defun strata--translate (options)
  "Return an alist of variables and values for the daemon's OPTIONS."
  (let ((line-length (strata--translate-line-length options))
        (final-newline (plist-get options :finalNewline))
        (wrap (plist-get options :wrap))
        (rulers (plist-get options :rulers)))
    (append
     (strata--translate-indentation options)
     (when line-length `((fill-column . ,line-length)))
     (when final-newline `((require-final-newline . ,(eq final-newline t))))
     (when wrap `((truncate-lines . ,(equal wrap "none"))))
     (when rulers (strata--translate-rulers rulers)))))

;;;; Setting and restoring

(defun strata--local-value (variable)
  "Return a list of the local value of VARIABLE, or nil if it has none."
  (when (local-variable-p variable)
    (list (symbol-value variable))))

(defun strata--set-variable (variable value)
  "Give VARIABLE the local VALUE, and return the override that records it.
A value is given only once, so that the user's later choice lasts."
  (let* ((previous (alist-get variable strata--overrides))
         (original (if previous
                       (strata--override-original previous)
                     (strata--local-value variable))))
    (unless (if previous
                (equal value (strata--override-given previous))
              (strata--set-while-waiting-p variable))
      (set (make-local-variable variable) value))
    (strata--override-create :given value :original original)))

(defun strata--given-p (variable)
  "Return non-nil if VARIABLE still has a value that strata gave it."
  (when-let* ((override (alist-get variable strata--overrides)))
    (and (boundp variable)
         (equal (symbol-value variable) (strata--override-given override)))))

(defun strata--restore-variable (variable override)
  "Undo the OVERRIDE of VARIABLE, unless the user has set it since."
  (when (strata--given-p variable)
    (if-let* ((original (strata--override-original override)))
        (set variable (car original))
      (kill-local-variable variable))))

(defun strata--apply (options)
  "Set the variables that OPTIONS speak of, and restore the others.
File-local and directory-local variables are left alone."
  (let ((wanted (seq-remove (lambda (pair) (strata--pinned-p (car pair)))
                            (strata--translate options))))
    (pcase-dolist (`(,variable . ,override) strata--overrides)
      (unless (or (assq variable wanted) (strata--pinned-p variable))
        (strata--restore-variable variable override)))

    (setq strata--options options)
    (setq strata--overrides
          (cl-loop for (variable . value) in wanted
                   collect (cons variable (strata--set-variable variable value))))
    (setq strata--while-waiting nil)
    (force-window-update (current-buffer))))

;;;; Auto Fill mode

(defun strata--auto-fill (fill &rest arguments)
  "Call FILL with ARGUMENTS, so that nothing but a rule can move a line break.
Under a guide, lines break where they would without strata.  Under the
rule that they have no limit, none does."
  (cond ((or (not (strata--given-p 'fill-column)) (plist-get strata--options :lineLength))
         (apply fill arguments))
        ((not (plist-get strata--options :noLineLength))
         (let ((fill-column (strata--original-value 'fill-column)))
           (apply fill arguments)))))

(provide 'strata-variables)
;;; strata-variables.el ends here
