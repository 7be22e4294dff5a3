// Moves an open document to another encoding without disturbing its text or its cursors.

import { open } from "node:fs/promises";
import { Range, WorkspaceEdit, window, workspace } from "vscode";
import type { TextDocument } from "vscode";

/** Reads a clean document's file again, in `encoding`. */
export async function reopen(document: TextDocument, encoding: string): Promise<void> {
  const restoreCursors = rememberCursors(document);
  await workspace.openTextDocument(document.uri, { encoding });
  restoreCursors();
}

/**
 * Replaces a clean document's file with `bytes`, its text in `encoding`. VS Code's watcher may load
 * them in the old encoding, as `misread`, before the new one is set. If somebody types into that
 * garbled text, this puts the saved text back and resolves to "undone".
 */
export async function rewrite(
  document: TextDocument,
  { bytes, encoding, misread }: { bytes: Uint8Array; encoding: string; misread: string },
): Promise<"done" | "undone"> {
  const { uri, version } = document;
  const text = document.getText();
  const restoreCursors = rememberCursors(document);
  const seen = { garbled: false };
  const watching = workspace.onDidChangeTextDocument((event) => {
    if (event.document !== document) return;
    const now = document.getText();
    // The file is empty for an instant.
    if ([text, misread, ""].includes(now)) seen.garbled = now !== text;
  });
  try {
    return await writeThen(uri.fsPath, bytes, async () => {
      await switchUnlessEdited(document, encoding);
      const undo = seen.garbled && document.isDirty;
      if (undo) await replaceText(document, text);
      if (document.version !== version && document.getText() === text) restoreCursors();
      return undo ? "undone" : "done";
    });
  } finally {
    watching.dispose();
  }
}

/** `workspace.fs` would wait for the disk before `next`, and give the watcher all that time. */
async function writeThen<T>(path: string, bytes: Uint8Array, next: () => Promise<T>): Promise<T> {
  const file = await open(path, "w");
  try {
    await file.writeFile(bytes);
    const [result] = await Promise.all([next(), file.datasync()]);
    return result;
  } finally {
    await file.close();
  }
}

/** VS Code refuses to switch a modified document. */
async function switchUnlessEdited(document: TextDocument, encoding: string): Promise<void> {
  try {
    if (!document.isClosed) await workspace.openTextDocument(document.uri, { encoding });
  } catch (error) {
    if (!document.isDirty) throw error;
  }
}

async function replaceText(document: TextDocument, text: string): Promise<void> {
  // VS Code refuses an edit that a further keystroke has overtaken.
  for (let tries = 0; tries < 10; tries++) {
    const edit = new WorkspaceEdit();
    edit.replace(document.uri, new Range(0, 0, document.lineCount, 0), text);
    if (await workspace.applyEdit(edit)) return;
  }
  throw new Error("its text is garbled. Close it without saving, and open it again.");
}

/** Reloading throws a cursor to the end of the text that changed. */
function rememberCursors(document: TextDocument): () => void {
  const cursors = window.visibleTextEditors
    .filter((editor) => editor.document === document)
    .map((editor) => ({ editor, selections: editor.selections }));
  return () => {
    for (const { editor, selections } of cursors) editor.selections = selections;
  };
}
