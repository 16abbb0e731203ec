// Verify, Run, Profile, Why and measuring. The server runs the engine; this shows its progress and its report.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import type { Data } from "./data";
import type { Figures, Profile } from "./figures";
import type { Mark, Marks } from "./marks";
import { Snapshot } from "./places";
import type { Goal, Rewrite, Step } from "./rewrite";
import type { Server } from "./server";
import { requireTrust } from "./trust";

interface Outcome {
  summary: string;
  report: string;
  /** Which data the server took by itself. */
  note?: string;
  marks?: Mark[];
}

interface Verification extends Outcome {
  verdict: "agree" | "differ" | "inconclusive";
}

export interface Measurement extends Outcome, Pick<Rewrite, "files" | "steps"> {
  /** The steps that gain no time. */
  without: Step[];
}

export class Engines implements vscode.Disposable {
  private readonly output = vscode.window.createOutputChannel("rulesift engine");

  constructor(
    private readonly server: Server,
    private readonly data: Data,
    private readonly figures: Figures,
    private readonly marks: Marks,
  ) {}

  async verify(goal: Goal): Promise<void> {
    const verb = goal.optimize ? "Verifying the optimized" : "Verifying";
    const outcome = await this.execute<Verification>("rulesift.verify", verb, goal);
    const show = {
      agree: vscode.window.showInformationMessage,
      differ: vscode.window.showErrorMessage,
      inconclusive: vscode.window.showWarningMessage,
    }[outcome.verdict];
    void this.tell(show, outcome);
  }

  async run(program: vscode.Uri): Promise<void> {
    const { summary } = await this.execute("rulesift.run", "Running", { program });
    this.output.show(true);
    vscode.window.setStatusBarMessage(summary, 10_000);
  }

  async profile(program: vscode.Uri): Promise<void> {
    const outcome = await this.execute<Outcome & Profile & { complete: boolean }>(
      "rulesift.profile",
      "Profiling",
      { program },
    );
    this.figures.show(program, outcome, outcome.snapshot);
    void this.tell(
      outcome.complete ? vscode.window.showInformationMessage : vscode.window.showWarningMessage,
      outcome,
    );
  }

  async why(program: vscode.Uri): Promise<void> {
    const outcome = await this.execute("rulesift.why", "Examining", { program });
    void this.tell(vscode.window.showInformationMessage, outcome);
  }

  measure(program: vscode.Uri): Promise<Measurement> {
    return this.execute<Measurement>("rulesift.measure", "Measuring", { program });
  }

  dispose(): void {
    this.output.dispose();
  }

  /** Shows the summary, with a button that opens the last report. */
  async tell(
    show: (message: string, button: string) => Thenable<unknown>,
    { summary, note }: Outcome,
  ): Promise<void> {
    if (await show(note ? `${summary} Note: ${note.replaceAll("`", "")}.` : summary, "Show Report")) {
      this.output.show();
    }
  }

  private async execute<Result extends Outcome>(
    command: string,
    verb: string,
    { program, optimize, without }: Goal,
  ): Promise<Result & { snapshot: Snapshot }> {
    requireTrust();
    const data = await this.data.of(program);
    const client = await this.server.client();
    const uri = client.code2ProtocolConverter.asUri(program);
    const title = `${verb} ${vscode.workspace.asRelativePath(program)}`;
    const request = { command, arguments: [{ uri, optimize, without, data }] };
    const snapshot = new Snapshot();
    this.marks.clear();
    const result = (await executeWithProgress(client, title, request)) as Result;
    this.output.replace(`${result.report.trimEnd()}\n`);
    this.marks.show(result.marks ?? [], snapshot);
    return { ...result, snapshot };
  }
}

function executeWithProgress(
  client: lsp.LanguageClient,
  title: string,
  request: lsp.ExecuteCommandParams,
): Thenable<unknown> {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, async (progress, cancellation) => {
    const workDoneToken = randomUUID();
    const listener = client.onProgress(lsp.WorkDoneProgress.type, workDoneToken, ({ message }) =>
      progress.report({ message }),
    );
    try {
      const parameters = { ...request, workDoneToken };
      return await client.sendRequest<unknown>(lsp.ExecuteCommandRequest.method, parameters, cancellation);
    } catch (error) {
      throw cancellation.isCancellationRequested ? new vscode.CancellationError() : error;
    } finally {
      listener.dispose();
    }
  });
}
