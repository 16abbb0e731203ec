// Which of several instances or folders of facts a program runs with. The workspace remembers the choice.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import type { Server } from "./server";
import { requireTrust } from "./trust";

interface Candidate {
  path: string;
  label: string;
}

export class Data {
  constructor(
    private readonly server: Server,
    private readonly memory: vscode.Memento,
  ) {}

  /** The paths to run the program with. There are none if the server needs no choice. */
  async of(program: vscode.Uri): Promise<string[]> {
    const candidates = await this.candidates(program);
    if (candidates.length === 0) {
      return [];
    }
    const remembered = candidates.find(({ path }) => path === this.memory.get(keyOf(program)));
    return [(remembered ?? (await this.ask(program, candidates))).path];
  }

  async choose(program: vscode.Uri): Promise<void> {
    requireTrust();
    const candidates = await this.candidates(program);
    if (candidates.length > 0) {
      await this.ask(program, candidates);
    } else {
      void vscode.window.showInformationMessage(
        "Nothing to choose: the data is configured, or at most one place supplies the program's inputs.",
      );
    }
  }

  private async candidates(program: vscode.Uri): Promise<Candidate[]> {
    const client = await this.server.client();
    const { candidates } = await client.sendRequest<{ candidates: Candidate[] }>(
      lsp.ExecuteCommandRequest.method,
      { command: "rulesift.data", arguments: [{ uri: client.code2ProtocolConverter.asUri(program) }] },
    );
    return candidates;
  }

  private async ask(program: vscode.Uri, candidates: Candidate[]): Promise<Candidate> {
    const last = this.memory.get(keyOf(program));
    const chosen = await vscode.window.showQuickPick(
      candidates.map((it) => ({ ...it, description: it.path === last ? "in use" : undefined })),
      {
        title: `Data for ${vscode.workspace.asRelativePath(program)}`,
        placeHolder: "Choose what to run with",
      },
    );
    if (!chosen) {
      throw new vscode.CancellationError();
    }
    await this.memory.update(keyOf(program), chosen.path);
    return chosen;
  }
}

function keyOf(program: vscode.Uri): string {
  return `data ${program.toString()}`;
}
