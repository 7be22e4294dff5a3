"""What only the plugin for Emacs does."""

from harness import program
from plugins import APPLIED, EMACSES, EVERYTHING, TRIM, PluginTest, run_in


@run_in(*EMACSES)
class EmacsTest(PluginTest):
    def test_installs_through_setup(self):
        (self.bin / "emacs").symlink_to(program(self.Editor.PROGRAM))
        self.write(self.home / ".emacs.d/init.el", self.strata("setup", "emacs"))
        self.settings({"editor.tabLength": 3})
        editor = self.start(plugin=None)

        editor.expect(indent=3)
        self.assertEqual(editor.get("editor.tabLength"), 3)
        self.assertTrue(editor.eval("(symbol-file 'strata-mode)").endswith("strata.elc"))

    def test_setup_leaves_no_old_compiled_file_when_it_cannot_compile(self):
        stale = self.write(self.home / ".local/share/strata/emacs/strata.elc", '(error "stale")')
        self.write(self.bin / "emacs", "#!/bin/sh\nexit 1\n").chmod(0o755)
        self.write(self.home / ".emacs.d/init.el", self.strata("setup", "emacs"))
        self.assertFalse(stale.exists())

        self.settings({"editor.tabLength": 3})
        self.start(plugin=None).expect(indent=3)

    def test_a_file_with_no_major_mode_has_its_options_when_it_opens(self):
        self.settings({"editor.preferredLineLength": 66})
        editor = self.start_connected()
        path = self.write("notes.unknown", "x\n")
        self.assertEqual(editor.open_and_read(path, "line_length"), 66)

    def test_turning_the_mode_off_restores(self):
        native = self.values_without_strata("a.py")
        self.settings(EVERYTHING)
        editor = self.start()
        editor.expect(**APPLIED)

        editor.run("(global-strata-mode -1)")
        editor.expect(**native)

    def test_saves_a_narrowed_buffer(self):
        self.settings(TRIM | {"editor.tabLength": 3})
        editor = self.start(content="a \nb \nc \n")
        editor.expect(indent=3)

        editor.run("(narrow-to-region 4 7)")
        editor.save()
        self.assertEqual((self.project / "a.py").read_bytes(), b"a\nb\nc\n")
        self.assertEqual(editor.option("text"), "b")
