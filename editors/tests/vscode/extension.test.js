// The packaged extension, in a real VS Code, against the real daemon.
// One window serves every test; each test has a folder of its own.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { Sandbox } from "./sandbox.js";
import { Server } from "./server.js";
import { eventually } from "./wait.js";
import { Workbench } from "./workbench.js";

const box = new Sandbox();
const server = new Server(box);
const code = new Workbench();
const userConfig = path.join(box.env.STRATA_HOME, "config.json");

/** VS Code's own indentation here, unlike any default. */
const OWN = "Spaces: 7";
/** Shows in the status bar, so a test can tell that a push has arrived. */
const marker = (columns) => ({ "editor.preferredLineLength": columns });
const arrived = (columns) => eventually(code.strata, `strata: ${columns} columns`);
const indent = (size) => ({ "editor.tabLength": size, "editor.tabWidth": size });
const logged = (line) => eventually(() => server.log().includes(line), true);
const daemon = () => JSON.parse(box.strata("status", "--json")).pid;

let ownSettings;

before(async () => {
  // Were this obeyed, no test would pass.
  box.write(".vscode/settings.json", { "strata.path": box.path("impostor") });
  fs.writeFileSync(box.path("impostor"), '#!/bin/sh\ntouch "$0.ran"\n', { mode: 0o755 });
  const url = await server.start({
    "editor.tabSize": 7,
    "[go]": { "editor.tabSize": 5, "editor.insertSpaces": false },
    "strata.trace.server": "messages",
  });
  ownSettings = [server.userSettings, ".vscode/settings.json"].map((file) => [file, box.read(file)]);
  await code.launch(url, { viewport: { width: 1400, height: 800 } });
});

afterEach(async () => {
  await code.press("Escape");
  if (await code.dirty()) await code.command("File: Revert File");
  await code.command("View: Close All Editors");
  await code.command("Notifications: Clear All Notifications");
});

after(async () => {
  await code.close();
  await server.stop();
  box.dispose();
});

/** Writes a file with `settings` beside it, opens it, and returns a way to change them. */
async function open(name, content, settings) {
  const configure = (next) => box.write(path.join(path.dirname(name), ".strata.json"), next);
  configure(settings);
  box.write(name, content);
  await code.open(box.path(name));
  return configure;
}

async function saved(name, bytes) {
  await code.press("Control+s");
  await eventually(() => box.read(name, "latin1"), Buffer.from(bytes).toString("latin1"));
  await eventually(code.dirty, false);
}

test("indentation applies at open, follows a save, and returns to VS Code's own", async () => {
  const configure = await open("indent/a.txt", "a\n", { ...indent(3), "editor.softTabs": true });
  await eventually(code.indentation, "Spaces: 3");
  await code.press("Control+End", "Tab", "b");

  configure({ ...indent(5), "editor.softTabs": false });
  await eventually(code.indentation, "Tab Size: 5");
  await code.press("Tab", "c");

  configure({ "editor.tabLength": 2, "editor.softTabs": true });
  await eventually(code.indentation, "Spaces: 2 (Tab Size: 7)");

  box.remove("indent/.strata.json");
  await eventually(code.indentation, OWN);
  await saved("indent/a.txt", "a\n   b\tc");
});

test("detected indentation loses to a setting, and returns after it", async () => {
  const configure = await open("detect/a.txt", "a\n  b\n    c\n  d\n", marker(60));
  await arrived(60);
  assert.equal(await code.indentation(), "Spaces: 2");
  configure(indent(4));
  await eventually(code.indentation, "Spaces: 4");
  configure({});
  await eventually(code.indentation, "Spaces: 2");
});

test("a background tab catches up when it is shown", async () => {
  const configure = await open("tabs/a.txt", "a\n", { ...indent(3), ...marker(30) });
  await arrived(30);
  await code.press("Control+k", "Enter");
  await open("tabs/b.txt", "b\n", { ...indent(3), ...marker(30) });
  configure({ ...indent(6), ...marker(40) });
  await arrived(40);
  await code.open(box.path("tabs/a.txt"));
  await eventually(code.indentation, "Spaces: 6");
  await eventually(code.rulers, [40]);
});

test("settings follow a change of language, and beat that language's defaults", async () => {
  const plain = { ...indent(3), "editor.softTabs": true };
  const configure = await open("language/a.txt", "a\n", { "*": plain, ".source.go": marker(99) });
  await eventually(code.indentation, "Spaces: 3");
  await code.command("Change Language Mode");
  await code.pick("Go");
  await arrived(99);
  await eventually(code.indentation, "Spaces: 3");
  configure({});
  await eventually(code.indentation, "Tab Size: 5");
});

test("settings outlast a change to VS Code's own", async () => {
  const configure = await open("own/a.txt", "a\n", indent(3));
  await eventually(code.indentation, "Spaces: 3");
  box.write(server.machineSettings, { "editor.tabSize": 9, "editor.rulers": [10] });
  await code.page.locator(".view-ruler").waitFor();
  await eventually(code.indentation, "Spaces: 3");
  configure({});
  await eventually(code.indentation, "Spaces: 9");
  box.write(server.machineSettings, {});
  await eventually(code.indentation, OWN);
});

test("an untitled document gets the workspace folder's settings", async () => {
  await code.command("File: New Untitled Text File");
  await eventually(code.indentation, OWN);
  box.write(".strata.json", indent(3));
  await eventually(code.indentation, "Spaces: 3");
  box.remove(".strata.json");
  await eventually(code.indentation, OWN);
});

test("rulers are drawn, grow with the text, and go", async () => {
  const settings = { ...marker(60), "wrap-guide.columns": [20, 90] };
  const configure = await open("rulers/a.txt", "a line of text to measure\n", settings);
  await eventually(code.rulers, [20, 60, 90]);
  await code.press("Control+End", "Enter", "Enter");
  await eventually(async () => (await code.lines()).length, 4);
  assert.deepEqual(await code.rulers(), [20, 60, 90]);
  configure({});
  await eventually(code.rulers, []);
});

test("wrapping turns on and off", async () => {
  const wrapped = async () => (await code.lines()).length > 1;
  const configure = await open("wrap/a.txt", "word ".repeat(100), { "editor.softWrap": true });
  await eventually(wrapped, true);
  configure({});
  await eventually(wrapped, false);

  box.write(server.machineSettings, { "editor.wordWrap": "on" });
  await eventually(wrapped, true);
  configure({ "editor.softWrap": false });
  await eventually(wrapped, false);
  configure({});
  await eventually(wrapped, true);
  box.write(server.machineSettings, {});
  await eventually(wrapped, false);
});

const FIXES = {
  "whitespace.removeTrailingWhitespace": true,
  "whitespace.ensureSingleTrailingNewline": true,
  "line-ending-selector.defaultLineEnding": "CRLF",
};

test("opening changes nothing; saving trims, ends the file and sets line ends", async () => {
  const text = "one 😀  \ntwo\t\nthree";
  await open("save/a.txt", text, { ...FIXES, ...marker(61) });
  await arrived(61);
  assert.equal(await code.dirty(), false);
  assert.equal(box.read("save/a.txt"), text);
  await code.type("x");
  await saved("save/a.txt", "xone 😀\r\ntwo\r\nthree\r\n");
});

test("a save leaves alone what no file sets", async () => {
  await open("untouched/a.txt", "one  \r\ntwo", marker(62));
  await arrived(62);
  await code.type("x");
  await saved("untouched/a.txt", "xone  \r\ntwo");
});

test("auto save keeps the space at the cursor", async () => {
  await open("auto/a.txt", "one\ntwo  \n", { ...FIXES, ...marker(63) });
  await arrived(63);
  await code.press("End", "Space");
  box.write(server.machineSettings, { "files.autoSave": "afterDelay", "files.autoSaveDelay": 50 });
  await eventually(() => box.read("auto/a.txt"), "one \r\ntwo\r\n");
  box.write(server.machineSettings, { "editor.tabSize": 9 });
  await eventually(code.indentation, "Spaces: 9");
  box.write(server.machineSettings, {});
  await eventually(code.indentation, OWN);
});

const latin1 = (text) => Buffer.from(text, "latin1");

/** Waits until the window has all that the extension did before it logged `line`. */
async function switched(line, encoding, configure) {
  await logged(line);
  configure({ "core.fileEncoding": encoding, ...marker(46) });
  await arrived(46);
}

test("a Latin-1 file is read and saved as such, unless that would lose text", async () => {
  const configure = await open("latin/a.txt", latin1("café"), { "core.fileEncoding": "iso88591" });
  await switched("Reopened latin/a.txt as iso88591.", "iso88591", configure);
  await eventually(code.lines, ["café"]);
  await eventually(() => code.status("status.editor.selection"), "Ln 1, Col 1");
  assert.equal(await code.dirty(), false);
  await code.type("ü");
  await saved("latin/a.txt", latin1("ücafé"));

  await code.type("日");
  await saved("latin/a.txt", "ü日café");
  await eventually(code.notices, /iso88591 cannot hold/);
  await logged("Converted latin/a.txt to utf8.");
  await eventually(() => code.status("status.editor.encoding"), "UTF-8");
  assert.deepEqual(await code.lines(), ["ü日café"]);
});

for (const [encoding, label, encode] of [
  ["utf8bom", "UTF-8 with BOM", (text) => Buffer.from(`\ufeff${text}`)],
  ["utf16le", "UTF-16 LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["iso88591", "ISO 8859-1", latin1],
]) {
  test(`saving converts UTF-8 to ${encoding}`, async () => {
    const name = `${encoding}/a.txt`;
    const configure = await open(name, "café", { "core.fileEncoding": encoding, ...marker(64) });
    await arrived(64);
    await code.type("x");
    await saved(name, encode("xcafé"));
    await switched(`Converted ${name} to ${encoding}.`, encoding, configure);
    await eventually(() => code.status("status.editor.encoding"), label);
    await code.type("y");
    await saved(name, encode("xycafé"));
  });
}

/** Saves "xcafé" for conversion, and stalls that until VS Code has misread the new bytes. */
async function garble(name) {
  const configure = await open(name, "café", { "core.fileEncoding": "iso88591", ...marker(64) });
  await arrived(64);
  await code.command("Probe: Stall Write");
  await eventually(() => code.status("strata-tests.probe.stalling"), "stalling");
  await code.type("x");
  await saved(name, latin1("xcafé"));
  await eventually(code.lines, ["xcaf\ufffd"]);
  return async () => {
    await code.command("Probe: Resume Write");
    await switched(`Converted ${name} to iso88591.`, "iso88591", configure);
  };
}

test("the cursor stays when VS Code's watcher overtakes a conversion", async () => {
  const resume = await garble("overtaken/a.txt");
  await resume();
  await code.type("y");
  await saved("overtaken/a.txt", latin1("xycafé"));
});

test("a keystroke at that moment does not leave the text garbled", async () => {
  const resume = await garble("garbled/a.txt");
  await code.type("z");
  await resume();
  await eventually(code.notices, /back at the saved text/);
  await code.type("y");
  await saved("garbled/a.txt", latin1("xycafé"));
  await eventually(() => code.status("status.editor.encoding"), "ISO 8859-1");
});

const PYTHON = "width = 1234567890\n# a comment\n";

test("the line length follows the cursor into a comment and out", async () => {
  await open("cursor/a.py", PYTHON, { "*": marker(100), ".source.python .comment": marker(72) });
  await arrived(100);
  await code.press("ArrowDown", "ArrowRight", "ArrowRight");
  await arrived(72);
  await eventually(code.rulers, [72]);
  await code.press("ArrowUp");
  await arrived(100);
  await eventually(code.rulers, [100]);
  await code.press("End");
  await code.type(" # typed");
  await arrived(72);
});

test("without a token selector, cursor moves send nothing", async () => {
  const count = (method) => server.log().split(`'${method}`).length - 1;
  const barrier = async () => {
    const answered = count("strata/scope");
    await code.command("strata: Show Scope at Cursor");
    // The trace has one line for the request and one for its reply.
    await eventually(() => count("strata/scope"), answered + 2);
  };
  const configure = await open("quiet/a.py", PYTHON, marker(65));
  await arrived(65);
  await barrier();
  const moves = count("strata/didMoveCursor");
  await code.press("ArrowDown", "ArrowRight", "ArrowRight");
  await barrier();
  assert.equal(count("strata/didMoveCursor"), moves);

  configure({ ".source.python .comment": marker(72) });
  await arrived(72);
  await eventually(() => count("strata/didMoveCursor") > moves, true);
});

test("Show Scope names the token at the cursor", async () => {
  await open("scope/a.py", PYTHON, {});
  await code.press("ArrowDown", "ArrowRight", "ArrowRight");
  await code.command("strata: Show Scope at Cursor");
  await eventually(code.notices, /^\.source\.python \.comment\.line/);
});

test("Explain Setting lists the candidates and jumps to one", async () => {
  box.write("explain/.editorconfig", "[*]\nindent_size = 8\n");
  await open("explain/a.txt", "a\n", { ...marker(66), "editor.tabLength": 3 });
  await code.command("strata: Explain Setting");
  await eventually(code.title, "Explain a setting");
  await code.pick("editor.tabLength");
  await eventually(code.title, "editor.tabLength = 3");
  const [winner, loser] = await code.rows();
  assert.match(winner, /^3\s*explain\/\.strata\.json:3:\d+\s+winner/);
  assert.match(loser, /^8\s*explain\/\.editorconfig:2:\d+.*\s+overridden/);
  await code.pick("8");
  await eventually(code.tab, ".editorconfig");
  await eventually(() => code.status("status.editor.selection"), /^Ln 2,/);
});

async function set(key, value, target) {
  await code.command("strata: Set Setting");
  await eventually(code.title, "Set a setting");
  await code.pick(key);
  await eventually(code.title, `Set ${key}`);
  await code.answer(value);
  await eventually(code.title, value ? `Set ${key} in` : `Remove ${key} from`);
  await code.pick(target);
}

test("Set Setting writes to the chosen place, and says what overrides or refuses it", async () => {
  const key = "editor.preferredLineLength";
  box.write(userConfig, "{}\n");
  await open("set/a.py", PYTHON, {});

  await set(key, "88", "User settings, python only");
  await arrived(88);
  assert.equal(box.strata("get", key, "--path", "/b.py"), "88");
  assert.equal(box.strata("get", key, "--path", "/b.rs"), "80");

  await set(key, "90", "Folder settings");
  await arrived(90);
  assert.match(box.read(".strata.cson"), /preferredLineLength"?: 90/);

  await set(key, "91", "User settings");
  await eventually(code.notices, /\.strata\.cson:\d+:\d+ overrides it here/);

  await set(key, "92", "This window");
  await arrived(92);
  await set(key, "", "This window");
  await arrived(90);

  await set(key, "wide", "Folder settings");
  await eventually(code.notices, /strata: .*takes a whole number, found "wide"/);

  await set("my.greeting", "hello there", "Folder settings");
  await eventually(() => box.strata("get", "my.greeting"), '"hello there"');

  box.remove(".strata.cson");
  box.remove(userConfig);
  await eventually(code.strata, "strata");
});

test("a broken settings file is announced, and its last good values stay", async () => {
  const configure = await open("broken/a.txt", "a\n", indent(3));
  await eventually(code.indentation, "Spaces: 3");
  configure('{\n  "editor.tabLength": }\n');
  await eventually(code.notices, /broken\/\.strata\.json:2:\d+: \w/);
  await eventually(() => code.status("status.problems"), /^1\s/);
  assert.equal(await code.indentation(), "Spaces: 3");
  await code.clickNotice("Open File");
  await eventually(code.tab, ".strata.json");
  configure(indent(4));
  await eventually(() => code.status("status.problems"), /^0\s/);
});

test("an Atom snippet expands, and word suggestions still work", async () => {
  const snippet = { prefix: "greet", body: "print(${1:name})" };
  const snippets = path.join(box.env.STRATA_HOME, "snippets.json");
  const suggestions = async () => (await code.texts(".suggest-widget .label-name")).join();
  box.write(snippets, { ".source.python": { greeting: snippet } });
  await open("snippet/a.py", "wombat = 1\n", marker(67));
  await arrived(67);
  await code.press("Control+End", "g", "r", "e", "Control+Space");
  await eventually(suggestions, "greet");
  await code.press("Tab");
  await eventually(code.lines, ["wombat = 1", "print(name)"]);
  await code.press("w", "o", "m", "Control+Space");
  await eventually(suggestions, "wombat");
  await code.press("Tab");
  await eventually(code.lines, ["wombat = 1", "print(wombat)"]);
  box.remove(snippets);
});

test("documents, the cursor and other extensions' observers survive a killed daemon", async () => {
  const answers = () => code.status("strata-tests.probe.answers");
  const level = (n) => ({
    "*": { "probe.level": n, ...indent(n) },
    ".source.python .comment": marker(70 + n),
  });
  const configure = await open("restart/a.py", PYTHON, level(2));
  await code.press("ArrowDown", "ArrowRight", "ArrowRight");
  await code.command("Probe: Start");
  await eventually(answers, "get:2 unset:null saw:2");
  configure(level(3));
  await eventually(answers, "get:2 unset:null saw:2 saw:3");

  const killed = daemon();
  process.kill(killed, "SIGKILL");
  await eventually(() => daemon() !== killed, true);
  await arrived(73);
  configure(level(4));
  await eventually(code.indentation, "Spaces: 4");
  await arrived(74);
  await eventually(answers, "get:2 unset:null saw:2 saw:3 saw:4");

  await code.command("Probe: Stop");
  await eventually(answers, /stopped$/);
  configure(level(5));
  await arrived(75);
  assert.equal(await answers(), "get:2 unset:null saw:2 saw:3 saw:4 stopped");
  assert.equal(await code.notices(), "");
});

test("Reconnect starts afresh, without this window's values", async () => {
  const configure = await open("afresh/a.txt", "a\n", marker(51));
  await set("editor.preferredLineLength", "52", "This window");
  await arrived(52);
  await code.command("strata: Reconnect");
  await arrived(51);
  configure(marker(53));
  await arrived(53);
  assert.equal(await code.notices(), "");
});

test("a missing binary is reported once, and strata.path mends it", async () => {
  await open("missing/a.txt", "a\n", marker(68));
  await arrived(68);
  box.remove(box.link);
  await code.command("strata: Reconnect");
  await eventually(code.strata, "strata: off");
  await eventually(code.notices, /^strata: cannot run "strata" \(not found\)[^\n]*$/);
  await code.type("x");
  await saved("missing/a.txt", "xa\n");

  fs.symlinkSync(box.binary, path.join(box.env.HOME, "my strata"));
  box.write(server.machineSettings, { "strata.path": "~/my strata" });
  await arrived(68);
});

test("the workspace's strata.path never ran, and VS Code's settings were never written", () => {
  assert.equal(fs.existsSync(box.path("impostor.ran")), false);
  for (const [file, text] of ownSettings) assert.equal(box.read(file), text);
});
