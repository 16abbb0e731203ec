import * as vscode from "vscode";
import { Data } from "./data";
import { Engines } from "./engines";
import { Figures } from "./figures";
import { GraphPanel } from "./graph/panel";
import { Marks } from "./marks";
import { PREVIEW_SCHEME, Preview } from "./preview";
import { Programs } from "./programs";
import { pushFilters } from "./rewrite";
import { reasonOf, Server, Unavailable } from "./server";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = (server = new Server(context.extensionUri));
  const programs = new Programs();
  const data = new Data(started, context.workspaceState);
  const figures = new Figures();
  const marks = new Marks();
  const engines = new Engines(started, data, figures, marks);
  const preview = new Preview(started, engines);
  const graph = new GraphPanel(started, programs, figures, context.extensionUri);

  // A code lens passes its document as a string, and a menu passes a `Uri`.
  const commands: Record<string, (target?: unknown) => unknown> = {
    pushFilters: (target) => pushFilters(started, programs.named(target)),
    optimize: (target) => preview.show({ program: programs.named(target), optimize: true }),
    optimizeMeasuring: (target) => preview.measure(programs.named(target)),
    preview: (target) => preview.show({ program: programs.named(target) }),
    applyPreview: () => preview.apply(),
    verifyPreview: () => preview.verify(),
    showGraph: () => graph.show(),
    verifyWithEngine: (target) =>
      !target && preview.isActive() ? preview.verify() : engines.verify({ program: programs.named(target) }),
    runProgram: (target) => engines.run(programs.named(target)),
    profileProgram: (target) => engines.profile(programs.named(target)),
    clearProfile: () => figures.clear(),
    explainMissingAnswer: (target) => engines.why(programs.named(target)),
    chooseData: (target) => data.choose(programs.named(target)),
    restartServer: () => started.restart(),
    showLog: () => started.log.show(),
  };
  context.subscriptions.push(
    started,
    programs,
    preview,
    engines,
    figures,
    marks,
    graph,
    vscode.workspace.registerTextDocumentContentProvider(PREVIEW_SCHEME, preview),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`rulesift.${name}`, (target) => reportingFailure(() => run(target))),
    ),
  );
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

async function reportingFailure(command: () => unknown): Promise<void> {
  try {
    await command();
  } catch (error) {
    if (!(error instanceof Unavailable || error instanceof vscode.CancellationError)) {
      void vscode.window.showErrorMessage(`rulesift: ${reasonOf(error)}`);
    }
  }
}
