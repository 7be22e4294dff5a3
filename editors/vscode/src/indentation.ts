// Sets a document's indentation, and gives VS Code's own back when no file sets it any more.

import { workspace } from "vscode";
import type { TextDocument, TextEditor, TextEditorOptions } from "vscode";
import type { Options } from "./protocol";

const FIELDS = ["insertSpaces", "indentSize", "tabSize"] as const;
type Indentation = Pick<TextEditorOptions, (typeof FIELDS)[number]>;

/** When one of these changes for a document, VS Code works out its indentation afresh. */
const RESETTING = [...FIELDS, "detectIndentation", "trimAutoWhitespace", "bracketPairColorization"];

interface Override {
  own: Indentation;
  applied: Indentation;
  configured: string;
}

const overrides = new WeakMap<TextDocument, Override>();

function configured(document: TextDocument): string {
  const editor = workspace.getConfiguration("editor", document);
  return JSON.stringify(RESETTING.map((key) => editor.get(key)));
}

/** Call after a change of VS Code's settings or of the document's language. */
export function noticeReset(document: TextDocument): void {
  const override = overrides.get(document);
  if (override && override.configured !== configured(document)) overrides.delete(document);
}

export function applyIndentation(editor: TextEditor, options: Options): void {
  const { document } = editor;
  const { indentStyle, indentSize, tabWidth } = options;
  const wanted: Indentation = {
    insertSpaces: indentStyle && indentStyle === "space",
    indentSize,
    tabSize: tabWidth ?? (indentStyle === "space" ? undefined : indentSize),
  };
  const { own, applied } = overrides.get(document) ?? { own: { ...editor.options }, applied: {} };

  // Only what changed is written, so a choice made in the status bar lasts until then.
  const changed = FIELDS.filter((field) => wanted[field] !== applied[field]);
  if (changed.length === 0) return;
  editor.options = Object.fromEntries(changed.map((field) => [field, wanted[field] ?? own[field]]));

  if (FIELDS.every((field) => wanted[field] === undefined)) overrides.delete(document);
  else overrides.set(document, { own, applied: wanted, configured: configured(document) });
}
