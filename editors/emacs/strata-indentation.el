;;; strata-indentation.el --- Each mode's indent variables -*- lexical-binding: t -*-

;;; Commentary:

;; Every major mode keeps the size of an indent in variables of its own.
;; This file finds them.

;;; Code:

(eval-when-compile (require 'cl-lib))
(require 'seq)

(defcustom strata-indent-variables
  '((c-mode c-basic-offset)
    (c++-mode c-basic-offset)
    (objc-mode c-basic-offset)
    (java-mode c-basic-offset)
    (awk-mode c-basic-offset)
    (csharp-mode c-basic-offset)
    (idl-mode c-basic-offset)
    (php-mode c-basic-offset)
    (pike-mode c-basic-offset)
    (c-ts-base-mode c-ts-mode-indent-offset)
    (cmake-mode cmake-tab-width)
    (cmake-ts-mode cmake-ts-mode-indent-offset)
    (coffee-mode coffee-tab-width)
    (cperl-mode cperl-indent-level)
    (csharp-ts-mode csharp-ts-mode-indent-offset)
    (css-mode css-indent-offset)
    (css-base-mode css-indent-offset)
    (elixir-ts-mode elixir-ts-indent-offset)
    (f90-mode f90-do-indent f90-if-indent f90-type-indent f90-program-indent
              f90-associate-indent f90-critical-indent f90-continuation-indent)
    (go-ts-mode go-ts-mode-indent-offset)
    (html-ts-mode html-ts-mode-indent-offset sgml-basic-offset)
    (java-ts-mode java-ts-mode-indent-offset)
    (js-mode js-indent-level)
    (js-base-mode js-indent-level)
    (json-ts-mode json-ts-mode-indent-offset)
    (latex-mode tex-indent-basic tex-indent-item)
    (LaTeX-mode LaTeX-indent-level TeX-brace-indent-level)
    (lua-mode lua-indent-level)
    (lua-ts-mode lua-ts-indent-offset)
    (nxml-mode nxml-child-indent)
    (octave-mode octave-block-offset)
    (perl-mode perl-indent-level)
    (php-ts-mode php-ts-mode-indent-offset)
    (python-mode python-indent-offset)
    (python-base-mode python-indent-offset)
    (ruby-mode ruby-indent-level)
    (ruby-base-mode ruby-indent-level)
    (rust-mode rust-indent-offset)
    (rust-ts-mode rust-ts-mode-indent-offset)
    (sgml-mode sgml-basic-offset)
    (sh-mode sh-basic-offset)
    (sh-base-mode sh-basic-offset)
    (tcl-mode tcl-indent-level tcl-continued-indent-level)
    (toml-ts-mode toml-ts-mode-indent-offset)
    (typescript-mode typescript-indent-level)
    (typescript-ts-base-mode typescript-ts-mode-indent-offset)
    (verilog-mode verilog-indent-level verilog-indent-level-module
                  verilog-indent-level-declaration verilog-indent-level-behavioral
                  verilog-case-indent verilog-cexp-indent)
    (web-mode web-mode-code-indent-offset web-mode-css-indent-offset
              web-mode-markup-indent-offset)
    (yaml-mode yaml-indent-offset))
  "The variables that hold the size of one indent, by major mode.
An entry also applies to the modes derived from its mode.  In Emacs 30,
a mode with no entry gets the variables that EditorConfig would set."
  :group 'strata
  :type '(alist :key-type symbol :value-type (repeat symbol))
  :risky t)

(defun strata--listed-indent-variables ()
  "Return the major mode's entry in `strata-indent-variables'."
  (or (alist-get major-mode strata-indent-variables)
      (cl-loop for (mode . variables) in strata-indent-variables
               when (derived-mode-p mode) return variables)))

(defun strata--all-set-to (value variables)
  "Return an alist that gives VALUE to each of VARIABLES."
  (mapcar (lambda (variable) (cons variable value)) variables))

(defun strata--editorconfig-indent-values (size)
  "Return what Emacs's own EditorConfig library would set for an indent of SIZE.
Lisp is left out, as a fixed offset would undo its alignment."
  (when (and (>= emacs-major-version 30)
             (not (memq major-mode '(fundamental-mode text-mode)))
             (not (derived-mode-p 'lisp-data-mode))
             (require 'editorconfig nil t))
    (let ((rule (bound-and-true-p editorconfig-indent-size-vars)))
      (if (functionp rule)
          (assq-delete-all 'eval (ignore-errors (funcall rule size)))
        (strata--all-set-to size rule)))))

(defun strata--indent-values (size)
  "Return an alist of the variables and values that make one indent SIZE wide."
  (append (or (strata--all-set-to size (strata--listed-indent-variables))
              (strata--editorconfig-indent-values size))
          (when (boundp 'evil-shift-width)
            `((evil-shift-width . ,size)))
          `((standard-indent . ,size))))

(defun strata--indent-size ()
  "Return the number of columns in one indent."
  (let ((variables (seq-filter #'boundp (strata--listed-indent-variables))))
    (seq-find #'integerp (mapcar #'symbol-value variables) standard-indent)))

(provide 'strata-indentation)
;;; strata-indentation.el ends here
