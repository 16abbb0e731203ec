// Verify and Run. The server runs the engine; this shows its progress and its report.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import type { Goal } from "./rewrite";
import type { Server } from "./server";

interface Outcome {
  summary: string;
  report: string;
}

interface Verification extends Outcome {
  verdict: "agree" | "differ" | "inconclusive";
}

export class Engines implements vscode.Disposable {
  private readonly output = vscode.window.createOutputChannel("rulesift engine");

  constructor(private readonly server: Server) {}

  async verify(goal: Goal): Promise<void> {
    const verb = goal.optimize ? "Verifying the optimized" : "Verifying";
    const { verdict, summary } = await this.execute<Verification>("rulesift.verify", verb, goal);
    const show = {
      agree: vscode.window.showInformationMessage,
      differ: vscode.window.showErrorMessage,
      inconclusive: vscode.window.showWarningMessage,
    }[verdict];
    void show(summary, "Show Report").then((chosen) => {
      if (chosen) {
        this.output.show();
      }
    });
  }

  async run(program: vscode.Uri): Promise<void> {
    const { summary } = await this.execute("rulesift.run", "Running", { program });
    this.output.show(true);
    vscode.window.setStatusBarMessage(summary, 10_000);
  }

  dispose(): void {
    this.output.dispose();
  }

  private async execute<Result extends Outcome>(
    command: string,
    verb: string,
    { program, optimize }: Goal,
  ): Promise<Result> {
    if (!vscode.workspace.isTrusted) {
      throw new Error("A program can run scripts, so no engine runs until you trust this workspace.");
    }
    const client = await this.server.client();
    const uri = client.code2ProtocolConverter.asUri(program);
    const title = `${verb} ${vscode.workspace.asRelativePath(program)}`;
    const request = { command, arguments: [{ uri, optimize }] };
    const result = (await executeWithProgress(client, title, request)) as Result;
    this.output.replace(`${result.report.trimEnd()}\n`);
    return result;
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
