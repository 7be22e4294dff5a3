// Draws the line length and the rulers. VS Code's own rulers can be set only in its settings
// files, so these are the background of a decoration that covers the document.

import { DecorationRangeBehavior, Range, window } from "vscode";
import type { TextEditor, TextEditorDecorationType } from "vscode";
import type { Options } from "./protocol";

const COLOR = "var(--vscode-editorRuler-foreground)";

export class Rulers {
  private readonly drawn = new Map<TextEditor, { css: string; type: TextEditorDecorationType }>();

  draw(editor: TextEditor, { lineLength, rulers = [] }: Options): void {
    const css = [...new Set([lineLength, ...rulers])]
      .filter((column): column is number => Number.isSafeInteger(column))
      .map((column) => `linear-gradient(${COLOR}, ${COLOR}) ${column}ch 0 / 1px 100% no-repeat`)
      .join(", ");
    if (css === this.drawn.get(editor)?.css) return;
    this.erase(editor);
    if (!css) return;

    const type = window.createTextEditorDecorationType({
      isWholeLine: true,
      rangeBehavior: DecorationRangeBehavior.OpenOpen,
      // Decorations have no `background` property, but VS Code passes this text on as CSS.
      backgroundColor: `transparent; background: ${css}`,
    });
    editor.setDecorations(type, [new Range(0, 0, editor.document.lineCount, 0)]);
    this.drawn.set(editor, { css, type });
  }

  /** A hidden editor never returns: showing its document again makes a new one. */
  forgetHidden(): void {
    for (const editor of this.drawn.keys()) {
      if (!window.visibleTextEditors.includes(editor)) this.erase(editor);
    }
  }

  dispose(): void {
    for (const editor of this.drawn.keys()) this.erase(editor);
  }

  private erase(editor: TextEditor): void {
    this.drawn.get(editor)?.type.dispose();
    this.drawn.delete(editor);
  }
}
