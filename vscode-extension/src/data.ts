// Which of several instances or folders of facts a program runs with. The workspace remembers the choice.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import type { Server } from "./server";
import { requireTrust } from "./trust";

interface Candidate {
  path: string;
  label: string;
}

interface Choice {
  /** The URI of the program's first file, which is the same from each of its files. */
  program: string;
  candidates: Candidate[];
}

export class Data {
  constructor(
    private readonly server: Server,
    private readonly memory: vscode.Memento,
  ) {}

  /** The paths to run this file's program with. There are none if the server needs no choice. */
  async of(file: vscode.Uri): Promise<string[]> {
    const choice = await this.choiceFor(file);
    if (choice.candidates.length === 0) {
      return [];
    }
    const remembered = choice.candidates.find(({ path }) => path === this.memory.get(keyOf(choice)));
    return [(remembered ?? (await this.ask(choice))).path];
  }

  async choose(file: vscode.Uri): Promise<void> {
    requireTrust();
    const choice = await this.choiceFor(file);
    if (choice.candidates.length > 0) {
      await this.ask(choice);
    } else {
      void vscode.window.showInformationMessage(
        "Nothing to choose: the data is configured, or at most one place supplies the program's inputs.",
      );
    }
  }

  private async choiceFor(file: vscode.Uri): Promise<Choice> {
    const client = await this.server.client();
    return client.sendRequest<Choice>(lsp.ExecuteCommandRequest.method, {
      command: "rulesift.data",
      arguments: [{ uri: client.code2ProtocolConverter.asUri(file) }],
    });
  }

  private async ask(choice: Choice): Promise<Candidate> {
    const last = this.memory.get(keyOf(choice));
    const chosen = await vscode.window.showQuickPick(
      choice.candidates.map((it) => ({ ...it, description: it.path === last ? "in use" : undefined })),
      {
        title: `Data for ${vscode.workspace.asRelativePath(vscode.Uri.parse(choice.program))}`,
        placeHolder: "Choose what to run with",
      },
    );
    if (!chosen) {
      throw new vscode.CancellationError();
    }
    await this.memory.update(keyOf(choice), chosen.path);
    return chosen;
  }
}

/** The server spells a file's URI in one way while it is open, and in another while it is closed. */
function keyOf({ program }: Choice): string {
  return `data ${vscode.Uri.parse(program).toString()}`;
}
