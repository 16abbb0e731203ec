// The last profile: each rule's cost beside it, until that rule is edited.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { locationOf, moved, type Snapshot } from "./places";

interface Cost extends lsp.Location {
  count: number;
  seconds: number | null;
}

export interface Profile {
  total: number;
  /** What is counted, in the singular. */
  unit: string;
  /** The costliest first. */
  rules: Cost[];
  growing: lsp.Location | null;
  predicates: Record<string, number>;
}

type Weights = Pick<Profile, "total" | "predicates">;

interface Figure {
  range: vscode.Range;
  count: number;
  text: string;
  kind: "plain" | "costliest" | "growing";
}

export class Figures implements vscode.Disposable {
  /** By URI. Each file of the profile has an entry, and so has the one that was profiled. */
  private readonly files = new Map<string, Figure[]>();
  private weights: Weights | undefined;
  private snapshot: Snapshot | undefined;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly styles = {
    plain: style("descriptionForeground"),
    costliest: style("editorWarning.foreground", "rulesift.costliestBackground"),
    growing: style("editorError.foreground", "rulesift.growingBackground"),
  };
  private readonly listeners = [
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.files.delete(uri.toString())),
    vscode.workspace.onDidOpenTextDocument(
      ({ uri }) =>
        this.files.has(uri.toString()) && !this.snapshot?.isCurrent(uri) && this.files.delete(uri.toString()),
    ),
  ];

  show(program: vscode.Uri, profile: Profile, snapshot: Snapshot): void {
    this.files.clear();
    this.files.set(program.toString(), []);
    for (const { uri, ...figure } of figuresOf(profile)) {
      const figures = this.files.get(uri.toString()) ?? [];
      figures.push(figure);
      this.files.set(uri.toString(), figures);
    }
    const outdated = [...this.files.keys()].filter((uri) => !snapshot.isCurrent(vscode.Uri.parse(uri)));
    outdated.forEach((uri) => this.files.delete(uri));
    this.snapshot = snapshot;
    this.weigh(outdated.length === 0 ? { total: profile.total, predicates: profile.predicates } : undefined);
    this.draw();
  }

  clear(): void {
    this.files.clear();
    this.weigh(undefined);
    this.draw();
  }

  /** The cost of each predicate, if this file was profiled and no rule with a figure has changed since. */
  weightsFor(uri: vscode.Uri): Weights | undefined {
    return this.files.has(uri.toString()) ? this.weights : undefined;
  }

  /** The count of the rule that holds this place. */
  countAt({ uri, range }: vscode.Location): number | undefined {
    return this.files.get(uri.toString())?.find((figure) => figure.range.contains(range))?.count;
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners, ...Object.values(this.styles), this.changed).dispose();
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const before = this.files.get(document.uri.toString());
    if (!before) {
      return;
    }
    let figures = before;
    for (const change of contentChanges) {
      figures = figures.flatMap((figure) => {
        const range = moved(figure.range, change);
        return range ? [{ ...figure, range }] : [];
      });
    }
    this.files.set(document.uri.toString(), figures);
    if (figures.length < before.length) {
      this.weigh(undefined);
    }
    this.draw();
  }

  private weigh(weights: Weights | undefined): void {
    this.weights = weights;
    this.changed.fire();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const figures = this.files.get(editor.document.uri.toString()) ?? [];
      for (const [kind, type] of Object.entries(this.styles)) {
        const decorations = figures
          .filter((figure) => figure.kind === kind)
          .map(({ range, text }) => ({ range, renderOptions: { after: { contentText: text } } }));
        editor.setDecorations(type, decorations);
      }
    }
  }
}

function figuresOf({ rules, growing, total, unit }: Profile): (Figure & { uri: vscode.Uri })[] {
  const grows = growing && locationOf(growing);
  const figures = rules.map((rule, index): Figure & { uri: vscode.Uri } => {
    const { uri, range } = locationOf(rule);
    const isGrowing = grows?.uri.toString() === uri.toString() && grows.range.isEqual(range);
    const kind = isGrowing ? "growing" : index === 0 ? "costliest" : "plain";
    const count = rule.count.toLocaleString("en-US");
    const percent = (100 * rule.count) / Math.max(total, 1);
    const parts = [
      kind === "plain" ? count : `${count} ${unit}${rule.count === 1 ? "" : "s"}`,
      percent > 0 && percent < 1 ? "<1%" : `${Math.round(percent)}%`,
      rule.seconds !== null && rule.seconds >= 0.01 && `${rule.seconds.toFixed(2)} s`,
      index === 0 && "costliest",
      isGrowing && "growing",
    ];
    return { uri, range, kind, count: rule.count, text: parts.filter(Boolean).join(" · ") };
  });
  // An engine may tell no counts of an unfinished run.
  if (grows && !figures.some(({ kind }) => kind === "growing")) {
    figures.push({ uri: grows.uri, range: grows.range, kind: "growing", count: 0, text: "growing" });
  }
  return figures;
}

function style(colour: string, background?: string): vscode.TextEditorDecorationType {
  const color = new vscode.ThemeColor(colour);
  return vscode.window.createTextEditorDecorationType({
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    after: { color, margin: "0 1ch 0 2ch", fontStyle: "italic", fontWeight: background && "bold" },
    ...(background && { backgroundColor: new vscode.ThemeColor(background), overviewRulerColor: color }),
  });
}
