import contract
from editors import Emacs
from harness import Sandbox


class EmacsTest(contract.Contract, contract.PlainSnippets, Sandbox):
    Editor = Emacs

    def test_installs_through_setup(self):
        lines = [line for line in self.strata("setup", "emacs").splitlines() if line.strip().startswith("(")]
        self.write(self.home / ".emacs.d/init.el", "\n".join(lines))
        self.settings({"editor.tabLength": 3})
        self.start(plugin=None).expect(indent=3)

    def test_turning_the_mode_off_restores(self):
        own = self.own_values("a.py")
        self.settings(contract.EVERYTHING)
        editor = self.start()
        editor.expect(**contract.APPLIED)
        editor.run("(global-strata-mode -1)")
        editor.expect(**own)

    def test_saves_a_narrowed_buffer(self):
        self.settings(contract.TRIM | {"editor.tabLength": 3})
        editor = self.start(content="a \nb \nc \n")
        editor.expect(indent=3)
        editor.run("(narrow-to-region 4 7)")
        editor.save()
        self.assertEqual((self.project / "a.py").read_bytes(), b"a\nb\nc\n")
        self.assertEqual(editor.option("text"), "b")
