;;; strata-storage.el --- Line ends and encodings -*- lexical-binding: t -*-

;;; Commentary:

;; Reads a file in its declared encoding, and chooses the line ends and
;; the encoding of a save.  Both are one variable in Emacs, so each is
;; called an aspect here, under its name in the daemon's options.

;;; Code:

(eval-when-compile (require 'cl-lib))
(eval-when-compile (require 'subr-x))
(require 'strata-encoding)
(require 'strata-messages)
(require 'strata-text)

(defconst strata--aspects '(:lineEnding :encoding)
  "The parts of a coding system that rules and the user choose separately.")

(defconst strata--line-endings '(("lf" . unix) ("crlf" . dos) ("cr" . mac))
  "End-of-line types by the daemon's names.")

(cl-defstruct (strata--storage (:constructor strata--storage-create)
                               (:copier nil))
  "What is known of how a buffer's file is stored, to convert it safely."
  (fresh t :documentation "Whether the reading has yet to be checked against the settings.")
  (declared nil :documentation "The declared coding system that the text is known to be in.")
  (misread nil :documentation "Whether the bytes were not valid in the declared one.")
  (had-text nil :documentation "Whether the last read found any text.")
  (had-line-end nil :documentation "Whether the last read found a line end.")
  (seen nil :documentation "The buffer's coding system after the last read or save.")
  (explicit nil :documentation "What `set-buffer-file-coding-system' had last set by then.")
  (by-hand nil :documentation "The aspects that the user has chosen.")
  (pinned nil :documentation "The aspects that the file itself names.")
  (rules nil :documentation "An alist of the rule last known for each aspect."))

(defvar-local strata--storage nil "This buffer's `strata--storage'.")
(put 'strata--storage 'permanent-local t)

(defun strata--storage ()
  "Return this buffer's `strata--storage', made at the first call."
  (or strata--storage (setq strata--storage (strata--storage-create))))

;;;; What the user has chosen

(defun strata--aspect (coding aspect)
  "Return the ASPECT of the coding system CODING."
  (if (eq aspect :lineEnding)
      (coding-system-eol-type coding)
    (coding-system-base coding)))

(defun strata--named-aspects (coding)
  "Return the aspects that the coding system CODING does not leave open."
  (append (when (integerp (coding-system-eol-type coding)) '(:lineEnding))
          (unless (eq (coding-system-base coding) 'undecided) '(:encoding))))

(defun strata--note-seen ()
  "Take the buffer's coding system as one that the user did not choose."
  (setf (strata--storage-seen (strata--storage)) buffer-file-coding-system)
  (setf (strata--storage-explicit (strata--storage)) (cdr buffer-file-coding-system-explicit)))

(defun strata--changed-aspects ()
  "Return the aspects that the user has set since `strata--note-seen'."
  (let* ((storage (strata--storage))
         (seen (strata--storage-seen storage))
         (explicit (cdr buffer-file-coding-system-explicit)))
    (or (cl-loop for aspect in strata--aspects
                 unless (equal (strata--aspect seen aspect)
                               (strata--aspect buffer-file-coding-system aspect))
                 collect aspect)
        ;; Setting what the file already has is a way to keep it.
        (when (and explicit (not (eq explicit (strata--storage-explicit storage))))
          strata--aspects))))

(defun strata--note-rules (options)
  "Note the user's choices, and drop each for which OPTIONS have a new rule."
  (let ((storage (strata--storage)))
    (dolist (aspect (strata--changed-aspects))
      (cl-pushnew aspect (strata--storage-by-hand storage)))
    (strata--note-seen)

    (dolist (aspect strata--aspects)
      (let ((rule (plist-get options aspect))
            (known (assq aspect (strata--storage-rules storage))))
        (when (and known (not (equal rule (cdr known))))
          (setf (strata--storage-by-hand storage) (remq aspect (strata--storage-by-hand storage))))
        (setf (alist-get aspect (strata--storage-rules storage)) rule)))))

(defun strata--chosen-p (aspect)
  "Return non-nil if the user or the file itself has chosen ASPECT."
  (or (memq aspect (strata--storage-by-hand (strata--storage)))
      (memq aspect (strata--storage-pinned (strata--storage)))
      (assq 'buffer-file-coding-system file-local-variables-alist)))

;;;; Reading

(defun strata--coding-in-file ()
  "Return the coding system that the text names, as with a `coding:' tag."
  (let ((auto-coding-functions (remq 'editorconfig--get-coding-system auto-coding-functions))
        (auto-coding-regexp-alist nil))
    (save-excursion
      (save-restriction
        (widen)
        (goto-char (point-min))
        (let ((coding (car (find-auto-coding buffer-file-name (buffer-size)))))
          (when (coding-system-p coding)
            coding))))))

(defun strata--reread (coding)
  "Replace the buffer's text with its file's, read in CODING."
  (let ((coding-system-for-read coding)
        (inhibit-read-only t)
        (explicit buffer-file-coding-system-explicit))
    (widen)
    (unless enable-multibyte-characters
      (with-silent-modifications
        (erase-buffer)
        (set-buffer-multibyte t)))
    ;; Replacing, as a revert does, keeps markers and the undo list true.
    (insert-file-contents buffer-file-name t nil nil t)
    (setq buffer-file-coding-system last-coding-system-used)
    (setq buffer-file-coding-system-explicit explicit)))

(defun strata--use-encoding (coding)
  "Save in the coding system CODING, with the same line ends as before."
  (setq buffer-file-coding-system
        (coding-system-change-text-conversion buffer-file-coding-system coding)))

(defun strata--read-in (coding)
  "Read the buffer's file in CODING, or tell the user that it is not valid."
  (let ((storage (strata--storage))
        (bytes (strata--file-bytes)))
    (cond ((string-empty-p bytes))
          ((strata--valid-p bytes coding)
           (setf (strata--storage-declared storage) coding)
           (cond ((eq coding (coding-system-base buffer-file-coding-system)))
                 ((strata--ascii-p bytes) (strata--use-encoding coding))
                 (t (strata--reread coding))))
          ((not (or (strata--ascii-p bytes) (eq buffer-file-coding-system 'no-conversion)))
           (setf (strata--storage-misread storage) t)
           (strata--warn (format "%s is not valid %s; read as Emacs guessed, and never converted"
                                 (buffer-name) coding))))))

(defun strata--before-revert ()
  "Have `strata--read-as-declared' check the reading that is about to happen."
  (setf (strata--storage-fresh (strata--storage)) t))

(defun strata--note-what-was-read ()
  "Start anew what is known of the buffer's file, which was just read.
The disk may not tell later: the buffer can get a new name."
  (let ((storage (strata--storage))
        (in-file (strata--coding-in-file))
        (from-disk (consp (visited-file-modtime))))
    (setf (strata--storage-fresh storage) nil)
    (setf (strata--storage-declared storage) nil)
    (setf (strata--storage-misread storage) nil)
    (setf (strata--storage-had-text storage) (and from-disk (> (buffer-size) 0)))
    (setf (strata--storage-had-line-end storage) (and from-disk (strata--has-newline-p)))
    (setf (strata--storage-pinned storage) (and in-file (strata--named-aspects in-file)))
    (when coding-system-for-read
      (dolist (aspect (strata--named-aspects coding-system-for-read))
        (cl-pushnew aspect (strata--storage-by-hand storage))))))

(defun strata--may-reread-p ()
  "Return non-nil if the buffer's text is only Emacs's guess at its file's bytes."
  (and (not (strata--chosen-p :encoding))
       (not (strata--marked-p buffer-file-coding-system))
       (not (buffer-modified-p))
       (consp (visited-file-modtime))
       (verify-visited-file-modtime)
       (file-readable-p buffer-file-name)
       ;; A compressed or encrypted file's bytes are not its text.
       (not (find-file-name-handler buffer-file-name 'insert-file-contents))))

(defun strata--read-as-declared (options)
  "Read the file again, if it is fresh and OPTIONS declare another encoding."
  (when (strata--storage-fresh (strata--storage))
    (strata--note-what-was-read)
    (let ((declared (strata--coding (or (plist-get options :encoding)
                                        (plist-get options :defaultEncoding)))))
      (when (and declared (strata--may-reread-p))
        (strata--read-in (alist-get declared strata--unmarked-codings declared))))
    (strata--note-seen)))

;;;; Saving

(defun strata--no-bytes-on-disk-p ()
  "Return non-nil if the buffer's file is empty or does not exist yet."
  (memq (file-attribute-size (file-attributes (file-truename buffer-file-name))) '(nil 0)))

(defun strata--new-file-p ()
  "Return non-nil if all of the buffer's text is new."
  (and (not (strata--storage-had-text (strata--storage)))
       (strata--no-bytes-on-disk-p)))

(defun strata--file-has-line-end-p ()
  "Return non-nil if the buffer's file has a line end."
  (or (strata--storage-had-line-end (strata--storage))
      (and (not (strata--no-bytes-on-disk-p))
           (string-match-p "[\r\n]" (strata--file-bytes)))))

(defun strata--set-line-ending (options)
  "Save with the line ends that OPTIONS ask for."
  (let* ((default (plist-get options :defaultLineEnding))
         (name (or (plist-get options :lineEnding)
                   (when (and default (not (strata--file-has-line-end-p))) default)))
         (type (cdr (assoc name strata--line-endings)))
         (coding (coding-system-change-eol-conversion buffer-file-coding-system type)))
    (when (and type (not (eq coding buffer-file-coding-system)))
      ;; A file of mixed line ends was read with its CRs as text.
      (when (eq 0 (coding-system-eol-type buffer-file-coding-system))
        (save-excursion
          (goto-char (point-min))
          (while (search-forward "\r\n" nil t)
            (delete-region (match-beginning 0) (1- (point))))))
      (setq buffer-file-coding-system coding))))

(defun strata--reading-certain-p ()
  "Return non-nil if the text is what its file means, not one guess among many."
  (let ((storage (strata--storage))
        (coding (coding-system-base buffer-file-coding-system)))
    (or (strata--marked-p coding)
        (and (not (strata--storage-misread storage))
             (memq coding (list 'undecided 'prefer-utf-8 'utf-8
                                (strata--storage-declared storage)))))))

(defun strata--convert-to (coding)
  "Save in the coding system CODING, if it can hold the text."
  (if (strata--can-encode-p coding)
      (progn
        (strata--use-encoding coding)
        (setf (strata--storage-declared (strata--storage)) coding))
    (unless (strata--can-encode-p buffer-file-coding-system)
      (strata--use-encoding 'utf-8))
    (strata--warn (format "%s cannot hold this text; not converted to it" coding))))

(defun strata--set-encoding (options)
  "Save in the encoding that OPTIONS ask for."
  (let ((rule (strata--coding (plist-get options :encoding)))
        (default (strata--coding (plist-get options :defaultEncoding)))
        (current (coding-system-base buffer-file-coding-system)))
    (cond ((not (or rule default)))
          ;; An empty file stays empty, without a byte-order mark.
          ((strata--new-file-p)
           (when (> (buffer-size) 0)
             (strata--convert-to (or rule default))))
          ;; UTF-16 that came without a byte-order mark is UTF-16 all the same.
          ((and (memq current '(utf-16le utf-16be))
                (eq current (alist-get rule strata--unmarked-codings))))
          (rule
           (when (strata--reading-certain-p)
             (strata--convert-to rule)))
          ;; Without the default, an ASCII file would have been UTF-8, which holds any text.
          ((and (eq current default)
                (not (strata--can-encode-p default))
                (file-readable-p buffer-file-name)
                (strata--ascii-p (strata--file-bytes)))
           (strata--convert-to default)))))

(defun strata--convert (options)
  "Set the line ends and the encoding of the coming save from OPTIONS.
They wait until now so that opening a file changes nothing."
  (strata--note-rules options)
  (unless (strata--chosen-p :lineEnding)
    (strata--set-line-ending options))
  (unless (strata--chosen-p :encoding)
    (strata--set-encoding options))
  (strata--note-seen))

(provide 'strata-storage)
;;; strata-storage.el ends here
