;;; driver.el --- Time one piece of work at each C-t -*- lexical-binding: t -*-

;;; Commentary:

;; The work is named in $BENCH_JOB.  Its seconds and the indent then in
;; force go to $BENCH_REPLY.

;;; Code:

;; The wait for the disk is the same on every side, and would hide the difference.
(setq write-region-inhibit-fsync t)
(setq make-backup-files nil)
(setq auto-save-default nil)
(setq undo-outer-limit nil)

(defun driver-reply (seconds)
  "Report SECONDS, and the indent of the selected window's buffer."
  (let ((indent (with-current-buffer (window-buffer) (bound-and-true-p js-indent-level)))
        (create-lockfiles nil))
    (write-region (format "%.9f %d\n" seconds (or indent 0)) nil (getenv "BENCH_REPLY") t 'quiet)))

(defun driver-replace (regexp text)
  "Replace each REGEXP in the buffer with TEXT."
  (save-excursion
    (goto-char (point-min))
    (while (re-search-forward regexp nil t)
      (replace-match text t t))))

(defun driver-do (name file)
  "Do the work called NAME, which may be about FILE."
  (pcase name
    ("open" (find-file file))
    ("close" (set-buffer-modified-p nil) (kill-buffer))
    ("add-blanks" (driver-replace "\n" "  \n"))
    ("touch" (set-buffer-modified-p t))
    ("save" (save-buffer))
    ("substitute"
     (undo-boundary)
     (driver-replace "value" "other")
     (primitive-undo 1 buffer-undo-list))
    ("start-typing" (goto-char (point-min)) (forward-line 10000) (open-line 1))))

(defun driver-work ()
  "Do the work that is named in the job's file, and report its time."
  (interactive)
  (let ((job (with-temp-buffer
               (insert-file-contents-literally (getenv "BENCH_JOB"))
               (split-string (buffer-string) "\n")))
        (start (float-time)))
    (driver-do (car job) (cadr job))
    (driver-reply (- (float-time) start))))

(global-set-key (kbd "C-t") #'driver-work)
(add-hook 'window-setup-hook (lambda () (driver-reply 0)))

;;; driver.el ends here
