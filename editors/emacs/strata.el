;;; strata.el --- Live editor settings from the strata daemon -*- lexical-binding: t -*-

;; Version: 0.2.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: convenience, tools

;;; Commentary:

;; strata keeps one set of editor settings and serves it, live, to
;; every editor on the machine.  To have file buffers follow it:
;;
;;   (require 'strata)
;;   (global-strata-mode 1)
;;
;; Commands: `strata-explain', `strata-set', `strata-project',
;; `strata-scope', `strata-expand-snippet', `strata-trust'.
;; Functions for other packages: `strata-get', `strata-observe'.
;;
;; This file defines the modes and loads the others, which must stay
;; in the same folder.

;;; Code:

;; An init file may `load' this file by name, or through a link, with
;; its folder not on `load-path'.
(eval-and-compile
  (defconst strata--folder
    (file-name-directory (file-truename (or (macroexp-file-name) buffer-file-name)))
    "The folder that holds strata's files.")

  (let ((load-path (cons strata--folder load-path))
        (load-prefer-newer t))
    (require 'strata-document)
    (require 'strata-save)
    (require 'strata-servers)
    (require 'strata-trust)))

;; Most sessions use none of these, so their files wait until one is called.
(let ((commands (expand-file-name "strata-commands" strata--folder))
      (query (expand-file-name "strata-query" strata--folder)))
  (dolist (command '(strata-explain strata-scope strata-set strata-project strata-expand-snippet))
    (autoload command commands nil t))
  (dolist (function '(strata-get strata-observe))
    (autoload function query)))

(defgroup strata nil
  "Live editor settings from the strata daemon."
  :group 'convenience)

(defconst strata--buffer-hooks
  '((after-set-visited-file-name-hook . strata--after-rename)
    (find-file-hook . strata--after-find-file)
    ;; For a mode turned on by a major mode's hook, which runs before local variables are set.
    (hack-local-variables-hook . strata--open)
    (change-major-mode-hook . strata--close)
    (kill-buffer-hook . strata--close)
    (before-save-hook . strata--before-save)
    (after-save-hook . strata--after-save)
    (before-revert-hook . strata--before-revert)
    (after-revert-hook . strata--after-revert))
  "The function that `strata-mode' adds to each hook of its buffer.")

(defun strata--advise ()
  "Add strata's advice, unless that is done.  It is idle where the mode is off."
  (unless (advice-member-p #'strata--auto-fill 'internal-auto-fill)
    (advice-add 'internal-auto-fill :around #'strata--auto-fill)
    (strata--advise-lsp-clients)))

;;;###autoload
(define-minor-mode strata-mode
  "Follow strata's settings for the file of this buffer."
  :group 'strata
  (pcase-dolist (`(,hook . ,function) strata--buffer-hooks)
    (if strata-mode
        ;; Late, so that a formatter's output gets the fixes too.
        (add-hook hook function 90 t)
      (remove-hook hook function t)))

  (if (not strata-mode)
      (strata--close)
    (strata--advise)
    (strata--open)))

(defun strata--turn-on ()
  "Turn on `strata-mode', unless the buffer is an internal one."
  (unless (string-prefix-p " " (buffer-name))
    (strata-mode 1)))

(defun strata--connect-early ()
  "Connect during the rest of the start, which may be about to visit a file."
  (when (and (bound-and-true-p global-strata-mode) (cdr command-line-args) (strata--program))
    (strata--connect)))

;;;###autoload
(define-globalized-minor-mode global-strata-mode strata-mode strata--turn-on
  :group 'strata
  (add-hook 'after-init-hook #'strata--connect-early))

(provide 'strata)
;;; strata.el ends here
