// The Command Palette's entries.

import { existsSync } from "node:fs";
import { Disposable, Selection, Uri, commands, window, workspace } from "vscode";
import type { QuickPickItem } from "vscode";
import type { Connection } from "./connection";
import { cursorOf } from "./cursor";
import { pickKey } from "./keys";
import { describe } from "./log";
import { inert } from "./problems";
import * as protocol from "./protocol";

export function registerCommands(connection: Connection): Disposable {
  const register = (name: string, run: (connection: Connection) => Promise<void>) =>
    commands.registerCommand(name, () =>
      run(connection).catch((error: unknown) => {
        void window.showErrorMessage(inert(`strata: ${describe(error)}`));
      }),
    );
  return Disposable.from(
    register("strata.explainSetting", explainSetting),
    register("strata.setSetting", setSetting),
    register("strata.showScope", showScope),
    commands.registerCommand("strata.reconnect", () => connection.connect()),
  );
}

/** The cursor, or with no editor the first workspace folder. */
function here(): protocol.Query {
  const editor = window.activeTextEditor;
  return editor ? cursorOf(editor) : { uri: workspace.workspaceFolders?.[0]?.uri.toString() };
}

function place({ layer, uri, range }: protocol.Origin): string {
  if (!uri) return layer === "client" ? "this window" : layer;
  const file = workspace.asRelativePath(Uri.parse(uri));
  return range ? `${file}:${range.start.line + 1}:${range.start.character + 1}` : file;
}

async function explainSetting(connection: Connection): Promise<void> {
  const query = here();
  const key = await pickKey(connection, query, "Explain a setting");
  if (!key) return;
  const { value, candidates } = await connection.request(protocol.explain, { ...query, key });
  if (candidates.length === 0) {
    void window.showInformationMessage(inert(`strata: ${key} is not set.`));
    return;
  }

  const items = candidates.map(({ value, origin, status, reason }) => ({
    label: JSON.stringify(value),
    description: [place(origin), origin.selector].filter(Boolean).join("  "),
    detail: reason ? `${status}: ${reason}` : status,
    origin,
  }));
  const picked = await window.showQuickPick(items, {
    title: `${key} = ${JSON.stringify(value)}`,
    placeHolder: "Strongest first. Choose one to go to it.",
    matchOnDescription: true,
  });
  if (!picked?.origin.uri) return;
  const { line, character } = picked.origin.range?.start ?? { line: 0, character: 0 };
  const selection = new Selection(line, character, line, character);
  await window.showTextDocument(Uri.parse(picked.origin.uri), { selection });
}

async function setSetting(connection: Connection): Promise<void> {
  const query = here();
  const key = await pickKey(connection, query, "Set a setting");
  if (!key) return;
  const current = await connection.request(protocol.get, { ...query, key });
  const text = await window.showInputBox({
    title: `Set ${key}`,
    prompt: "JSON, or else a string. Leave it empty to remove the setting.",
    value: current.value === null ? "" : JSON.stringify(current.value),
  });
  if (text === undefined) return;
  const where = await window.showQuickPick(targets(connection, query), {
    title: text ? `Set ${key} in` : `Remove ${key} from`,
  });
  if (!where) return;

  const edit = { key, target: where.target, selector: where.selector, uri: query.uri };
  const { shadowedBy } = await (text
    ? connection.request(protocol.set, { ...edit, value: parse(text) })
    : connection.request(protocol.unset, edit));
  if (shadowedBy) {
    const message = `strata: ${key} is written, but ${place(shadowedBy)} overrides it here.`;
    void window.showWarningMessage(inert(message));
  }
}

type Target = QuickPickItem & Pick<protocol.Edit, "target" | "selector">;

async function targets(connection: Connection, { uri }: protocol.Query): Promise<Target[]> {
  const all: Target[] = [{ label: "User settings", target: "user" }];
  const folder = uri && workspace.getWorkspaceFolder(Uri.parse(uri));
  if (folder) {
    const json = Uri.joinPath(folder.uri, ".strata.json");
    const file = existsSync(json.fsPath) ? json : Uri.joinPath(folder.uri, ".strata.cson");
    const description = workspace.asRelativePath(file);
    all.push({ label: "Folder settings", description, target: file.toString() });
  }
  all.push({ label: "This window", description: "not saved", target: "client" });

  const language = window.activeTextEditor?.document.languageId;
  const root = language && (await connection.request(protocol.scope, { uri })).scope[0];
  if (!root) return all;
  const selector = `.${root.replace(/[^\w.-]/g, "\\$&")}`;
  return all.flatMap((plain) => [
    plain,
    { ...plain, label: `${plain.label}, ${language} only`, selector },
  ]);
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

async function showScope(connection: Connection): Promise<void> {
  if (!window.activeTextEditor) throw new Error("open a file to see the scope at its cursor.");
  const { scope } = await connection.request(protocol.scope, here());
  void window.showInformationMessage(inert(scope.map((name) => `.${name}`).join(" ")));
}
