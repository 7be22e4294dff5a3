;;; strata-servers.el --- Settings for language servers -*- lexical-binding: t -*-

;;; Commentary:

;; Starts the servers of Eglot and lsp-mode behind `strata wrap', which
;; gives them their settings.
;;
;; Neither client has a hook for a server's command, so this advises the
;; functions that build it.

;;; Code:

(eval-when-compile (require 'cl-lib))
(require 'seq)
(eval-when-compile (require 'subr-x))
(require 'strata-connection)
(require 'strata-document)
(require 'strata-messages)
(require 'strata-program)
(require 'strata-trust)

(defcustom strata-unwrapped-servers nil
  "The language servers that start without strata: t for all, or a list of names.
A name is that of a server's program, such as \"pylsp\", or its ID in
`lsp-mode'.  A change applies to the servers that start after it."
  :group 'strata
  :type '(choice (const :tag "All" t) (repeat :tag "These" string)))

(defconst strata--remote-programs
  '("devcontainer" "distant" "docker" "docker-compose" "kubectl" "nc" "ncat" "nerdctl" "netcat"
    "podman" "socat" "ssh" "wsl")
  "Programs that reach a server elsewhere, where local file names mean nothing.")

(defconst strata--booster "emacs-lsp-booster"
  "A program that turns a server's JSON into Lisp, which strata cannot read.")

(defvar strata--can-wrap nil
  "An alist that says, by a program's name and time of change, whether it wraps.")

(defvar strata--wrapped-roots nil "The folders in which a wrapped server was started.")
(defvar strata--lsp-server-id nil "The ID of the server that `lsp-mode' is starting.")

;;;; Which servers to wrap

(defun strata--can-wrap-p (program)
  "Return non-nil if the strata PROGRAM is sound, and can wrap for a plugin.
One that is broken or too old would keep the server from starting."
  (let* ((changed (file-attribute-modification-time (file-attributes (file-truename program))))
         (version (list program changed)))
    (unless (assoc version strata--can-wrap)
      (pcase-let ((`(,status . ,help) (strata--run program "wrap" "--help")))
        ;; One that was merely slow gets another try with the next server.
        (when status
          (push (cons version (and (eql status 0) (string-search "--plugin" help)))
                strata--can-wrap))))
    (cdr (assoc version strata--can-wrap))))

(defun strata--already-wrapped-p (command)
  "Return non-nil if COMMAND is strata already, by itself or through a shell."
  (let ((names (regexp-opt (list "strata" (file-name-nondirectory strata-executable)))))
    (string-match-p (concat "\\(\\`\\|[/ '\"]\\)" names "['\"]? +\\(wrap\\|lsp\\)\\( \\|\\'\\)")
                    (string-join command " "))))

(defun strata--opted-out-p (command)
  "Return non-nil if the user wants no strata for the server with COMMAND."
  (or (not (or (bound-and-true-p global-strata-mode) (bound-and-true-p strata-mode)))
      (eq strata-unwrapped-servers t)
      ;; Any word may be the name, as in "python -m pylsp".
      (seq-intersection (mapcar (lambda (name) (format "%s" name)) strata-unwrapped-servers)
                        (cons strata--lsp-server-id (mapcar #'file-name-nondirectory command)))))

;;;; The command

(defun strata--project-arguments ()
  "Return the arguments that name the project which `strata-project' has loaded."
  (when-let* ((uri (plist-get strata--state :project)))
    (list "--project" (strata--file-name uri))))

(defun strata--wrapped-server (command)
  "Return the server's COMMAND behind `strata wrap', or nil to leave it alone."
  (unless (or (file-remote-p default-directory)
              (member (file-name-nondirectory (car command)) strata--remote-programs)
              (strata--opted-out-p command)
              (strata--already-wrapped-p command))
    ;; Emacs looks along variable `exec-path', which strata cannot see.
    (let ((server (executable-find (car command)))
          (program (strata--program)))
      (when (and server program (strata--can-wrap-p program))
        `(,program "wrap" "--plugin" ,@(strata--project-arguments) "--" ,server ,@(cdr command))))))

(defun strata--wrapped-behind-booster (command)
  "Return the booster's COMMAND with its server wrapped, or nil to leave it alone."
  ;; The booster needs "--" if it has options, or if a later word is "--".
  (let* ((separator (seq-position command "--"))
         (booster (seq-take command (or separator 1)))
         (server (seq-drop command (1+ (or separator 0)))))
    (when-let* ((wrapped (strata--wrapped-server server)))
      `(,@booster "--" ,@wrapped))))

(defun strata--wrap (command)
  "Return what to run for the server's COMMAND in `default-directory'."
  (let ((wrapped (with-demoted-errors "strata: cannot wrap a language server: %S"
                   (if (equal (file-name-base (car command)) strata--booster)
                       (strata--wrapped-behind-booster command)
                     (strata--wrapped-server command)))))
    (when wrapped
      (add-to-list 'strata--wrapped-roots
                   (file-name-as-directory (file-truename default-directory))))
    (or wrapped command)))

;;;; Joining Eglot and lsp-mode

(defun strata--check-buffer-trust ()
  "Ask about trust, if a wrapped server may be serving this buffer."
  (when (and (or (bound-and-true-p eglot--managed-mode) (bound-and-true-p lsp-managed-mode))
             buffer-file-name
             (not (file-remote-p buffer-file-name)))
    (let ((file (file-truename buffer-file-name)))
      (when (seq-some (lambda (root) (string-prefix-p root file)) strata--wrapped-roots)
        (strata--ask-about-trust buffer-file-name)))))

(defun strata--lsp-start (start session client &rest arguments)
  "Call START with SESSION, CLIENT and ARGUMENTS, noting which server that is for."
  (let ((strata--lsp-server-id (if (fboundp 'lsp--client-server-id)
                                   (format "%s" (lsp--client-server-id client))
                                 "")))
    (apply start session client arguments)))

(defun strata--lsp-resolve (resolve command &rest arguments)
  "Call RESOLVE with COMMAND and ARGUMENTS, and wrap it if a server is starting.
`lsp-mode' also resolves a command just to see whether it is installed."
  (let ((resolved (apply resolve command arguments))
        (only-testing (car arguments)))
    (if (and strata--lsp-server-id (not only-testing))
        (strata--wrap resolved)
      resolved)))

(defun strata--advise-lsp-clients ()
  "Have Eglot and `lsp-mode' wrap their servers, whenever they are loaded."
  ;; The user's own advice must see the server's command, so strata's runs last.
  (let ((outermost '((depth . -100))))
    ;; These are called for servers on standard input and output, and not for TCP.
    (advice-add 'eglot--cmd :filter-return #'strata--wrap outermost)
    (advice-add 'lsp-resolve-final-command :around #'strata--lsp-resolve outermost)
    ;; This is its name before version 9 of `lsp-mode'.
    (advice-add 'lsp-resolve-final-function :around #'strata--lsp-resolve outermost))
  (advice-add 'lsp--start-workspace :around #'strata--lsp-start)

  (add-hook 'eglot-managed-mode-hook #'strata--check-buffer-trust)
  (add-hook 'lsp-managed-mode-hook #'strata--check-buffer-trust)
  ;; A settings file can gain a server's settings while the server runs.
  (add-hook 'strata--push-hook #'strata--check-buffer-trust))

(provide 'strata-servers)
;;; strata-servers.el ends here
