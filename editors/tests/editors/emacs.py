"""Drives Emacs."""

from harness import EDITORS, program, until_equal

from .editor import DRIVERS, Editor, quote

END_OF_LINE = "\x05"  # C-e
FORWARD_CHAR = "\x06"  # C-f
EXECUTE_COMMAND = "\x1bx"  # M-x
GO_TO_LINE = "\x1bgg"  # M-g g

# The driver runs in a timer, where a save would count as an automatic one.
SAVE = "(let ((this-command 'save-buffer)) (set-buffer-modified-p t) (save-buffer))"

# Emacs would compile every library to native code, in each new home, and a stub for each
# primitive that a library advises. Emacs 29 renamed both switches.
EARLY_INIT = """(setq native-comp-deferred-compilation nil native-comp-jit-compilation nil
    comp-enable-subr-trampolines nil native-comp-enable-subr-trampolines nil
    package-enable-at-startup nil)"""


class Emacs(Editor):
    """Emacs of any version. A subclass names the `PROGRAM` to run."""

    OPTIONS = {
        "indent": "(pcase major-mode ('python-mode python-indent-offset) ('c-mode c-basic-offset)"
        " ('ruby-mode ruby-indent-level) (_ standard-indent))",
        "tabs": "(if indent-tabs-mode 1 0)",
        "tab_width": "tab-width",
        "line_length": "fill-column",
        "ruler": "(if display-fill-column-indicator display-fill-column-indicator-column 0)",
        "wrap": "(if truncate-lines 0 1)",
        "modified": "(if (buffer-modified-p) 1 0)",
        "file": "buffer-file-name",
        "line": "(line-number-at-pos)",
        "text": '(string-remove-suffix "\\n"'
        " (buffer-substring-no-properties (point-min) (point-max)))",
        "prompting": "(minibuffer-depth)",
    }
    OPEN_LINE_BELOW = END_OF_LINE + "\r"
    LINE_DOWN = "\x0e"  # C-n
    APPEND = END_OF_LINE
    REFLOW = "\x1bq"  # M-q
    QUIT = "\x18\x03"  # C-x C-c

    def __init__(self, test, executable=None, plugin=EDITORS / "emacs", files=(), init=""):
        test.write(test.home / ".emacs.d/early-init.el", EARLY_INIT)

        flags = ["-nw", "--no-splash"]
        if init:
            flags += ["-l", test.write(test.root / "init.el", init)]
        if executable:
            flags += ["--eval", f"(setq strata-executable {quote(executable)})"]
        if plugin:
            flags += ["-L", plugin, "-l", "strata", "-f", "global-strata-mode"]
        super().__init__(test, [program(self.PROGRAM), *flags, "-l", DRIVERS / "emacs.el", *files])

    def run(self, forms):
        self.eval(f"(progn {forms} t)")

    def type_command(self, name, *answers):
        self.press(EXECUTE_COMMAND + "".join(f"{line}\r" for line in (name, *answers)))

    def open(self, path):
        self.run(f"(find-file {quote(path)})")

    def open_and_save(self, path):
        self.run(f"(find-file {quote(path)}) {SAVE}")

    def open_and_read(self, path, option):
        """The option's value at the moment that opening returns."""
        return self.eval(f"(progn (find-file {quote(path)}) {self.OPTIONS[option]})")

    def close(self):
        self.run("(set-buffer-modified-p nil) (kill-buffer)")

    def stop_typing(self):
        """Emacs has no mode to leave."""

    def reload(self):
        self.run("(revert-buffer t t)")

    def save(self):
        self.run(SAVE)

    def save_while_typing(self):
        """Runs what the timer of `auto-save-visited-mode` runs."""
        self.run("""(auto-save-visited-mode 1)
            (apply (timer--function auto-save--timer) (timer--args auto-save--timer))
            (auto-save-visited-mode -1)""")

    def save_as(self, path):
        self.run(f"(let ((this-command 'write-file)) (write-file {quote(path)}))")

    def set_language(self, name):
        self.run(f"({name}-mode)")

    def set_line_length(self, value):
        self.run(f"(setq fill-column {value})")

    def set_line_ending(self, name):
        system = {"lf": "unix", "crlf": "dos"}[name]
        self.run(f"(set-buffer-file-coding-system '{system})")

    def set_encoding(self, name):
        self.run(f"(set-buffer-file-coding-system '{name})")

    def opt_out_buffer(self):
        self.run("(strata-mode -1)")

    def opt_out_folder(self, name):
        self.run(f"""(setq strata-exclude '("/{name}/"))""")

    def replace_lines(self, first, last, lines):
        text = quote("".join(f"{line}\n" for line in lines))
        self.run(f"""(goto-char (point-min)) (forward-line {first - 1})
            (delete-region (point) (line-beginning-position {last - first + 2}))
            (insert {text})""")

    def go_to(self, line, column):
        self.press(f"{GO_TO_LINE}{line}\r" + FORWARD_CHAR * (column - 1))

    def messages(self):
        return self.eval("(with-current-buffer (messages-buffer) (buffer-string))")

    def explain(self, key):
        self.type_command("strata-explain", key)
        until_equal(lambda: self.eval("(buffer-name)"), "*strata explain*")

    def set(self, key, value):
        self.type_command("strata-set", key, value)

    def set_in_memory(self, key, value):
        self.press("\x15")
        self.set(key, value)

    def load_project(self, name=""):
        self.type_command("strata-project", name)

    def show_scope(self):
        self.type_command("strata-scope")

    def expand_snippet(self, line, column):
        self.go_to(line, column)
        self.type_command("strata-expand-snippet")

    def completions(self, prefix):
        return self.eval(f"""(let ((_ (autoload-do-load (symbol-function 'strata-set)))
            (completing-read-function
            (lambda (_ keys &rest _) (vconcat (all-completions {quote(prefix)} keys)))))
            (strata--read-key))""")

    def get(self, key):
        return self.eval(f"(strata-get {quote(key)})")

    def observe(self, key):
        self.run(f"""(setq seen nil)
            (setq cancel (strata-observe {quote(key)} (lambda (value) (push value seen))))""")

    def observed(self):
        return self.eval("(vconcat (reverse seen))")

    def cancel(self):
        self.run("(funcall cancel)")


class Emacs28(Emacs):
    """The oldest Emacs that the plugin supports."""

    PROGRAM = "emacs-28"
    MARKERS = ("emacs", "emacs28")


class Emacs30(Emacs):
    """A current Emacs."""

    PROGRAM = "emacs-30"
    MARKERS = ("emacs", "emacs30")
