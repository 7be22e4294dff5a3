"""For each server, a setting as repositories write it, and what a user sees with it and without."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness import program
from window import Window

VSCODE = ".vscode/settings.json"
ZED = ".zed/settings.json"


@dataclass(frozen=True, kw_only=True)
class Case:
    """One visible effect of one setting."""

    command: str
    language: str
    # The first file is the one that is opened.
    files: dict[str, str]
    settings: dict
    settings_file: str = VSCODE
    look: Callable[[Window], object] = Window.problem_lines
    before: object
    after: object

    needs_restart: bool = False
    needs_edit: bool = False
    pulls_diagnostics: bool = False
    # Most of these switch off a server's downloads.
    editors_settings: dict = field(default_factory=dict)
    editors_options: dict = field(default_factory=dict)

    @property
    def file(self):
        return next(iter(self.files))


LONG_CALL = "value = max(1111111111, 2222222222)\n"
CALL = "function grow(size: number) { return size }\ngrow(1)\n"
NO_TYPE_DOWNLOADS = {"disableAutomaticTypingAcquisition": True}

GOPLS = Case(
    command="gopls",
    language="go",
    files={
        "a.go": "package demo\n\nvar A = tagged\nvar B = missing\n",
        "b.go": "//go:build extra\n\npackage demo\n\nconst tagged = 1\n",
        "go.mod": "module demo\n\ngo 1.22\n",
    },
    settings={"go.buildTags": "extra"},
    before=[3, 4],
    after=[4],
)
PYRIGHT = Case(
    command="pyright-langserver --stdio",
    language="python",
    # `src` is searched only as long as `autoSearchPaths` stays on.
    files={
        "a.py": "import helper\nimport own\nsize: int = 'big'\nprint(helper, own)\n",
        "lib/helper.py": "",
        "src/own.py": "",
    },
    settings={"python.analysis.extraPaths": ["${workspaceFolder}/lib"]},
    before=[1, 3],
    after=[3],
)
PYLSP = Case(
    command="pylsp",
    language="python",
    files={"a.py": LONG_CALL + "other=1\n"},
    settings={"pylsp.plugins.pycodestyle.maxLineLength": 30},
    before=[2],
    after=[1, 2],
)
RUFF = Case(
    command="ruff server",
    language="python",
    files={"a.py": LONG_CALL},
    settings={"ruff.lineLength": 30},
    look=Window.formatted,
    before=LONG_CALL,
    after="value = max(\n    1111111111, 2222222222\n)\n",
    needs_restart=True,
)
TY = Case(
    command="ty server",
    language="python",
    files={"a.py": "def grow(size: int) -> int:\n    return size\n\n\nvalue = grow(1)\n"},
    settings={"ty.inlayHints.variableTypes": False},
    look=Window.hints,
    before=[": int", "size="],
    after=["size="],
    needs_restart=True,
)
TYPESCRIPT = Case(
    command="typescript-language-server --stdio",
    language="typescript",
    files={"a.ts": CALL},
    settings={"typescript.inlayHints.parameterNames.enabled": "all"},
    look=Window.hints,
    before=[],
    after=["size:"],
    editors_options=NO_TYPE_DOWNLOADS,
)

CASES = {
    "basedpyright": replace(
        PYRIGHT,
        command="basedpyright-langserver --stdio",
        editors_settings={
            "python": {"analysis": {"typeCheckingMode": "basic", "autoSearchPaths": True}}
        },
    ),
    "bash": Case(
        command="bash-language-server start",
        language="shellscript",
        files={"a.sh": "#!/bin/bash\nunused=1\necho $1\n"},
        settings={"bashIde.shellcheckArguments": "--exclude=SC2034"},
        before=[2, 3],
        after=[3],
    ),
    "clangd": Case(
        command="clangd",
        language="c",
        files={"a.c": "#ifndef DEMO\nint a = unset;\n#endif\nint b = always;\n"},
        settings={"clangd.fallbackFlags": ["-DDEMO"]},
        before=[2, 4],
        after=[4],
        needs_restart=True,
    ),
    "css": Case(
        command="vscode-css-language-server --stdio",
        language="css",
        files={"a.css": "@tailwind base;\na { colour: red }\n"},
        settings={"css.lint.unknownAtRules": "ignore"},
        before=[1, 2],
        after=[2],
        # The bare server checks nothing if the editor's answer is `null`.
        editors_settings={"css": {"validate": True}},
    ),
    "eslint": Case(
        command="vscode-eslint-language-server --stdio",
        language="javascript",
        files={
            "a.js": "var a = 1\ndebugger;\n",
            ".eslintrc.json": json.dumps({"root": True, "rules": {"semi": 1, "no-debugger": 2}}),
        },
        settings={"eslint.rules.customizations": [{"rule": "semi", "severity": "off"}]},
        before=[1, 2],
        after=[2],
        pulls_diagnostics=True,
        editors_settings={
            "validate": "on",
            "experimental": {},
            "problems": {},
            "rulesCustomizations": [],
            "nodePath": str(Path(program("eslint")).resolve().parents[2]),
            "workingDirectory": {"mode": "location"},
        },
    ),
    "gopls": GOPLS,
    "gopls-environment": replace(GOPLS, settings={"go.toolsEnvVars": {"GOFLAGS": "-tags=extra"}}),
    "json": Case(
        command="vscode-json-language-server --stdio",
        language="json",
        files={
            "a.json": '{\n"port": "high",\n"host": 1,\n"host": 2\n}\n',
            "schema.json": json.dumps({"properties": {"port": {"type": "number"}}}),
        },
        settings={"json.schemas": [{"fileMatch": ["/a.json"], "url": "./schema.json"}]},
        before=[3, 4],
        after=[2, 3, 4],
    ),
    "lua": Case(
        command="lua-language-server",
        language="lua",
        files={"a.lua": "love.run()\nother.run()\n"},
        settings={"Lua.diagnostics.globals": ["love"]},
        before=[1, 2],
        after=[2],
        needs_edit=True,
    ),
    "pylsp": PYLSP,
    "pylsp-zed": replace(
        PYLSP,
        settings={
            "lsp": {"pylsp": {"settings": {"plugins": {"pycodestyle": {"maxLineLength": 30}}}}}
        },
        settings_file=ZED,
    ),
    "pyright": PYRIGHT,
    "ruff": RUFF,
    "ruff-zed": replace(
        RUFF,
        settings={"lsp": {"ruff": {"initialization_options": {"settings": {"lineLength": 30}}}}},
        settings_file=ZED,
    ),
    "rust-analyzer": Case(
        command="rust-analyzer",
        language="rust",
        files={
            "src/lib.rs": '#[cfg(feature = "extra")] mod a {}\n#[cfg(any())] mod b {}\n',
            "Cargo.toml": '[package]\nname = "demo"\nedition = "2021"\n[features]\nextra = []\n',
        },
        settings={"rust-analyzer.cargo.features": ["extra"]},
        before=[1, 2],
        after=[2],
        editors_options={
            "cargo": {"sysroot": None},
            "checkOnSave": False,
            # The end of priming cancels the diagnostics under way, and they stay empty until an
            # edit. That race is the server's own: it loses them without strata too.
            "cachePriming": {"enable": False},
        },
    ),
    "taplo": Case(
        command="taplo lsp stdio",
        language="toml",
        files={"a.toml": "a=1\nlong=2\n"},
        settings={"evenBetterToml.formatter.alignEntries": True},
        look=Window.formatted,
        before="a = 1\nlong = 2\n",
        after="a    = 1\nlong = 2\n",
        editors_settings={"evenBetterToml": {"schema": {"enabled": False, "catalogs": []}}},
    ),
    "ty": TY,
    "ty-zed": replace(
        TY,
        settings={"lsp": {"ty": {"settings": {"inlayHints": {"variableTypes": False}}}}},
        settings_file=ZED,
    ),
    "typescript": TYPESCRIPT,
    "typescript-format": replace(
        TYPESCRIPT,
        files={"a.ts": "let a=1\n"},
        settings={"typescript.format.semicolons": "insert"},
        look=Window.formatted,
        before="let a = 1\n",
        after="let a = 1;\n",
    ),
    "vtsls": replace(
        TYPESCRIPT,
        command="vtsls --stdio",
        editors_options={},
        editors_settings={"typescript": {"disableAutomaticTypeAcquisition": True}},
    ),
    "yaml": Case(
        command="yaml-language-server --stdio",
        language="yaml",
        files={"a.yaml": "a: !Ref x\nb: !Other y\n"},
        settings={"yaml.customTags": ["!Ref"]},
        before=[1, 2],
        after=[2],
        editors_settings={
            "yaml": {"schemaStore": {"enable": False}, "kubernetesCRDStore": {"enable": False}}
        },
    ),
}
