// Keeps the webview of the filter graph in step with the program and the cursor.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Figures } from "../figures";
import { locationOf } from "../places";
import { isServed, type Programs } from "../programs";
import { reasonOf, type Server } from "../server";
import type { FilterGraph, FromWebview, ToWebview } from "./messages";

const QUIET_MILLISECONDS = 150;

export class GraphPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private graph: FilterGraph | undefined;
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;

  constructor(
    private readonly server: Server,
    private readonly programs: Programs,
    private readonly figures: Figures,
    private readonly extension: vscode.Uri,
  ) {}

  show(): void {
    this.panel ??= this.create();
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.extension, "dist");
    const panel = vscode.window.createWebviewPanel(
      "rulesift.graph",
      "Filter graph",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets] },
    );
    panel.webview.html = page(panel.webview, assets);
    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromWebview) =>
        message.kind === "open" ? this.open(message.id) : this.refresh(),
      ),
      vscode.window.onDidChangeActiveTextEditor(() => this.refreshSoon()),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.refreshSoon(textEditor.document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.refreshSoon(document)),
      this.figures.onDidChange(() => this.refreshSoon()),
      // The server publishes these again when a file on disk or a setting has changed.
      vscode.languages.onDidChangeDiagnostics(() => this.refreshSoon()),
    );
    panel.onDidDispose(() => {
      listeners.dispose();
      this.request?.cancel();
      this.panel = undefined;
    });
    return panel;
  }

  private refreshSoon(changed?: vscode.TextDocument): void {
    if (!changed || isServed(changed)) {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), QUIET_MILLISECONDS);
    }
  }

  /** A hidden webview is unloaded, and says that it is ready when it shows again. */
  private async refresh(): Promise<void> {
    if (!this.panel?.visible) {
      return;
    }
    const { webview } = this.panel;
    this.request?.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    const message = await this.ask(token).catch((error: unknown) => ({ notice: reasonOf(error) }));
    if (!token.isCancellationRequested) {
      this.graph = "graph" in message ? message.graph : undefined;
      await webview.postMessage(message);
    }
  }

  private async ask(token: vscode.CancellationToken): Promise<ToWebview> {
    const editor = this.programs.current();
    const client = await this.server.running();
    if (!editor || !client) {
      return { notice: editor ? "The server is not running." : "Open a program to see its graph." };
    }
    const { document, selection } = editor;
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
    const graph = await client.sendRequest<FilterGraph>("rulesift/graph", place, token);
    return {
      name: vscode.workspace.asRelativePath(document.uri),
      graph: weighted(graph, this.figures, document.uri),
    };
  }

  private async open(id: string): Promise<void> {
    const location = this.graph?.nodes.find((node) => node.id === id)?.location;
    if (location) {
      const { line, character } = location.range.start;
      await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), {
        viewColumn: this.programs.current()?.viewColumn ?? vscode.ViewColumn.One,
        selection: new vscode.Range(line, character, line, character),
      });
    }
  }
}

function weighted(graph: FilterGraph, figures: Figures, program: vscode.Uri): FilterGraph {
  const weights = figures.weightsFor(program);
  if (!weights) {
    return graph;
  }
  const nodes = graph.nodes.map((node) => {
    // A constraint has no predicate, and so weighs what its rule costs.
    const rule = node.status === "observer" && node.location;
    const count = rule ? figures.countAt(locationOf(rule)) : weights.predicates[node.id];
    return typeof count === "number" && count > 0
      ? { ...node, cost: { count, share: count / weights.total } }
      : node;
  });
  return { ...graph, nodes };
}

/** Holds nothing of the program: that arrives in messages, and is only ever set as text. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${policy}">
        <link rel="stylesheet" href="${asset("graph.css")}">
        <title>Filter graph</title>
      </head>
      <body>
        <header>
          <span id="caption" role="status"></span>
          <button id="smaller" title="Zoom out">−</button>
          <button id="larger" title="Zoom in">+</button>
          <button id="fit" title="Fit the whole graph">Fit</button>
        </header>
        <main>
          <svg>
            <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" orient="auto"
              markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="8">
              <path d="M0 0L8 4L0 8z"/>
            </marker>
            <g id="drawing"></g>
          </svg>
        </main>
        <footer>
          <span class="positive">is read by</span>
          <span class="negated">under negation</span>
          <span class="nested">in an aggregate or condition</span>
        </footer>
        <script nonce="${nonce}" src="${asset("graph.js")}"></script>
      </body>
    </html>`;
}
