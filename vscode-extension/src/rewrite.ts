import { posix } from "node:path";
import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import type { Server } from "./server";

/** Which rewrite of which program is meant. */
export interface Goal {
  program: vscode.Uri;
  /** Apply the laws that pay, besides pushing filters. */
  optimize?: boolean;
  /** The steps that measuring left out. Only a measured rewrite has this. */
  without?: Step[];
}

/** One thing that optimizing did. Its line counts from 0 in the original. */
export interface Step {
  law: string;
  title: string;
  uri: string | null;
  line: number | null;
  /** In words, if it was measured. */
  gain?: string | null;
}

export interface Rewrite {
  edit: lsp.WorkspaceEdit;
  files: { uri: string; before: string; after: string }[];
  /** How many rules gain a filter. */
  rules: number;
  /** What optimizing did, in order. */
  steps: Step[];
}

/** A notification has room for only this many steps. */
const MAX_STEPS_TOLD = 4;

export async function pushFilters(server: Server, program: vscode.Uri): Promise<void> {
  const goal = { program };
  const rewrite = await requestRewrite(server, goal);
  if (rewrite.files.length === 0) {
    sayNothingToDo(goal);
    return;
  }
  await applyRewrite(server, goal, rewrite);
}

export async function requestRewrite(server: Server, { program, optimize, without }: Goal): Promise<Rewrite> {
  const client = await server.client();
  const textDocument = { uri: client.code2ProtocolConverter.asUri(program) };
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: optimize ? "Optimizing" : "Pushing filters" },
    () => client.sendRequest<Rewrite>("rulesift/rewrite", { textDocument, optimize, without }),
  );
}

/** Edits every file or none. The editor's text of each must be the one that the server rewrote. */
export async function applyRewrite(server: Server, goal: Goal, rewrite: Rewrite): Promise<void> {
  const client = await server.client();
  const edit = await client.protocol2CodeConverter.asWorkspaceEdit(rewrite.edit);
  const documents = await Promise.all(
    rewrite.files.map(({ uri }) => vscode.workspace.openTextDocument(vscode.Uri.parse(uri))),
  );
  for (const [index, document] of documents.entries()) {
    if (plain(document.getText()) !== plain(rewrite.files[index]?.before ?? "")) {
      const name = vscode.workspace.asRelativePath(document.uri);
      throw new Error(`Nothing was rewritten: ${name} has changed, or is read in another encoding.`);
    }
  }
  // VS Code saves a refactoring of several files together; one of them alone may give other outputs.
  if (!(await vscode.workspace.applyEdit(edit, { isRefactoring: true }))) {
    throw new Error("The editor refused the rewrite. Is one of its files read-only?");
  }
  const done = goal.optimize
    ? `Optimized in ${counted(rewrite.steps.length, "step")}`
    : `Pushed filters into ${counted(rewrite.rules, "rule")}`;
  vscode.window.setStatusBarMessage(`$(check) ${done}`, 5000);
}

export function titleOf({ program, optimize }: Goal, { rules, steps }: Rewrite): string {
  const change = optimize
    ? `optimized in ${counted(steps.length, "step")}`
    : `filters for ${counted(rules, "rule")}`;
  return `${posix.basename(program.path)}: ${change}`;
}

/** The first steps, as sentences for a notification. */
export function listSteps({ program }: Goal, steps: Step[]): string {
  const told = steps.slice(0, MAX_STEPS_TOLD).map(({ title, uri, line, gain }) => {
    // A notification does not render Markdown.
    const action = title.replaceAll("`", "") + (gain ? ` (${gain})` : "");
    if (uri === null || line === null) {
      return `${action}.`;
    }
    const file = vscode.Uri.parse(uri);
    const place = file.toString() === program.toString() ? "Line" : `${posix.basename(file.path)}, line`;
    return `${place} ${line + 1}: ${action}.`;
  });
  if (steps.length > told.length) {
    told.push(`And ${counted(steps.length - told.length, "more step")}.`);
  }
  return told.join(" ");
}

export function sayNothingToDo({ optimize }: Goal): void {
  void vscode.window.showInformationMessage(
    optimize
      ? "Nothing to optimize: no law or filter would pay."
      : "Nothing to push: no rule would gain a filter.",
  );
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** VS Code hides a byte order mark, and gives all lines of a file the same end. */
function plain(text: string): string {
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}
