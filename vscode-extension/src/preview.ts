// The rewrite in the diff editor. There is one preview at a time.

import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { Engines } from "./engines";
import {
  applyRewrite,
  type Goal,
  requestRewrite,
  type Rewrite,
  sayNothingToDo,
  saySteps,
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
    if (rewrite.steps.length > 0) {
      saySteps(goal, rewrite);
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
    await vscode.workspace.openTextDocument(shown.goal.program);
    // Asking again also notices a change in a file that the rewrite reads and does not edit.
    const rewrite = await requestRewrite(this.server, shown.goal);
    if (!isDeepStrictEqual(rewrite.files, shown.rewrite.files)) {
      void this.offerAgain(shown.goal, done);
      return undefined;
    }
    return { ...shown, rewrite };
  }

  private async offerAgain({ program, optimize }: Goal, done: string): Promise<void> {
    const message = `Nothing was ${done}: the program has changed since this preview.`;
    if (await vscode.window.showWarningMessage(message, "Preview Again")) {
      await vscode.commands.executeCommand(optimize ? "rulesift.optimize" : "rulesift.preview", program);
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
