// Places in an engine's result, and whether they still fit the text.

import { statSync } from "node:fs";
import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";

export function locationOf({ uri, range: { start, end } }: lsp.Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

/** The state of the files as an engine starts. The user may go on typing while it runs. */
export class Snapshot {
  private readonly time = Date.now();
  private readonly versions = new Map(vscode.workspace.textDocuments.map((it) => [it, it.version]));

  isCurrent(uri: vscode.Uri): boolean {
    const isMeant = (it: vscode.TextDocument): boolean => it.uri.toString() === uri.toString();
    const known = [...this.versions.keys()].find(isMeant);
    if (known) {
      return known.version === this.versions.get(known) && !(known.isClosed && known.isDirty);
    }
    const written = statSync(uri.fsPath, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    return written <= this.time && !vscode.workspace.textDocuments.find(isMeant)?.isDirty;
  }
}

/** Where `range` is after a change, unless the change is inside it. */
export function moved(
  range: vscode.Range,
  change: vscode.TextDocumentContentChangeEvent,
): vscode.Range | undefined {
  const { start, end } = change.range;
  if (start.isAfterOrEqual(range.end)) {
    return range;
  }
  // Text that is typed directly before a rule, such as `%` or a letter, changes that rule.
  if (end.isAfter(range.start) || (end.isEqual(range.start) && /\S$/.test(change.text))) {
    return undefined;
  }
  const lines = change.text.split("\n");
  const newEnd = (lines.length === 1 ? start.character : 0) + (lines.at(-1)?.length ?? 0);
  const down = start.line + lines.length - 1 - end.line;
  const shift = (at: vscode.Position): vscode.Position =>
    at.translate(down, at.line === end.line ? newEnd - end.character : 0);
  return new vscode.Range(shift(range.start), shift(range.end));
}
