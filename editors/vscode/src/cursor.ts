// Reports the cursor, only in documents for which the daemon asked.

import { Disposable, window, workspace } from "vscode";
import type { TextEditor } from "vscode";
import type { Connection } from "./connection";
import { didMoveCursor } from "./protocol";
import type { Query } from "./protocol";

export function cursorOf(editor: TextEditor): Required<Pick<Query, "uri" | "position">> {
  const { line, character } = editor.selection.active;
  return { uri: editor.document.uri.toString(), position: { line, character } };
}

export function followCursor(connection: Connection): Disposable {
  const followed = new Set<string>();

  function report(editor: TextEditor | undefined): void {
    // With a file in two editors, the one in use decides.
    const active = window.activeTextEditor;
    if (!editor || (editor !== active && editor.document === active?.document)) return;
    const cursor = cursorOf(editor);
    if (followed.has(cursor.uri)) connection.notify(didMoveCursor, cursor);
  }

  return Disposable.from(
    connection.onFollowCursor(({ uri, follow }) => {
      if (follow) followed.add(uri);
      else followed.delete(uri);
      window.visibleTextEditors.forEach(report);
    }),
    connection.onDidChange(() => {
      if (connection.client) window.visibleTextEditors.forEach(report);
      else followed.clear();
    }),
    workspace.onDidCloseTextDocument(({ uri }) => followed.delete(uri.toString())),
    window.onDidChangeActiveTextEditor(report),
    window.onDidChangeTextEditorSelection(({ textEditor }) => report(textEditor)),
  );
}
