"""Real language servers behind `strata wrap`."""

from harness import Sandbox, program
from lsp_client import Client

# One line of 100 columns, and one problem that every server reports whatever its settings.
SOURCE = f'import os\n\nprint(undefined, "{"a" * 80}")\n'


class Server(Sandbox):
    def start(self, *command, wrap=()):
        client = Client([self.binary, "wrap", *wrap, "--", program(command[0]), *command[1:]], self.project, self.env)
        self.addCleanup(client.close)
        client.initialize({"textDocument": {"publishDiagnostics": {}}})
        client.open(self.write("a.py", SOURCE), "python")
        return client

    def expect(self, client, accept):
        def matches(message):
            return message.get("method") == "textDocument/publishDiagnostics" and accept(
                message["params"]["diagnostics"]
            )

        client.wait_for(matches)

    def expect_hint(self, client):
        def is_hint(message):
            return message.get("method") == "window/showMessage" and "strata trust" in message["params"]["message"]

        if not any(map(is_hint, client.received)):
            client.wait_for(is_hint)
        hints = list(filter(is_hint, client.received))
        self.assertEqual(len(hints), 1)
        self.assertIn(".strata.json", hints[0]["params"]["message"])


def says(text):
    return lambda diagnostics: any(text in problem["message"] for problem in diagnostics)


class PylspTest(Server):
    """pylsp only listens for settings, and lints again at the next save."""

    KEY = "pylsp.plugins.pycodestyle.maxLineLength"

    def expect_limit(self, client, limit):
        document = {"textDocument": {"uri": (self.project / "a.py").as_uri()}}

        def done(diagnostics):
            if not (found := says(f"(100 > {limit} characters)")(diagnostics)):
                client.notify("textDocument/didSave", document)
            return found

        client.notify("textDocument/didSave", document)
        self.expect(client, done)

    def test_follows_a_save(self):
        self.strata("trust", self.project)
        self.settings({self.KEY: 50})
        client = self.start("pylsp")
        self.expect_limit(client, 50)
        self.settings({self.KEY: 60})
        self.expect_limit(client, 60)

    def test_hears_nothing_from_an_untrusted_file(self):
        self.write(self.strata_home / "config.cson", f'"{self.KEY}": 90\n')
        self.settings({self.KEY: 50})
        client = self.start("pylsp")
        self.expect_limit(client, 90)
        self.expect_hint(client)
        self.assertNotIn("> 50 characters", str(client.received))
        self.strata("trust", self.project)
        self.expect_limit(client, 50)
        self.strata("trust", self.project, "--revoke")
        self.expect_limit(client, 90)


class PyrightTest(Server):
    """pyright asks for its settings."""

    KEY = "python.analysis.diagnosticSeverityOverrides.reportUnusedImport"
    ERROR, WARNING, INFORMATION = 1, 2, 3

    def expect_severity(self, client, severity):
        wanted = ("reportUnusedImport", severity)
        self.expect(client, lambda problems: wanted in [(it.get("code"), it.get("severity")) for it in problems])

    def test_follows_a_save(self):
        self.strata("trust", self.project)
        self.settings({self.KEY: "error"})
        client = self.start("pyright-langserver", "--stdio")
        self.expect_severity(client, self.ERROR)
        self.settings({self.KEY: "warning"})
        self.expect_severity(client, self.WARNING)

    def test_hears_nothing_from_an_untrusted_file(self):
        self.write(self.strata_home / "config.cson", f'"{self.KEY}": "information"\n')
        self.settings({self.KEY: "error"})
        client = self.start("pyright-langserver", "--stdio")
        self.expect_severity(client, self.INFORMATION)
        self.expect_hint(client)
        self.strata("trust", self.project)
        self.expect_severity(client, self.ERROR)


class RuffTest(Server):
    """ruff reads its settings once, from the initialization options."""

    def start_ruff(self):
        user = 'ruff: settings: {lineLength: 90, lint: {select: ["E501"]}}\n'
        self.write(self.strata_home / "config.cson", user)
        self.settings({"ruff": {"settings": {"lineLength": 50}}})
        return self.start("ruff", "server", wrap=["--init-options", "ruff"])

    def test_gets_its_initialization_options(self):
        self.strata("trust", self.project)
        self.expect(self.start_ruff(), says("(100 > 50)"))

    def test_hears_nothing_from_an_untrusted_file(self):
        client = self.start_ruff()
        self.expect(client, says("(100 > 90)"))
        self.expect_hint(client)
