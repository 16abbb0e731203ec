// The rewrite in the diff editor. There is one preview at a time.

import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { Engines } from "./engines";
import {
  applyRewrite,
  type Goal,
  listSteps,
  requestRewrite,
  type Rewrite,
  sayNothingToDo,
  titleOf,
} from "./rewrite";
import type { Server } from "./server";

export const PREVIEW_SCHEME = "rulesift-preview";

interface Shown {
  goal: Goal;
  rewrite: Rewrite;
  title: string;
}

export class Preview implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private shown: Shown | undefined;
  private readonly texts = new Map<string, string>();
  private textsMade = 0;
  private readonly listener = vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
    if (closed.some((tab) => this.owns(tab)) && this.tabs().length === 0) {
      this.remember(undefined);
    }
  });

  constructor(
    private readonly server: Server,
    private readonly engines: Engines,
  ) {}

  async show(goal: Goal): Promise<void> {
    const rewrite = await requestRewrite(this.server, goal);
    await this.close();
    if (rewrite.files.length === 0) {
      sayNothingToDo(goal);
      return;
    }
    await this.open(goal, rewrite);
    if (rewrite.steps.length > 0) {
      // VS Code shows only the first line of a notification that has no button.
      void vscode.window.showInformationMessage(listSteps(goal, rewrite.steps), "Dismiss");
    }
  }

  /** Previews the steps of Optimize that make the run faster on the engine. */
  async measure(program: vscode.Uri): Promise<void> {
    const measured = await this.engines.measure(program);
    const goal = { program, optimize: true, without: measured.without };
    if (measured.files.length > 0) {
      const rewrite = await this.unchanged(goal, measured.files);
      if (!rewrite) {
        void this.offerAgain(goal, "Nothing is previewed: the program changed while it was measured.");
        return;
      }
      await this.close();
      await this.open(goal, rewrite);
    }
    const summary = `${measured.summary} ${listSteps(goal, measured.steps)}`.trimEnd();
    void this.engines.tell(vscode.window.showInformationMessage, { ...measured, summary });
  }

  private async open(goal: Goal, rewrite: Rewrite): Promise<void> {
    const { languageId } = await vscode.workspace.openTextDocument(goal.program);
    const changes = await Promise.all(
      rewrite.files.map(async ({ uri, before, after }) => {
        const file = vscode.Uri.parse(uri);
        const sides = [before, after].map((text) => this.frozen(file, text, languageId));
        return [file, ...(await Promise.all(sides))];
      }),
    );
    const title = titleOf(goal, rewrite);
    this.remember({ goal, rewrite, title });
    if (changes.length > 1) {
      await vscode.commands.executeCommand("vscode.changes", title, changes);
    } else {
      await vscode.commands.executeCommand("vscode.diff", ...changes.flat().slice(1), title, {
        preview: false,
      });
    }
  }

  async apply(): Promise<void> {
    const current = await this.confirmed("rewritten");
    if (current) {
      await applyRewrite(this.server, current.goal, current.rewrite);
      await this.close();
      await vscode.window.showTextDocument(current.goal.program);
    }
  }

  async verify(): Promise<void> {
    const current = await this.confirmed("verified");
    if (current) {
      await this.engines.verify(current.goal);
    }
  }

  isActive(): boolean {
    const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
    return tab !== undefined && this.owns(tab);
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.query) ?? "";
  }

  dispose(): void {
    this.listener.dispose();
  }

  /** The shown rewrite with fresh edits. If the program has changed since, this says what was not `done`. */
  private async confirmed(done: string): Promise<Shown | undefined> {
    const shown = this.shown;
    if (!shown) {
      throw new Error(`Nothing was ${done}: there is no preview.`);
    }
    const rewrite = await this.unchanged(shown.goal, shown.rewrite.files);
    if (!rewrite) {
      void this.offerAgain(shown.goal, `Nothing was ${done}: the program has changed since this preview.`);
    }
    return rewrite && { ...shown, rewrite };
  }

  /** Asking again also notices a change in a file that the rewrite reads and does not edit. */
  private async unchanged(goal: Goal, files: Rewrite["files"]): Promise<Rewrite | undefined> {
    await vscode.workspace.openTextDocument(goal.program);
    const rewrite = await requestRewrite(this.server, goal);
    return isDeepStrictEqual(comparable(rewrite.files), comparable(files)) ? rewrite : undefined;
  }

  private async offerAgain({ program, optimize, without }: Goal, message: string): Promise<void> {
    if (await vscode.window.showWarningMessage(message, without ? "Measure Again" : "Preview Again")) {
      const command = without ? "optimizeMeasuring" : optimize ? "optimize" : "preview";
      await vscode.commands.executeCommand(`rulesift.${command}`, program);
    }
  }

  /** A read-only document with this text. */
  private async frozen(file: vscode.Uri, text: string, language: string): Promise<vscode.Uri> {
    const uri = vscode.Uri.from({ scheme: PREVIEW_SCHEME, path: file.path, query: String(this.textsMade++) });
    this.texts.set(uri.query, text);
    await vscode.languages.setTextDocumentLanguage(await vscode.workspace.openTextDocument(uri), language);
    return uri;
  }

  private async close(): Promise<void> {
    const tabs = this.tabs();
    this.remember(undefined);
    this.texts.clear();
    await vscode.window.tabGroups.close(tabs);
  }

  private tabs(): vscode.Tab[] {
    return vscode.window.tabGroups.all.flatMap((group) => group.tabs).filter((tab) => this.owns(tab));
  }

  /** By its label, because the API has no type for a tab with several diffs. */
  private owns(tab: vscode.Tab): boolean {
    return this.shown !== undefined && tab.label.startsWith(this.shown.title);
  }

  private remember(shown: Shown | undefined): void {
    this.shown = shown;
    void vscode.commands.executeCommand("setContext", "rulesift.hasPreview", shown !== undefined);
  }
}

/** The server may spell a file's URI differently once that file is open. */
function comparable(files: Rewrite["files"]): Rewrite["files"] {
  return files.map((file) => ({ ...file, uri: vscode.Uri.parse(file.uri).toString() }));
}
