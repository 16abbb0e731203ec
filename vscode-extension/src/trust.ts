import * as vscode from "vscode";

export function requireTrust(): void {
  if (!vscode.workspace.isTrusted) {
    throw new Error("A program can run scripts, so no engine runs until you trust this workspace.");
  }
}
