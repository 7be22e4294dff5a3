;;; strata-save.el --- Fixes made just before a save -*- lexical-binding: t -*-

;;; Commentary:

;; Fixes white space, line ends and encoding just before a buffer is
;; written.  The rules for white space are the daemon's.

;;; Code:

(eval-when-compile (require 'subr-x))
(require 'strata-connection)
(require 'strata-document)
(require 'strata-messages)
(require 'strata-storage)
(require 'strata-text)

(defun strata--while-typing-p ()
  "Return non-nil if the save in progress is one that the user did not ask for."
  (cond (this-command (eq this-command #'self-insert-command))
        ;; A script has no commands, and only its timers save unasked.
        (noninteractive (backtrace-frame 0 #'timer-event-handler))
        (t t)))

(defun strata--interrupts-undo-p ()
  "Return non-nil if an edit now would make the next undo turn around and redo."
  (and (strata--while-typing-p) (memq last-command '(undo undo-only undo-redo))))

(defun strata--may-trim-p (options)
  "Return non-nil if OPTIONS ask for trimming, and a line ends in white space."
  (and (eq t (plist-get options :trimTrailingWhitespace))
       (save-excursion
         (goto-char (point-min))
         (re-search-forward "[ \t]\r?$" nil t))))

(defun strata--may-fix-end-p (options)
  "Return non-nil if OPTIONS may have a fix for the end of the buffer."
  (and (or (eq t (plist-get options :finalNewline))
           (eq t (plist-get options :trimFinalNewlines)))
       (save-excursion
         (goto-char (point-max))
         (not (looking-back "[^\r\n]\r?\n" (max (point-min) (- (point) 3)))))))

(defun strata--apply-daemon-edits ()
  "Apply the edits that the daemon wants before a save."
  (let* ((tick (buffer-chars-modified-tick))
         (cursors (when (strata--while-typing-p)
                    (list :cursors (vector (strata--position-at-point)))))
         (edits (strata--try-request :strata/saveEdits (append (strata--query) cursors))))
    (cond ((not edits)
           (strata--warn "no answer from the daemon; saved with white space as it was"))
          ;; A timer may have changed the text during the wait.
          ((= tick (buffer-chars-modified-tick))
           (strata--apply-edits edits)))))

(defun strata--fix-whitespace (answer)
  "Fix white space as the daemon's ANSWER asks.
The text travels only if there may be something that only the daemon can decide."
  (let ((options (plist-get answer :options))
        (trims-every-line (eq t (plist-get answer :trimsEveryLine))))
    (when trims-every-line
      (strata--trim-lines (when (strata--while-typing-p) (point))))

    (when (or (and (not trims-every-line) (strata--may-trim-p options))
              (strata--may-fix-end-p options))
      (strata--apply-daemon-edits))))

(defun strata--before-save ()
  "Fix white space, line ends and encoding."
  (when-let* ((answer (strata--fresh-answer)))
    (save-restriction
      (widen)
      (unless (or buffer-read-only (strata--interrupts-undo-p))
        (strata--fix-whitespace answer))
      (strata--convert (plist-get answer :options)))))

(defun strata--after-save ()
  "Take note of the file as it now is."
  (strata--note-seen)
  (strata--sync-if-it-matters))

(provide 'strata-save)
;;; strata-save.el ends here
