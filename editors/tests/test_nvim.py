import contract
from editors import Neovim
from harness import EDITORS, Sandbox, until, until_equal


class NeovimTest(contract.Contract, Sandbox):
    Editor = Neovim

    def test_installs_through_setup(self):
        self.strata("setup", "nvim")
        self.settings({"editor.tabLength": 3})
        editor = self.start(plugin=None)
        editor.expect(indent=3)
        editor.command("helptags ~/.local/share/nvim/site/pack/strata/start/strata/doc")
        editor.command("help :StrataExplain")
        self.assertEqual(editor.eval("expand('%:t')"), "strata.txt")

    def test_a_snippet_expands(self):
        snippets = '".source.python": greet: {prefix: "hi", body: "print(${1:name})"}\n'
        self.write(self.strata_home / "snippets.cson", snippets)
        self.settings({"editor.tabLength": 3})
        editor = Neovim(self)
        # The lines that :help strata-snippets gives.
        recipe = (EDITORS / "nvim/doc/strata.txt").read_text().split("*strata-snippets*")[1]
        editor.command(f"luafile {self.write('recipe.lua', recipe.split('>lua')[1].split(chr(10) + '<')[0])}")
        editor.open(self.write("a.py", ""))
        editor.expect(indent=3)
        editor.press("ih\x0c")
        until_equal(lambda: editor.eval("pumvisible()"), 1)
        editor.press("\x19")
        editor.expect(text="print(name)")
        until_equal(lambda: editor.eval("mode()"), "s")
        editor.press("42")
        editor.expect(text="print(42)")

    def test_leaves_keys_and_completion_alone(self):
        read = "[&omnifunc, &tagfunc, maparg('K', 'n')]"
        own = self.start("a.css", executable="/no/strata").eval(read)
        self.settings({"editor.tabLength": 3})
        editor = self.start("a.css")
        editor.expect(indent=3)
        self.assertEqual(editor.eval(read), own)

    def test_marks_problems_while_a_settings_file_is_typed(self):
        editor = self.start(".strata.json", '{\n  "editor.tabLength": 3\n}\n')
        editor.expect(indent=3)
        editor.replace_lines(2, 2, ["", '  "editor": ]'])
        lines = "map(v:lua.vim.diagnostic.get(0), 'v:val.lnum + 1')"
        until_equal(lambda: editor.eval(lines), [3])

    def test_completes_and_describes_keys_in_a_settings_file(self):
        editor = self.start(".strata.cson", "editor:\n  tabLength: 3\n")
        editor.expect(indent=3)
        editor.press("2G5|K")
        until_equal(lambda: editor.eval("len(nvim_list_wins())"), 2)
        editor.press("o\x15  preferredL\x18\x0f")
        until(lambda: editor.option("text"), lambda text: "preferredLineLength" in text, "a completed key")

    def test_checkhealth(self):
        editor = self.start()
        editor.type_command("silent checkhealth strata")
        until(lambda: editor.option("text"), lambda text: "OK the daemon answers" in text, "a clean report")

    def test_ignores_the_plugin_for_vim(self):
        editor = self.start(plugin=EDITORS / "vim")
        self.assertEqual(editor.eval("[exists('g:loaded_strata'), exists(':StrataSet'), v:errmsg]"), [0, 0, ""])
        self.assertIn("editors/vim/plugin/strata.vim", editor.eval("execute('scriptnames')"))
