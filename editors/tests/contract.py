"""What every plugin promises. Each editor's test file runs all of it."""

import json
import os
import random
import shlex
import signal

from harness import DEADLINE, until, until_equal

TRIM = {"whitespace.removeTrailingWhitespace": True}
NEWLINE = "whitespace.ensureSingleTrailingNewline"
LINE_ENDING = "line-ending-selector.defaultLineEnding"
LINE_LENGTH = "editor.preferredLineLength"
EVERYTHING = {
    "editor.tabLength": 3,
    "editor.tabWidth": 5,
    "editor.tabType": "hard",
    LINE_LENGTH: 66,
    "wrap-guide.columns": [90, 120],
    "editor.softWrap": False,
}
APPLIED = {"indent": 3, "tab_width": 5, "tabs": 1, "line_length": 66, "ruler": 90, "wrap": 0}


class Contract:
    """Mixed into a Sandbox that names its `Editor`."""

    def start(self, name="a.py", content="x = 1\n", **arguments):
        editor = self.Editor(self, **arguments)
        editor.open(self.write(name, content))
        return editor

    def own_values(self, name):
        """What the editor does for a file when there is no strata."""
        editor = self.start(name, executable="/no/strata")
        return {option: editor.option(option) for option in APPLIED}

    def assert_saves(self, settings, before, after, edit=None):
        self.settings(settings | {LINE_LENGTH: 66})
        editor = self.start("a.txt", before)
        editor.expect(line_length=66, modified=0)
        if edit:
            editor.replace_lines(1, 1, [edit])
        editor.save()
        self.assertEqual((self.project / "a.txt").read_bytes(), after)
        self.assertEqual(editor.option("modified"), 0)
        return editor

    def tap(self):
        """Returns a stand-in for strata, and a function that reads what was sent to it."""
        log = self.write(self.root / "traffic", "")
        script = f'#!/bin/sh\ntee -a {shlex.quote(str(log))} | {shlex.quote(self.binary)} "$@"\n'
        tap = self.write(self.root / "tap", script)
        tap.chmod(0o755)
        return tap, log.read_text

    # Options

    def test_applies_follows_and_restores(self):
        own = self.own_values("a.py")
        path = self.settings(EVERYTHING)
        editor = self.start()
        editor.expect(**APPLIED, modified=0)
        self.settings(EVERYTHING | {"editor.tabLength": 6, "wrap-guide.columns": [50]})
        editor.expect(**APPLIED | {"indent": 6, "ruler": 50})
        self.settings({LINE_LENGTH: 67})
        editor.expect(**own | {"line_length": 67})
        path.unlink()
        editor.expect(**own, modified=0)

    def test_the_next_line_is_indented_the_new_way(self):
        self.write(".editorconfig", "[*]\nindent_style = space\nindent_size = 3\n")
        editor = self.start(content="if x:\n")
        editor.expect(indent=3)
        self.write(".editorconfig", "[*]\nindent_style = space\nindent_size = 7\n")
        editor.expect(indent=7)
        editor.press(editor.OPEN_LINE_BELOW + "y")
        editor.expect(text="if x:\n       y")

    def test_a_removed_editorconfig_leaves_nothing(self):
        own = self.own_values("a.py")
        path = self.write(".editorconfig", "[*]\nindent_size = 3\nmax_line_length = 66\n")
        editor = self.start()
        editor.expect(indent=3, line_length=66)
        path.unlink()
        editor.expect(**own)

    def test_follows_a_change_of_language(self):
        own = self.own_values("a.c")
        path = self.settings(
            {"*": {"editor.tabLength": 4}, ".source.python": {LINE_LENGTH: 61}, ".source.c": {LINE_LENGTH: 62}}
        )
        editor = self.start()
        editor.expect(indent=4, line_length=61)
        editor.set_language("c")
        editor.expect(indent=4, line_length=62)
        path.unlink()
        editor.expect(**own)

    def test_restores_the_new_language_s_value_when_it_was_the_same_as_ours(self):
        own = self.own_values("a.py")
        path = self.settings({"*": {"editor.tabLength": own["indent"]}, ".source.python": {LINE_LENGTH: 61}})
        editor = self.start("a.c")
        editor.expect(indent=own["indent"])
        editor.set_language("python")
        editor.expect(line_length=61)
        path.unlink()
        editor.expect(**own)

    def test_a_mode_shared_by_languages_hides_none(self):
        self.settings({".source.json": {LINE_LENGTH: 61}, ".source.coffee": {LINE_LENGTH: 62}})
        editor = self.start("a.json", "{}\n")
        editor.expect(line_length=61)
        editor.open(self.write("b.cson", "# a note\na: 1\n"))
        editor.expect(line_length=62)

    def test_wins_over_a_file_s_own_variables(self):
        self.settings({LINE_LENGTH: 66})
        self.start(content="# -*- fill-column: 50 -*-\n# vim: textwidth=50\n").expect(line_length=66)

    def test_a_file_that_does_not_exist_yet(self):
        self.settings({LINE_LENGTH: 66, NEWLINE: True, LINE_ENDING: "CRLF"})
        editor = self.Editor(self)
        editor.open(self.project / "new.py")
        editor.expect(line_length=66, modified=0)
        editor.replace_lines(1, 1, ["x = 1"])
        editor.save()
        self.assertEqual((self.project / "new.py").read_bytes(), b"x = 1\r\n")

    def test_a_file_named_at_start_and_a_clean_exit(self):
        self.settings({LINE_LENGTH: 66})
        editor = self.Editor(self, files=[self.write("a.py", "x = 1\n")])
        editor.expect(line_length=66, modified=0, prompting=0)
        editor.press(editor.QUIT)
        self.assertEqual(editor.process.wait(DEADLINE), 0)
        until_equal(lambda: self.status()["clients"], 0)

    def test_keeps_a_value_set_by_hand(self):
        self.settings({LINE_LENGTH: 66, "editor.tabLength": 3})
        editor = self.start()
        editor.expect(line_length=66)
        editor.set_line_length(55)
        self.settings({LINE_LENGTH: 66, "editor.tabLength": 5})
        editor.expect(indent=5, line_length=55)
        self.settings({"editor.tabLength": 6})
        editor.expect(indent=6, line_length=55)

    def test_buffers_keep_apart_and_hidden_ones_follow(self):
        own = self.own_values("a.py")
        path = self.write("sub/.strata.json", json.dumps(EVERYTHING))
        editor = self.start("sub/a.py")
        editor.expect(**APPLIED)
        self.write("other/.strata.json", json.dumps({LINE_LENGTH: 61}))
        editor.open(self.write("other/b.py", "x = 1\n"))
        editor.expect(**own | {"line_length": 61})
        path.unlink()
        self.write("other/.strata.json", json.dumps({LINE_LENGTH: 62}))
        editor.expect(line_length=62)
        editor.open(self.project / "sub/a.py")
        editor.expect(**own)

    def test_survives_a_reload(self):
        own = self.own_values("a.py")
        path = self.settings(EVERYTHING)
        editor = self.start()
        editor.expect(**APPLIED)
        editor.reload()
        editor.expect(**APPLIED)
        path.unlink()
        editor.expect(**own)

    def test_follows_a_new_name(self):
        self.settings({LINE_LENGTH: 66})
        self.write("sub/.strata.json", json.dumps({LINE_LENGTH: 61} | TRIM))
        editor = self.start(content="x = 1  \n")
        editor.expect(line_length=66)
        editor.save_as(self.project / "sub/b.py")
        editor.expect(line_length=61)
        self.assertEqual((self.project / "sub/b.py").read_bytes(), b"x = 1\n")

    def test_odd_file_names_are_only_names(self):
        directory = "a b%41 [é#日] |'\"`x`"
        path = self.write(f"{directory}/.strata.json", json.dumps({LINE_LENGTH: 66}))
        editor = self.start(f"{directory}/a.py")
        editor.expect(line_length=66)
        editor.explain(LINE_LENGTH)
        editor.press("\r")
        editor.expect(file=str(path))

    # Saving

    def test_save_trims_and_ends_lines(self):
        settings = TRIM | {NEWLINE: True, LINE_ENDING: "CRLF"}
        self.assert_saves(settings, "e\u0301😀 \t\n  \nb  ", "e\u0301😀\r\n\r\nb\r\n".encode())

    def test_save_leaves_a_single_final_newline(self):
        self.assert_saves(TRIM | {NEWLINE: True}, "a \n\n \n\n", b"a\n")

    def test_save_leaves_alone_what_no_file_sets(self):
        self.assert_saves({}, b"caf\xe9  \r\n\r\n", b"caf\xe9  \r\n\r\n")

    def test_save_adds_no_final_newline_when_told_not_to(self):
        self.assert_saves(TRIM | {NEWLINE: False}, "a \nb ", b"a\nb")

    def test_save_keeps_an_empty_file_empty(self):
        self.assert_saves(TRIM | {NEWLINE: True, LINE_ENDING: "LF"}, "", b"")

    def test_save_evens_out_mixed_line_ends(self):
        self.assert_saves({LINE_ENDING: "CRLF"}, "a\r\nb\nc\n", b"a\r\nb\r\nc\r\n")

    def test_save_is_not_misled_by_a_lone_carriage_return(self):
        self.assert_saves(TRIM, "a\rb\nc  \nlonger\n", b"a\rb\nc\nlonger\n")

    def test_save_converts_the_encoding(self):
        self.assert_saves({"core.fileEncoding": "iso88591"}, "café\n", b"caf\xe9\n")

    def test_save_adds_a_byte_order_mark(self):
        self.assert_saves({"core.fileEncoding": "utf16le"}, "é\n", "\ufeffé\n".encode("utf-16le"))

    def test_save_loses_no_text_to_an_encoding(self):
        editor = self.assert_saves({"core.fileEncoding": "iso88591"}, b"caf\xe9\n", "日本\n".encode(), edit="日本")
        editor.expect_message("cannot hold this text")

    def test_save_keeps_markdown_line_breaks(self):
        self.write(".editorconfig", "[*]\nmax_line_length = 66\n")
        self.settings(TRIM)
        editor = self.start("a.md", "a  \nb \n")
        editor.expect(line_length=66)
        editor.save()
        self.assertEqual((self.project / "a.md").read_bytes(), b"a  \nb\n")

    def test_save_straight_after_opening(self):
        self.settings(TRIM)
        path = self.write("a.txt", "a  \n")
        self.Editor(self).open_and_save(path)
        self.assertEqual(path.read_bytes(), b"a\n")

    def test_save_after_random_edits(self):
        chance = random.Random(6)
        lines = ["first"]
        self.settings(TRIM | {LINE_LENGTH: 66})
        editor = self.start("a.txt", "first\n")
        editor.expect(line_length=66)
        for _ in range(15):
            first = chance.randint(1, len(lines))
            last = chance.randint(first, min(first + 1, len(lines)))
            new = ["".join(chance.choices("a é\t😀", k=4)) + "z" + " " * chance.randrange(3) for _ in range(2)]
            editor.replace_lines(first, last, new)
            lines[first - 1 : last] = [line.rstrip() for line in new]
            editor.save()
            self.assertEqual((self.project / "a.txt").read_text(), "\n".join(lines) + "\n")

    # Trouble

    def test_shows_a_broken_file_and_keeps_its_values(self):
        self.settings({LINE_LENGTH: 66})
        editor = self.start()
        editor.expect(line_length=66)
        self.write(".strata.json", '{\n  "editor": ]\n}\n')
        editor.expect_message(".strata.json:2:")
        editor.expect(line_length=66, prompting=0)
        self.settings({LINE_LENGTH: 67})
        editor.expect(line_length=67)

    def test_reconnects_after_the_daemon_is_killed(self):
        self.settings({LINE_LENGTH: 66})
        editor = self.start()
        editor.observe(LINE_LENGTH)
        until_equal(editor.observed, [66])
        old = self.status()["pid"]
        os.kill(old, signal.SIGKILL)
        editor.replace_lines(1, 1, ["y = 2  "])
        self.settings({LINE_LENGTH: 67} | TRIM)
        editor.expect(line_length=67, prompting=0)
        until_equal(editor.observed, [66, 67])
        self.assertNotEqual(self.status()["pid"], old)
        editor.save()
        self.assertEqual((self.project / "a.py").read_bytes(), b"y = 2\n")

    def test_reconnects_after_the_daemon_is_stopped(self):
        self.settings({LINE_LENGTH: 66})
        editor = self.start()
        editor.expect(line_length=66)
        self.strata("stop")
        self.settings({LINE_LENGTH: 67})
        editor.expect(line_length=67, prompting=0)

    def test_saves_while_the_daemon_hangs(self):
        self.settings({LINE_LENGTH: 66} | TRIM)
        editor = self.start()
        editor.expect(line_length=66)
        pid = self.status()["pid"]
        os.kill(pid, signal.SIGSTOP)
        self.addCleanup(os.kill, pid, signal.SIGCONT)
        editor.replace_lines(1, 1, ["y = 2  "])
        editor.save()
        self.assertEqual((self.project / "a.py").read_bytes(), b"y = 2  \n")
        editor.expect_message("no answer from the daemon")

    def test_says_once_that_the_binary_is_missing(self):
        missing = self.root / "a-name-so-long-that-the-message-cannot-fit-on-one-line-of-the-screen"
        editor = self.start(executable=missing)
        editor.expect_message("cannot find")
        self.assertEqual(editor.option("prompting"), 0)
        editor.open(self.write("b.py", "if x:\n"))
        editor.save()
        editor.press(editor.OPEN_LINE_BELOW + "y")
        editor.expect(text="if x:\n    y")
        self.assertEqual(editor.messages().count("cannot find"), 1)
        self.assertNotIn("times]", editor.messages())

    # Commands and functions

    def test_explain_lists_values_and_jumps_to_the_winner(self):
        self.write(self.strata_home / "config.cson", "editor: tabLength: 7\n")
        path = self.settings({LINE_LENGTH: 66, "editor.tabLength": 3})
        editor = self.start()
        editor.explain("editor.tabLength")
        self.assertRegex(editor.option("text"), r"\.strata\.json.*winner: 3 .*\n.*config\.cson.*overridden: 7 ")
        editor.press("\r")
        editor.expect(file=str(path), line=3)

    def test_set_writes_the_user_s_file(self):
        path = self.write(self.strata_home / "config.cson", "# mine\neditor: tabLength: 7\n")
        editor = self.start()
        editor.set("editor.tabLength", "3")
        editor.expect(indent=3)
        self.assertEqual(path.read_text(), "# mine\neditor: tabLength: 3\n")
        editor.set("editor.fontFamily", "None | such 'font'")
        until_equal(lambda: self.strata("get", "editor.fontFamily", "--raw", check=False), "None | such 'font'\n")

    def test_set_to_null_removes(self):
        self.write(self.strata_home / "config.cson", "editor:\n  tabLength: 7\n  tabWidth: 5\n")
        editor = self.start()
        editor.expect(indent=7)
        editor.set("editor.tabLength", "null")
        editor.expect(indent=4, tab_width=5)

    def test_set_says_what_overrides_it(self):
        self.settings({"editor.tabLength": 5})
        editor = self.start()
        editor.set("editor.tabLength", "3")
        editor.expect_message(".strata.json overrides it here")

    def test_set_refuses_a_bad_value(self):
        editor = self.start()
        editor.set("editor.tabLength", "wide")
        until(editor.messages, lambda text: "strata: " in text and "a whole number" in text, "a refusal")
        self.assertEqual(list(self.strata_home.glob("config.*")), [])

    def test_completes_keys(self):
        self.assertEqual(self.start().completions("editor.tabL"), ["editor.tabLength"])

    def test_shows_the_scope(self):
        editor = self.start(content="x = '😀😀😀'  # note\n")
        editor.go_to(1, 17)
        editor.show_scope()
        self.assertIn("source.python", editor.expect_message(" comment."))

    def test_get_and_observe(self):
        self.settings({"my": {"tool": {"flags": ["-a"]}}, LINE_LENGTH: 60})
        editor = self.start()
        self.assertEqual(editor.get("my.tool"), {"flags": ["-a"]})
        self.assertIsNone(editor.get("my.other"))
        editor.observe("my.tool.flags")
        until_equal(editor.observed, [["-a"]])
        self.settings({"my": {"tool": {"flags": 2}}})
        until_equal(editor.observed, [["-a"], 2])
        self.settings({})
        until_equal(editor.observed, [["-a"], 2, None])
        editor.cancel()
        for length in (61, 62):
            self.settings({"my": {"tool": {"flags": length}}, LINE_LENGTH: length})
            editor.expect(line_length=length)
        self.assertEqual(editor.observed(), [["-a"], 2, None])

    def test_get_in_a_buffer_with_no_file(self):
        self.write(self.strata_home / "config.cson", "editor: tabLength: 7\n")
        self.assertEqual(self.Editor(self).get("editor.tabLength"), 7)

    # The cursor

    def test_follows_the_cursor_into_a_comment(self):
        self.settings({"*": {LINE_LENGTH: 100}, ".source.python .comment": {LINE_LENGTH: 72}})
        editor = self.start(content="x = 1\n# a note\ny = 2\n")
        editor.expect(line_length=100)
        editor.go_to(2, 4)
        editor.expect(line_length=72)
        editor.go_to(3, 2)
        editor.expect(line_length=100)
        editor.press(editor.OPEN_LINE_BELOW + "# typed")
        editor.expect(line_length=72)

    def test_cursor_moves_cause_no_traffic_without_token_selectors(self):
        tap, traffic = self.tap()
        self.settings({".source.python": {LINE_LENGTH: 100}})
        editor = self.start(content="x = 1\n# a note\ny = 2\n# more\n", executable=tap)
        editor.expect(line_length=100)
        editor.get("before")
        for line in (2, 3, 4):
            editor.press(editor.LINE_DOWN)
            editor.expect(line=line)
        editor.get("after")
        sent = until(traffic, lambda text: '"after"' in text, "the second request")
        self.assertEqual(sent[sent.index('"before"') :].count("Content-Length"), 1, sent)
        self.assertNotIn("didMoveCursor", sent)

        # The same tap does see the cursor once a selector calls for it.
        self.settings({".source.python .comment": {LINE_LENGTH: 72}})
        editor.expect(line_length=72)
        until(traffic, lambda text: "didMoveCursor" in text, "a report of the cursor")


class PlainSnippets:
    """For the editors that have no tab stops of their own."""

    def test_a_snippet_expands(self):
        snippets = {
            "loop": {"prefix": "fo", "body": "for ${1:it} in é:\n\t${2:pass}\n\nend$0"},
            "shorter": {"prefix": "o", "body": "wrong"},
            "longer": {"prefix": "fox", "body": "wrong"},
        }
        self.write(self.strata_home / "snippets.json", json.dumps({".source.python": snippets}))
        self.settings({"editor.tabLength": 3, "editor.softTabs": True})
        editor = self.start(content="  é; fo tail\nxfo tail\n")
        editor.expect(indent=3)
        editor.expand_snippet(2, 4)
        editor.expect_message("no snippet has this prefix")
        editor.expand_snippet(1, 8)
        editor.press("!")
        editor.expect(text="  é; for it in é:\n     pass\n\n  end! tail\nxfo tail")
