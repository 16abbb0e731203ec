// The causes of a missing answer, as diagnostics that last until the next edit or run.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { locationOf, type Snapshot } from "./places";
import { isServed } from "./programs";

export interface Mark extends lsp.Location {
  message: string;
}

export class Marks implements vscode.Disposable {
  private readonly diagnostics = vscode.languages.createDiagnosticCollection("rulesift why");
  private readonly listener = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0 && (isServed(document) || this.diagnostics.has(document.uri))) {
      this.clear();
    }
  });

  show(marks: Mark[], snapshot: Snapshot): void {
    const entries = marks.map((mark): [vscode.Uri, vscode.Diagnostic[]] => {
      const { uri, range } = locationOf(mark);
      const diagnostic = new vscode.Diagnostic(range, mark.message, vscode.DiagnosticSeverity.Warning);
      return [uri, [Object.assign(diagnostic, { source: "rulesift", code: "why" })]];
    });
    this.clear();
    if (entries.every(([uri]) => snapshot.isCurrent(uri))) {
      this.diagnostics.set(entries);
    }
  }

  clear(): void {
    this.diagnostics.clear();
  }

  dispose(): void {
    vscode.Disposable.from(this.listener, this.diagnostics).dispose();
  }
}
