// The "strata" output channel, for events and failures that need no answer from the user.

import { window } from "vscode";

export const log = window.createOutputChannel("strata");

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function logError(error: unknown): void {
  log.appendLine(describe(error));
}
