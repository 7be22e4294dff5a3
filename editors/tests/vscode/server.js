// Runs code-server in a sandbox, with the packaged extension installed.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { required } from "./sandbox.js";
import { eventually } from "./wait.js";

const VSIX = path.join(import.meta.dirname, "../../vscode/strata.vsix");
const PROBE = path.join(import.meta.dirname, "probe");

/** Keeps pop-ups and helpers from taking the keys that tests type. */
const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: "off", comments: "off", strings: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.accessibilitySupport": "off",
  "files.autoSave": "off",
};

/** `--disable-telemetry` reaches only the server, not the window or its extensions. */
const OFFLINE = {
  "telemetry.telemetryLevel": "off",
  "workbench.enableExperiments": false,
  "extensions.autoCheckUpdates": false,
  "npm.fetchOnlinePackageInfo": false,
  "remote.autoForwardPorts": false,
};

export class Server {
  constructor(sandbox) {
    this.sandbox = sandbox;
    this.data = path.join(sandbox.root, "vscode");
    this.userSettings = path.join(this.data, "User/settings.json");
    /** Where the Settings editor keeps machine settings, such as `strata.path`. */
    this.machineSettings = path.join(this.data, "Machine/settings.json");
  }

  /** Resolves to the address of the project. */
  async start(settings) {
    const { sandbox, data } = this;
    sandbox.write(this.userSettings, { ...QUIET, ...OFFLINE, ...settings });
    sandbox.write(this.machineSettings, {});
    fs.cpSync(PROBE, path.join(data, "extensions/probe"), { recursive: true });

    // Without VSCODE_CLI, extensions get a login shell's PATH instead of the sandbox's.
    const env = { ...sandbox.env, EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1" };
    const args = [path.join(required("CODE_SERVER"), "out/node/entry.js"), "--user-data-dir", data];
    args.push("--extensions-dir", path.join(data, "extensions"));
    args.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
    execFileSync(process.execPath, [...args, "--install-extension", VSIX], { env, stdio: "pipe" });

    args.push("--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-workspace-trust");
    // Its own process group, so that the extension host ends with it.
    this.process = spawn(process.execPath, args, { env, detached: true });
    this.exited = once(this.process, "exit");
    let output = "";
    this.process.stdout.on("data", (text) => (output += text));
    this.process.stderr.on("data", (text) => (output += text));

    const listening = /listening on (http:\S+)/;
    await eventually(() => output, listening);
    return `${listening.exec(output)[1]}?folder=${encodeURIComponent(sandbox.project)}`;
  }

  /** The text of the extension's output channel. */
  log() {
    const logs = path.join(this.data, "logs");
    return fs
      .readdirSync(logs, { recursive: true })
      .filter((name) => name.endsWith("-strata.log"))
      .map((name) => fs.readFileSync(path.join(logs, name), "utf8"))
      .join("");
  }

  async stop() {
    if (this.process?.exitCode !== null) return;
    process.kill(-this.process.pid, "SIGKILL");
    await this.exited;
  }
}
