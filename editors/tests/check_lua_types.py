"""Type-checks the Neovim plugin with emmylua_ls, against Neovim's own annotations.

Usage: check_lua_types.py EMMYLUA_LS VIMRUNTIME
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from harness import EDITORS, until_equal
from lsp_client import Client

WARNING = 2


def diagnose(client, path):
    report = client.request("textDocument/diagnostic", {"textDocument": {"uri": path.as_uri()}})
    return [item for item in report["items"] if item["severity"] <= WARNING]


def problems(server, runtime, root):
    shutil.copytree(EDITORS / "nvim", root, dirs_exist_ok=True)
    config = {
        "runtime": {"version": "LuaJIT", "requirePattern": ["lua/?.lua", "lua/?/init.lua", "?.lua", "?/init.lua"]},
        "workspace": {"library": [f"{runtime}/lua"]},
    }
    (root / ".emmyrc.json").write_text(json.dumps(config))
    # A known error shows that the checker has loaded Neovim's types and is looking.
    canary = root / "canary.lua"
    canary.write_text("vim.api.nvim_buf_get_name('one')\n")

    client = Client([server], root, {"HOME": str(root), "PATH": os.environ["PATH"]})
    try:
        client.initialize({"workspace": {"configuration": True}, "textDocument": {"diagnostic": {}}})
        # Until it has read the workspace, it knows no name at all.
        client.open(canary, "lua")
        until_equal(lambda: [item["code"] for item in diagnose(client, canary)], ["param-type-mismatch"])
        for path in sorted(set(root.rglob("*.lua")) - {canary}):
            client.open(path, "lua")
            for item in diagnose(client, path):
                line = item["range"]["start"]["line"] + 1
                yield f"editors/nvim/{path.relative_to(root)}:{line}: {item['code']}: {item['message']}"
    finally:
        client.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        lines = list(problems(*sys.argv[1:], Path(directory).resolve()))
    print("\n".join(lines) or "Lua types: no problems")
    sys.exit(bool(lines))
