"""Neovim and Eglot start several real servers at once, set up with no line about strata."""

import json

from cases import CASES, VSCODE
from editors import Emacs30, Neovim
from editors.editor import quote
from harness import until_equal
from repository import Repository

# For each case, Neovim's file type and Emacs's mode.
SERVERS = {
    "bash": ("sh", "sh-mode"),
    "clangd": ("c", "c-mode"),
    "css": ("css", "css-mode"),
    "json": ("json", "js-json-mode"),
    "pylsp": ("python", "python-mode"),
    "rust-analyzer": ("rust", "rust-mode"),
}


class EditorChecks:
    """A subclass can `start` its editor, and read the `problem_lines` of the current buffer."""

    def expect(self, editor, case, wanted):
        editor.open(self.project / case.file)
        until_equal(lambda: sorted(set(self.problem_lines(editor))), wanted)

    def test_every_server_gets_its_settings_and_follows_a_save(self):
        cases = [CASES[name] for name in SERVERS]
        settings = {}
        for case in cases:
            self.add_files(case)
            settings |= case.settings
        self.save_settings(VSCODE, settings)

        editor = self.start()
        for case in cases:
            self.expect(editor, case, case.after)

        self.save_settings(VSCODE, {})
        editor.expect_message("restart clangd")
        for case in cases:
            if not case.needs_restart:
                self.expect(editor, case, case.before)


class NeovimTest(EditorChecks, Repository):
    def start(self):
        init = "set hidden nomore cmdheight=10\n"
        for name, (filetype, _) in SERVERS.items():
            case = CASES[name]
            config = {
                "cmd": case.command.split(),
                "filetypes": [filetype],
                "root_markers": [".vscode"],
            }
            if case.editors_options:
                config["init_options"] = case.editors_options
            init += f"let g:server = json_decode({quote(json.dumps(config))})\n"
            init += f"lua vim.lsp.config('{name}', vim.g.server) vim.lsp.enable('{name}')\n"
        return Neovim(self, init=init)

    def problem_lines(self, editor):
        return editor.lua_value("""vim.tbl_map(
            function(problem) return problem.lnum + 1 end, vim.diagnostic.get(0))""")


class EglotTest(EditorChecks, Repository):
    def start(self):
        # Emacs's own mode for Rust needs a grammar that it does not ship.
        init = """(require 'eglot)
            (define-derived-mode rust-mode prog-mode "Rust")
            (add-to-list 'auto-mode-alist '("[.]rs$" . rust-mode))
        """
        for name, (_, mode) in SERVERS.items():
            case = CASES[name]
            contact = " ".join(map(quote, case.command.split()))
            if case.editors_options:
                options = quote(json.dumps(case.editors_options))
                contact += f""" :initializationOptions ,(json-parse-string {options}
                    :object-type 'plist :null-object nil :false-object :json-false)"""
            init += f"(add-to-list 'eglot-server-programs `({mode} {contact}))\n"
            init += f"(add-hook '{mode}-hook #'eglot-ensure)\n"
        return Emacs30(self, init=init)

    def problem_lines(self, editor):
        # `eglot-ensure` and Flymake wait for the command loop, which the driver does not run.
        return editor.eval("""(progn (run-hooks 'post-command-hook) (vconcat (mapcar
            (lambda (problem) (line-number-at-pos (flymake-diagnostic-beg problem)))
            (flymake-diagnostics))))""")
