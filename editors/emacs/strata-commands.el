;;; strata-commands.el --- strata's commands -*- lexical-binding: t -*-

;;; Commentary:

;; What `strata-explain', `strata-set', `strata-project', `strata-scope'
;; and `strata-expand-snippet' do.

;;; Code:

(require 'cl-lib)
(require 'json)
(require 'map)
(require 'seq)
(require 'subr-x)
(require 'strata-connection)
(require 'strata-document)
(require 'strata-indentation)
(require 'strata-messages)
(require 'strata-text)

(defconst strata--kind-snippet 15
  "LSP's number for a completion that is a snippet.")

(defun strata--keys (schema prefix)
  "Return the keys in SCHEMA, each after PREFIX."
  (cl-loop for (name child) on (plist-get schema :properties) by #'cddr
           for key = (concat prefix (substring (symbol-name name) 1))
           append (cons key (strata--keys child (concat key ".")))))

(defun strata--read-key ()
  "Read the name of a setting in the minibuffer."
  (completing-read "Setting: "
                   (strata--keys (strata--request :strata/schema (make-hash-table)) "")))

;;;; Explaining

(defun strata--visit (origin)
  "Go to the place that ORIGIN names."
  (find-file-other-window (strata--file-name (plist-get origin :uri)))
  (when-let* ((start (plist-get (plist-get origin :range) :start)))
    (widen)
    (goto-char (strata--point-at start))))

(defun strata--insert-candidate (candidate)
  "Insert a line about CANDIDATE, with a button for its origin."
  (let* ((origin (plist-get candidate :origin))
         (notes (list (plist-get origin :layer)
                      (plist-get origin :selector)
                      (plist-get candidate :reason))))
    (when-let* ((uri (plist-get origin :uri)))
      (insert-text-button (strata--location uri (plist-get origin :range))
                          'action (lambda (_) (strata--visit origin))
                          'follow-link t)
      (insert ": "))

    (insert (format "%s: %s (%s)\n"
                    (plist-get candidate :status)
                    (json-encode (plist-get candidate :value))
                    (string-join (seq-remove #'seq-empty-p notes) ", ")))))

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
(defun strata-scope ()
  "Show the scope at point, for use in a selector."
  (interactive)
  (let ((result (strata--request :strata/scope (or (strata--query t) (make-hash-table)))))
    (message "%s" (mapconcat #'identity (plist-get result :scope) " "))))

;;;; Setting

(defun strata--parse-value (text)
  "Return the value of TEXT as JSON, or TEXT itself if it is not JSON."
  (condition-case nil
      (json-parse-string text :null-object nil :false-object :json-false)
    (json-error text)))

(defun strata--origin-name (origin)
  "Return the file of ORIGIN, or its layer if it has no file."
  (if-let* ((uri (plist-get origin :uri)))
      (strata--location uri nil)
    (plist-get origin :layer)))

;;;###autoload
(defun strata-set (key text &optional in-memory)
  "Write the setting KEY to your own strata settings file.
TEXT is its value in JSON.  If it is not JSON, it is a string.
With IN-MEMORY, which is the prefix argument, write nothing, and set
the value until Emacs ends."
  (interactive (list (strata--read-key) (read-string "Value: ") current-prefix-arg))
  (let* ((value (strata--parse-value text))
         (params `(:key ,key :value ,value ,@(strata--query)))
         (result (if in-memory
                     (strata--change-state :strata/set `(:target "client" ,@params))
                   (strata--request :strata/set params)))
         (shadowed-by (plist-get result :shadowedBy)))
    (cond ((and (not value) shadowed-by)
           (message "strata: removed, but %s sets it here" (strata--origin-name shadowed-by)))
          ((not value)
           (message "strata: removed"))
          (shadowed-by
           (message "strata: written, but %s overrides it here" (strata--origin-name shadowed-by)))
          (t
           (message "strata: %s = %s" key (json-encode value))))))

;;;; Projects

;;;###autoload
(defun strata-project (&optional file)
  "Load the project FILE in place of those that load by themselves.
It is an Atom project or a VS Code workspace.  With no FILE, or an
empty name, let projects load by themselves again."
  (interactive (list (read-file-name "Project file (none by default): " nil "")))
  (if (member file '(nil ""))
      (progn
        (strata--change-state :strata/replaceProject '(:uri nil))
        (message "strata: projects load by themselves"))
    (let ((result (strata--change-state :strata/replaceProject `(:uri ,(strata--uri file)))))
      (message "strata: the project holds %s"
               (mapconcat #'abbreviate-file-name (plist-get result :paths) ", ")))))

;;;; Snippets

(defun strata--completions ()
  "Return the daemon's completions at point."
  (when-let* ((query (strata--query t)))
    (strata--request :textDocument/completion
                     `(:textDocument ,(strata--query) :position ,(plist-get query :position)))))

(defun strata--typed-p (item)
  "Return non-nil if the whole label of the completion ITEM is before point."
  (let ((column (map-nested-elt item '(:textEdit :range :start :character))))
    (equal (plist-get item :label)
           (buffer-substring (+ (line-beginning-position) column) (point)))))

(defun strata--find-snippet ()
  "Return the snippet with the longest prefix that is typed in full, or nil."
  (let ((best nil))
    (seq-doseq (item (strata--completions))
      (when (and (eql (plist-get item :kind) strata--kind-snippet)
                 (> (length (plist-get item :label)) (length (plist-get best :label)))
                 (strata--typed-p item))
        (setq best item)))
    best))

(defun strata--insert-snippet (body)
  "Insert BODY.  After its first line, each leading tab becomes one indent."
  (let ((margin (current-indentation))
        (indent-size (strata--indent-size))
        (lines (split-string body "\r?\n")))
    (insert (car lines))

    (dolist (line (cdr lines))
      (insert "\n")
      (unless (string-empty-p line)
        (let* ((text (string-trim-left line "\t+"))
               (depth (- (length line) (length text))))
          (indent-to (+ margin (* indent-size depth)))
          (insert text))))))

;;;###autoload
(defun strata-expand-snippet ()
  "Replace the prefix before point with your Atom snippet for the scope there.
Tab stops become their placeholders."
  (interactive "*")
  (let* ((snippet (strata--find-snippet))
         (body (map-nested-elt snippet '(:textEdit :newText))))
    (unless body
      (strata--fail "no snippet has this prefix here"))

    (delete-char (- (length (plist-get snippet :label))))
    (strata--insert-snippet body)))

(provide 'strata-commands)
;;; strata-commands.el ends here
