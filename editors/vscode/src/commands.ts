// The Command Palette's entries.

import { existsSync } from "node:fs";
import { Disposable, Selection, Uri, commands, window, workspace } from "vscode";
import type { QuickPickItem } from "vscode";
import type { Connection } from "./connection";
import { cursorOf } from "./cursor";
import type { Documents } from "./documents";
import { pickKey } from "./keys";
import { describe } from "./log";
import { withoutLinks } from "./problems";
import { loadProject } from "./project";
import * as protocol from "./protocol";

/** A line in the list that explains a setting. Choosing it goes to its origin. */
type CandidateItem = QuickPickItem & { origin: protocol.Origin };

/** A line in the list of places that a setting can be written to. */
type TargetItem = QuickPickItem & Pick<protocol.Edit, "target" | "selector">;

export function registerCommands(connection: Connection, documents: Documents): Disposable {
  function register(name: string, run: (connection: Connection) => Promise<void>): Disposable {
    return commands.registerCommand(name, () => run(connection).catch(showFailure));
  }

  return Disposable.from(
    register("strata.explainSetting", explainSetting),
    register("strata.setSetting", setSetting),
    register("strata.showScope", showScope),
    commands.registerCommand("strata.loadProject", (file?: Uri | null) =>
      loadProject(connection, file).catch(showFailure),
    ),
    commands.registerCommand("strata.reconnect", () => connection.connect()),
    commands.registerTextEditorCommand("strata.toggle", (editor) => {
      documents.toggle(editor.document);
    }),
  );
}

function showFailure(error: unknown): void {
  void window.showErrorMessage(withoutLinks(`strata: ${describe(error)}`));
}

/** The cursor, or with no editor the first workspace folder. */
function currentQuery(): protocol.Query {
  const editor = window.activeTextEditor;
  if (editor) return cursorOf(editor);
  return { uri: workspace.workspaceFolders?.[0]?.uri.toString() };
}

function describeOrigin({ layer, uri, range }: protocol.Origin): string {
  if (!uri) return layer === "client" ? "this window" : layer;

  const file = workspace.asRelativePath(Uri.parse(uri));
  return range ? `${file}:${range.start.line + 1}:${range.start.character + 1}` : file;
}

function candidateItem({ value, origin, status, reason }: protocol.Candidate): CandidateItem {
  return {
    label: JSON.stringify(value),
    description: [describeOrigin(origin), origin.selector].filter(Boolean).join("  "),
    detail: reason ? `${status}: ${reason}` : status,
    origin,
  };
}

async function goToOrigin({ uri, range }: protocol.Origin): Promise<void> {
  if (!uri) return;

  const { line, character } = range?.start ?? { line: 0, character: 0 };
  const selection = new Selection(line, character, line, character);
  await window.showTextDocument(Uri.parse(uri), { selection });
}

async function explainSetting(connection: Connection): Promise<void> {
  const query = currentQuery();
  const key = await pickKey(connection, query, "Explain a setting");
  if (!key) return;

  const { value, candidates } = await connection.request(protocol.explain, { ...query, key });
  if (candidates.length === 0) {
    void window.showInformationMessage(withoutLinks(`strata: ${key} is not set.`));
    return;
  }

  const picked = await window.showQuickPick(candidates.map(candidateItem), {
    title: `${key} = ${JSON.stringify(value)}`,
    placeHolder: "Strongest first. Choose one to go to it.",
    matchOnDescription: true,
  });
  if (picked) await goToOrigin(picked.origin);
}

async function setSetting(connection: Connection): Promise<void> {
  const query = currentQuery();
  const key = await pickKey(connection, query, "Set a setting");
  if (!key) return;

  const current = await connection.request(protocol.get, { ...query, key });
  const text = await window.showInputBox({
    title: `Set ${key}`,
    prompt: "JSON, or else a string. Leave it empty to remove the setting.",
    value: current.value === null ? "" : JSON.stringify(current.value),
  });
  if (text === undefined) return;

  const picked = await window.showQuickPick(targetItems(connection, query), {
    title: text ? `Set ${key} in` : `Remove ${key} from`,
  });
  if (!picked) return;

  const edit = { key, target: picked.target, selector: picked.selector, uri: query.uri };
  const { shadowedBy } = text
    ? await connection.changeState(protocol.set, { ...edit, value: parseValue(text) })
    : await connection.changeState(protocol.unset, edit);
  if (shadowedBy) {
    const where = describeOrigin(shadowedBy);
    const message = text
      ? `strata: ${key} is written, but ${where} overrides it here.`
      : `strata: ${key} is removed, but ${where} sets it here.`;
    void window.showWarningMessage(withoutLinks(message));
  }
}

/** The settings file of the workspace folder that holds `uri`, if one does. */
function folderTarget(uri: string | undefined): TargetItem | undefined {
  if (!uri) return undefined;
  const folder = workspace.getWorkspaceFolder(Uri.parse(uri));
  if (!folder) return undefined;

  const json = Uri.joinPath(folder.uri, ".strata.json");
  const file = existsSync(json.fsPath) ? json : Uri.joinPath(folder.uri, ".strata.cson");
  const description = workspace.asRelativePath(file);
  return { label: "Folder settings", description, target: file.toString() };
}

/** Each place to write to, followed by the same place for the active language only. */
async function targetItems(connection: Connection, { uri }: protocol.Query): Promise<TargetItem[]> {
  const targets: TargetItem[] = [{ label: "User settings", target: "user" }];
  const folder = folderTarget(uri);
  if (folder) targets.push(folder);
  targets.push({ label: "This window", description: "not saved", target: "client" });

  const language = window.activeTextEditor?.document.languageId;
  if (!language) return targets;
  const { scope } = await connection.request(protocol.scope, { uri });
  const rootScope = scope[0];
  if (!rootScope) return targets;

  const selector = `.${rootScope.replace(/[^\w.-]/g, "\\$&")}`;
  const items: TargetItem[] = [];
  for (const target of targets) {
    items.push(target, { ...target, label: `${target.label}, ${language} only`, selector });
  }
  return items;
}

/** Text that is not JSON is a string. */
function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

async function showScope(connection: Connection): Promise<void> {
  if (!window.activeTextEditor) throw new Error("open a file to see the scope at its cursor.");

  const { scope } = await connection.request(protocol.scope, currentQuery());
  void window.showInformationMessage(withoutLinks(scope.map((name) => `.${name}`).join(" ")));
}
