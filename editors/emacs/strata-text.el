;;; strata-text.el --- A buffer in LSP's terms -*- lexical-binding: t -*-

;;; Commentary:

;; Converts between a buffer and LSP's text, positions and edits.

;;; Code:

(eval-when-compile (require 'cl-lib))
(require 'seq)

(defconst strata--head-size (* 64 1024)
  "How many characters are enough to show a language and its indentation.")

(defun strata--sendable (text)
  "Return TEXT with one stand-in for each character that would not arrive.
LSP takes a lone CR for a line end, and JSON holds only Unicode."
  (let* ((case-fold-search nil)
         ;; The wide ranges take long to compile, and ASCII has no need of them.
         (unsendable (if (= (length text) (string-bytes text))
                         "[^\1-\177]"
                       "[^\1-\ud7ff\ue000-\U0010ffff]"))
         (unicode (replace-regexp-in-string unsendable "?" text t t)))
    (if (string-search "\r" unicode)
        (replace-regexp-in-string "\r\n?" (lambda (end) (if (equal end "\r") "?" end)) unicode t t)
      unicode)))

(defun strata--text ()
  "Return the whole text of the buffer, as the daemon is to hold it."
  (save-restriction
    (widen)
    (strata--sendable (buffer-substring-no-properties (point-min) (point-max)))))

(defun strata--head ()
  "Return the buffer's first lines, as the daemon is to hold them."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (min strata--head-size (point-max)))
      (search-forward "\n" nil 'to-the-end)
      (strata--sendable (buffer-substring-no-properties (point-min) (point))))))

(defun strata--starts-alike-p (text)
  "Return non-nil if the buffer's first line is that of TEXT."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (equal (strata--sendable (buffer-substring-no-properties (point) (line-end-position)))
             (substring text 0 (string-search "\n" text))))))

(defun strata--has-newline-p ()
  "Return non-nil if the buffer has a newline anywhere."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (search-forward "\n" nil t))))

;;;; Positions

(defun strata--position-at-point ()
  "Return the LSP position of point."
  (save-restriction
    (widen)
    (let ((line-start (save-excursion (forward-line 0) (point))))
      (list :line (1- (line-number-at-pos)) :character (- (point) line-start)))))

(defun strata--point-at (position)
  "Return the place in the widened buffer of the LSP POSITION."
  (goto-char (point-min))
  (forward-line (plist-get position :line))
  (min (+ (point) (plist-get position :character)) (point-max)))

(defun strata--position-in (text index)
  "Return the LSP position of INDEX in TEXT."
  (let ((line 0)
        (line-start 0)
        (line-end (string-search "\n" text)))
    (while (and line-end (< line-end index))
      (cl-incf line)
      (setq line-start (1+ line-end))
      (setq line-end (string-search "\n" text line-start)))
    (list :line line :character (- index line-start))))

;;;; Changes

(defun strata--common-prefix (left right)
  "Return the length of the prefix that the strings LEFT and RIGHT share."
  (let ((order (compare-strings left nil nil right nil nil)))
    (if (eq order t)
        (length left)
      (1- (abs order)))))

(defun strata--after-cr-p (text index)
  "Return non-nil if INDEX in TEXT is inside a CRLF, where LSP has no position."
  (and (> index 0) (eq (aref text (1- index)) ?\r)))

(defun strata--difference (old new)
  "Return the difference from the text OLD to NEW, as one LSP change."
  (let* ((start (strata--common-prefix old new))
         (suffix-length (strata--common-prefix (reverse (substring old start))
                                               (reverse (substring new start))))
         (old-end (- (length old) suffix-length))
         (new-end (- (length new) suffix-length)))
    (if (or (strata--after-cr-p old start) (strata--after-cr-p old old-end))
        (list :text new)
      `( :range (:start ,(strata--position-in old start) :end ,(strata--position-in old old-end))
         :text ,(substring new start new-end)))))

(defun strata--apply-edits (edits)
  "Make the LSP EDITS in the widened buffer, in one pass from last to first.
The daemon lists them from the top down."
  (save-excursion
    (goto-char (point-min))
    (let ((line 0))
      (seq-doseq (edit (reverse edits))
        (let* ((range (plist-get edit :range))
               (start (plist-get range :start))
               (end (plist-get range :end)))
          (forward-line (- (plist-get end :line) line))
          (let ((end-point (+ (point) (plist-get end :character))))
            (setq line (plist-get start :line))
            (forward-line (- line (plist-get end :line)))
            (forward-char (plist-get start :character))
            (delete-region (point) end-point))

          ;; The only text that an edit adds is a final newline, which the user may have declined.
          (when (and (eq require-final-newline t) (not (equal (plist-get edit :newText) "")))
            (save-excursion (insert "\n"))))))))

(defun strata--trim-lines (spared)
  "Trim the lines of the widened buffer, but for the one at the place SPARED.
SPARED may be nil."
  (save-excursion
    (goto-char (or spared (point-min)))
    (let ((spared-end (when spared (copy-marker (line-end-position)))))
      (goto-char (point-min))
      (while (re-search-forward "[ \t]\\(\r?\\)$" nil t)
        (unless (and spared-end (= (point) spared-end))
          (let ((end (goto-char (match-beginning 1))))
            (skip-chars-backward " \t")
            (delete-region (point) end)))))))

(provide 'strata-text)
;;; strata-text.el ends here
