// Real VS Code: code-server on a loopback port, shown by headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../../..");
const VSIX = join(ROOT, `vscode-extension/rulesift-${process.platform}-${process.arch}.vsix`);
const CODE_SERVER = join(ROOT, ".tools/code-server/out/node/entry.js");
const PATIENCE = 60_000;

const CALM = {
  "breadcrumbs.enabled": false,
  "editor.minimap.enabled": false,
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.startupEditor": "none",
  "workbench.editor.enablePreviewFromQuickOpen": false,
};

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

/** Repeats `check` until it throws no more, and gives its last error if it never does. */
export async function eventually(check, patience = PATIENCE) {
  for (const deadline = Date.now() + patience; ; await sleep(200)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export class Workbench {
  home = mkdtempSync(join(tmpdir(), "rulesift-"));
  folder = join(this.home, "my prögrams 規則");

  /** `extensions` maps a name to the `contributes` of a further extension. */
  async start({ files, trusted = true, extensions = {} }) {
    write(this.folder, files);
    write(this.home, { "data/User/settings.json": JSON.stringify(CALM) });
    this.configure({});
    for (const [name, contributes] of Object.entries(extensions)) {
      const manifest = { name, publisher: "test", version: "1.0.0", engines: { vscode: "*" }, contributes };
      write(this.home, { [`extensions/test.${name}-1.0.0/package.json`]: JSON.stringify(manifest) });
    }
    const port = await this.#serve(trusted);
    this.browser = await chromium.launch({
      executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--disable-sync"],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1200, height: 560 } });
    this.page.setDefaultTimeout(PATIENCE);
    // The workbench needs nothing from outside. It serves its own files under the second name.
    await this.page.route(
      ({ hostname }) => hostname !== "127.0.0.1" && !hostname.endsWith(".vscode-cdn.net"),
      (route) => route.abort(),
    );
    await this.page.goto(`http://127.0.0.1:${port}/?folder=${encodeURIComponent(this.folder)}`);
    await this.page.locator(".explorer-item").first().waitFor();
    await this.page.keyboard.press("Control+b");
  }

  async #serve(trusted) {
    const folders = [
      "--user-data-dir",
      join(this.home, "data"),
      "--extensions-dir",
      join(this.home, "extensions"),
    ];
    const homes = { XDG_CONFIG_HOME: this.home, XDG_DATA_HOME: this.home };
    // Without VSCODE_CLI, a login shell would replace the PATH that has the engines.
    const env = {
      ...process.env,
      ...homes,
      VSCODE_CLI: "1",
      EXTENSIONS_GALLERY: "{}",
      VSCODE_IPC_HOOK_CLI: undefined,
    };
    execFileSync("node", [CODE_SERVER, ...folders, "--install-extension", VSIX], {
      env,
      timeout: 2 * PATIENCE,
      stdio: "pipe",
    });

    const off = ["proxy", "telemetry", "update-check", ...(trusted ? ["workspace-trust"] : [])];
    const flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none", ...off.map((name) => `--disable-${name}`)];
    this.server = spawn("node", [CODE_SERVER, ...folders, ...flags], { env, detached: true });
    process.once("exit", () => this.#kill());
    process.once("SIGINT", () => process.exit(130)).once("SIGTERM", () => process.exit(143));
    let log = "";
    this.server.stdout.on("data", (data) => (log += data));
    this.server.stderr.on("data", (data) => (log += data));
    return eventually(() => /listening on http:\/\/127.0.0.1:(\d+)/.exec(log)?.[1] ?? assert.fail(log));
  }

  /** Ends code-server's process group, which holds the extension host and the server. */
  #kill() {
    const isRunning = this.server?.exitCode === null && this.server.signalCode === null;
    return isRunning && process.kill(-this.server.pid, "SIGKILL");
  }

  async stop() {
    await this.browser?.close();
    if (this.#kill()) await once(this.server, "exit");
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Replaces the user's settings for this machine. */
  configure(settings) {
    write(this.home, { "data/Machine/settings.json": JSON.stringify(settings) });
  }

  /** Makes this the user's only setting, and waits until VS Code has read it. */
  async setting(key, value) {
    const title = randomUUID();
    this.configure({ [key]: value, "window.title": title });
    await eventually(async () => assert.equal(await this.page.title(), title));
  }

  read(name) {
    return readFileSync(join(this.folder, name), "utf8");
  }

  /** Types into the quick input, and takes the row that then shows `label`. */
  async pick(typed, label) {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.locator(".command-center-center").click({ timeout: 5000 });
      await this.page.locator(".quick-input-box input").fill(typed, { timeout: 5000 });
      const rows = this.page.locator(".quick-input-list .monaco-list-row", { hasText: label });
      await rows.first().click({ timeout: 5000 });
    });
    // Where the pointer rests, a tooltip opens.
    await this.page.mouse.move(0, 0);
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  async open(name) {
    await this.pick(join(this.folder, name), basename(name));
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  async goTo(line, column = 1) {
    await this.pick(`:${line}:${column}`, "Go to line");
  }

  /** Waits until the texts of these elements, a line for each, contain or match `expected`. */
  sees(elements, expected, patience = PATIENCE) {
    // A notification is gone by the time the wait ends.
    const seen = new Set();
    return eventually(async () => {
      const text = await this.textOf(elements);
      const isThere = expected instanceof RegExp ? expected.test(text) : text.includes(expected);
      assert(
        isThere,
        `Expected ${expected} in ${elements}, which showed:\n${[...seen.add(text)].join("\n--\n")}`,
      );
      return text;
    }, patience);
  }

  /**
   * Presses `keys` until these elements show `expected`. VS Code drops a request that is still open when diagnostics
   * arrive, or a quarter of a second after the cursor has moved, so on a slow machine one try is not enough.
   */
  asks(keys, elements, expected) {
    return eventually(async () => {
      await this.page.keyboard.press("Escape");
      for (const key of keys) await this.page.keyboard.press(key);
      return this.sees(elements, expected, 5000);
    });
  }

  async textOf(elements) {
    const locator = typeof elements === "string" ? this.page.locator(elements) : elements;
    return (await locator.allTextContents()).join("\n").replaceAll("\u00a0", " ");
  }

  async hover(line, expected) {
    await this.goTo(line);
    await this.asks(["Control+k", "Control+i"], ".monaco-hover:visible", expected);
  }

  async quickFix(line, title) {
    await this.goTo(line);
    await this.asks(["Control+."], ".action-widget .monaco-list-row.focused", title);
    await this.page.keyboard.press("Enter");
  }

  async save() {
    await this.page.locator(".tab.dirty").first().waitFor();
    await this.command("File: Save All");
    await this.page.locator(".tab.dirty").first().waitFor({ state: "detached" });
  }

  /** Leaves no editor, notification or unsaved change for the next test. */
  async reset() {
    await this.page.keyboard.press("Escape");
    await eventually(async () => {
      await this.command("View: Revert and Close Editor");
      assert.equal(await this.textOf(".tab"), "");
    });
    await this.command("Notifications: Clear All Notifications");
  }

  /** Takes a screenshot in each theme, after `prepare` if there is one, and ends in the light one. */
  async inBothThemes(name, prepare) {
    for (const theme of ["light", "dark"]) {
      await this.page.locator(`.monaco-workbench.${theme === "light" ? "vs" : "vs-dark"}`).waitFor();
      await prepare?.(theme);
      await this.screenshot(`${name} ${theme}`);
      await this.command("Preferences: Toggle between Light/Dark Themes");
    }
  }

  screenshot(name, area = ".part.editor") {
    const path = join(ROOT, `vscode-extension/test/screenshots/${name.replaceAll(/\W+/g, "-")}.png`);
    return this.page.locator(area).screenshot({ path, animations: "disabled" });
  }
}
