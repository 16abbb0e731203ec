import { homedir } from "node:os";
import * as vscode from "vscode";

const ENGINES = ["clingo", "dlv", "souffle", "nemo"];

/** The section `rulesift`, as the server reads it. */
export function serverSettings(): object {
  const settings = vscode.workspace.getConfiguration("rulesift");
  return {
    algorithm: settings.get("algorithm"),
    inlayHints: settings.get("inlayHints"),
    diagnostics: settings.get("diagnostics"),
    engines: {
      ...listsByEngine("engines"),
      arguments: listsByEngine("engines.arguments"),
      timeout: settings.get("engines.timeout"),
      memory: settings.get("engines.memory"),
      budget: settings.get("engines.budget"),
    },
  };
}

export function serverPath(extension: vscode.Uri): string {
  const chosen = usersOwn("server.path");
  if (typeof chosen === "string" && chosen) {
    return chosen.replace(/^~(?=[/\\])/, homedir);
  }
  const name = process.platform === "win32" ? "rulesift.exe" : "rulesift";
  return vscode.Uri.joinPath(extension, "bin", name).fsPath;
}

function listsByEngine(section: string): object {
  const lists = ENGINES.map((engine) => [engine, usersOwn(`${section}.${engine}`)] as const);
  return Object.fromEntries(lists.filter(([, list]) => Array.isArray(list) && list.length > 0));
}

/** The scope `machine` is not enough: a workspace could still set the object that holds such a key. */
function usersOwn(key: string): unknown {
  return vscode.workspace.getConfiguration("rulesift").inspect(key)?.globalValue;
}
