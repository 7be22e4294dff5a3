"""The real editors, each on a terminal of its own, behind one interface.

Keys go in through the terminal, so the editor's own command loop runs. A
socket carries expressions to evaluate; `drivers/` holds the other end.
"""

import contextlib
import json
import os
import pty
import socket
import subprocess
import tempfile
import termios
import threading

from harness import DEADLINE, EDITORS, program, until, until_equal

DRIVERS = EDITORS / "tests/drivers"


def quote(value):
    """A string literal in Vim script and in Emacs Lisp alike."""
    return json.dumps(str(value), ensure_ascii=False)


class Editor:
    def __init__(self, test, arguments):
        address = tempfile.mktemp(dir=test.root / "run")
        self.terminal, other_end = pty.openpty()
        termios.tcsetwinsize(self.terminal, (24, 80))
        self.output = b""
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen()
            listener.settimeout(DEADLINE)
            self.process = subprocess.Popen(
                [program("setsid"), "--ctty", *map(str, arguments)],
                env=test.env | {"TEST_SOCKET": address},
                cwd=test.project,
                stdin=other_end,
                stdout=other_end,
                stderr=other_end,
            )
            os.close(other_end)
            threading.Thread(target=self._drain, args=[os.dup(self.terminal)], daemon=True).start()
            self.cleanup = contextlib.ExitStack()
            test.addCleanup(self._end)
            with self._showing_the_screen():
                connection = self.cleanup.enter_context(listener.accept()[0])
        connection.settimeout(DEADLINE)
        self.socket = self.cleanup.enter_context(connection.makefile("rw", encoding="utf-8"))

    def _drain(self, terminal):
        with contextlib.suppress(OSError), open(terminal, "rb", buffering=0) as stream:
            while chunk := stream.read(65536):
                self.output = (self.output + chunk)[-2000:]

    @contextlib.contextmanager
    def _showing_the_screen(self):
        try:
            yield
        except TimeoutError:
            raise AssertionError(f"the editor does not answer; it last drew {self.output!r}") from None

    def _end(self):
        # A plugin restarts the daemon, so it must be gone before the daemon is stopped.
        self.process.terminate()
        try:
            self.process.wait(5)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.cleanup.close()
        os.close(self.terminal)

    def eval(self, expression):
        self.socket.write(json.dumps(expression, ensure_ascii=False) + "\n")
        self.socket.flush()
        with self._showing_the_screen():
            reply = json.loads(self.socket.readline())
        if "error" in reply:
            raise AssertionError(f"{expression}: {reply['error']}")
        return reply["value"]

    def press(self, keys):
        os.write(self.terminal, keys.encode())

    def option(self, name):
        return self.eval(self.OPTIONS[name])

    def expect(self, **wanted):
        until_equal(lambda: {name: self.option(name) for name in wanted}, wanted)

    def expect_message(self, text):
        return until(self.messages, lambda messages: text in messages, f"the message {text!r}")


class VimFamily(Editor):
    OPTIONS = {
        "indent": "&shiftwidth",
        "tabs": "!&expandtab",
        "tab_width": "&tabstop",
        "line_length": "&textwidth",
        "ruler": "str2nr(&colorcolumn)",
        "wrap": "&wrap",
        "modified": "&modified",
        "file": "expand('%:p')",
        "line": "line('.')",
        "text": 'join(getline(1, "$"), "\\n")',
        "prompting": "mode() ==# 'r'",
    }
    OPEN_LINE_BELOW = "o"
    LINE_DOWN = "j"
    QUIT = ":quit\r"

    def command(self, line):
        self.eval(f"execute({quote(line)}, '')")

    def type_command(self, line):
        self.press(f":{line}\r")

    def open(self, path):
        self.command("edit " + self.eval(f"fnameescape({quote(path)})"))

    def open_and_save(self, path):
        self.command(f"silent edit {path} | silent write")

    def reload(self):
        self.command("silent edit!")

    def save(self):
        self.command("silent write")

    def save_as(self, path):
        self.command(f"silent saveas {path}")

    def set_language(self, name):
        self.command(f"set filetype={name}")

    def set_line_length(self, value):
        self.command(f"setlocal textwidth={value}")

    def replace_lines(self, first, last, lines):
        self.eval(f"append({last}, [{', '.join(map(quote, lines))}])")
        self.command(f"silent {first},{last}delete")

    def go_to(self, line, column):
        self.press(f"{line}G{column}|")

    def messages(self):
        return self.eval("execute('messages')")

    def explain(self, key):
        self.type_command(f"StrataExplain {key}")
        until_equal(lambda: self.eval("&buftype"), "quickfix")

    def set(self, key, value):
        self.type_command(f"StrataSet {key} {value}")

    def show_scope(self):
        self.type_command("StrataScope")

    def completions(self, prefix):
        return self.eval(f"getcompletion('StrataExplain {prefix}', 'cmdline')")

    def observed(self):
        return self.eval("g:seen")


class Neovim(VimFamily):
    def __init__(self, test, executable=None, plugin=EDITORS / "nvim", files=()):
        setup = ["--cmd", f"set runtimepath^={plugin}"] if plugin else []
        if executable:
            setup += ["--cmd", f"let g:strata_executable = {quote(executable)}"]
        super().__init__(test, [program("nvim"), "-n", "-i", "NONE", *setup, "-S", DRIVERS / "nvim.lua", *files])

    def lua(self, code):
        self.command("lua " + " ".join(code.split()))

    def get(self, key):
        return self.eval(f"v:lua.require'strata'.get({quote(key)})")

    def observe(self, key):
        self.lua(f"""vim.g.seen = {{}}
            cancel = require('strata').observe({quote(key)}, function(value)
              vim.g.seen = vim.list_extend(vim.g.seen, {{ value or vim.NIL }})
            end)""")

    def cancel(self):
        self.lua("cancel()")


class Vim(VimFamily):
    def __init__(self, test, executable=None, plugin=EDITORS / "vim", files=()):
        setup = ["--cmd", f"set runtimepath^={plugin}"] if plugin else []
        if executable:
            setup += ["--cmd", f"let g:strata_executable = {quote(executable)}"]
        super().__init__(test, [program("vim"), "-N", "-n", "-i", "NONE", *setup, "-u", DRIVERS / "vimrc", *files])

    def get(self, key):
        return self.eval(f"strata#Get({quote(key)})")

    def observe(self, key):
        self.command(f"let g:seen = [] | let g:Cancel = strata#Observe({quote(key)}, {{v -> add(g:seen, v)}})")

    def cancel(self):
        self.command("call g:Cancel()")

    def expand_snippet(self, line, column):
        self.command("imap <C-L> <Plug>(strata-snippet)")
        self.press("\x1c\x0e")
        self.go_to(line, column)
        self.press("i\x0c")


class Emacs(Editor):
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
        "text": '(string-remove-suffix "\\n" (buffer-substring-no-properties (point-min) (point-max)))',
        "prompting": "(minibuffer-depth)",
    }
    OPEN_LINE_BELOW = "\x05\r"
    LINE_DOWN = "\x0e"
    QUIT = "\x18\x03"

    def __init__(self, test, executable=None, plugin=EDITORS / "emacs", files=()):
        setup = ["--eval", f"(setq strata-executable {quote(executable)})"] if executable else []
        if plugin:
            setup += ["--no-init-file", "-L", plugin, "-l", "strata", "-f", "global-strata-mode"]
        # Debian's Emacs would compile every library to native code, in each new home.
        test.write(test.home / ".emacs.d/early-init.el", "(setq native-comp-deferred-compilation nil)")
        super().__init__(test, [program("emacs"), "-nw", "--no-splash", *setup, "-l", DRIVERS / "emacs.el", *files])

    def run(self, forms):
        self.eval(f"(progn {forms} t)")

    def type_command(self, name, *answers):
        self.press("\x1bx" + "".join(f"{line}\r" for line in (name, *answers)))

    def open(self, path):
        self.run(f"(find-file {quote(path)})")

    def open_and_save(self, path):
        self.run(f"(find-file {quote(path)}) (set-buffer-modified-p t) (save-buffer)")

    def reload(self):
        self.run("(revert-buffer t t)")

    def save(self):
        self.run("(set-buffer-modified-p t) (save-buffer)")

    def save_as(self, path):
        self.run(f"(write-file {quote(path)})")

    def set_language(self, name):
        self.run(f"({name}-mode)")

    def set_line_length(self, value):
        self.run(f"(setq fill-column {value})")

    def replace_lines(self, first, last, lines):
        text = quote("".join(f"{line}\n" for line in lines))
        self.run(f"""(goto-char (point-min)) (forward-line {first - 1})
            (delete-region (point) (line-beginning-position {last - first + 2})) (insert {text})""")

    def go_to(self, line, column):
        self.press(f"\x1bgg{line}\r" + "\x06" * (column - 1))

    def messages(self):
        return self.eval("(with-current-buffer (messages-buffer) (buffer-string))")

    def explain(self, key):
        self.type_command("strata-explain", key)
        until_equal(lambda: self.eval("(buffer-name)"), "*strata explain*")

    def set(self, key, value):
        self.type_command("strata-set", key, value)

    def show_scope(self):
        self.type_command("strata-scope")

    def expand_snippet(self, line, column):
        self.go_to(line, column)
        self.type_command("strata-expand-snippet")

    def completions(self, prefix):
        return self.eval(f"""(let ((completing-read-function
            (lambda (_ keys &rest _) (vconcat (all-completions {quote(prefix)} keys))))) (strata--read-key))""")

    def get(self, key):
        return self.eval(f"(strata-get {quote(key)})")

    def observe(self, key):
        self.run(f"(setq seen nil cancel (strata-observe {quote(key)} (lambda (value) (push value seen))))")

    def observed(self):
        return self.eval("(vconcat (reverse seen))")

    def cancel(self):
        self.run("(funcall cancel)")
