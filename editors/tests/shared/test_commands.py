"""The commands that users type, and the functions that other plugins call."""

from harness import until, until_equal
from plugins import EVERY_EDITOR, LINE_LENGTH, PluginTest, run_in


@run_in(*EVERY_EDITOR)
class CommandsTest(PluginTest):
    def test_explain_lists_values_and_jumps_to_the_winner(self):
        self.write(self.strata_home / "config.cson", "editor: tabLength: 7\n")
        path = self.settings({LINE_LENGTH: 66, "editor.tabLength": 3})
        editor = self.start()
        editor.explain("editor.tabLength")
        self.assertRegex(
            editor.option("text"), r"\.strata\.json.*winner: 3 .*\n.*config\.cson.*overridden: 7 "
        )

        editor.press("\r")
        editor.expect(file=str(path), line=3)

    def test_set_writes_the_user_s_file(self):
        path = self.write(self.strata_home / "config.cson", "# mine\neditor: tabLength: 7\n")
        editor = self.start()
        editor.set("editor.tabLength", "3")
        editor.expect(indent=3)
        self.assertEqual(path.read_text(), "# mine\neditor: tabLength: 3\n")

        editor.set("editor.fontFamily", "None | such 'font'")
        until_equal(
            lambda: self.strata("get", "editor.fontFamily", "--raw", check=False),
            "None | such 'font'\n",
        )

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

        editor.set("editor.tabLength", "null")
        editor.expect_message("removed, but")

    def test_set_refuses_a_bad_value(self):
        editor = self.start()
        editor.set("editor.tabLength", "wide")
        until(
            editor.messages,
            lambda text: "strata: " in text and "a whole number" in text,
            "a refusal",
        )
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
