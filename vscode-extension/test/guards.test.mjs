// An untrusted workspace whose settings name commands, other extensions, and servers that fail.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { DIALECTS, HINTS, NOTIFICATIONS, session, small } from "./support/session.mjs";
import { ROOT, write } from "./support/workbench.mjs";

const { file, program, hint } = DIALECTS.clingo;
const { code, scenario } = session({
  trusted: false,
  files: { [file]: program, "foreign.other": small("foreign"), "taken.lp": small("taken") },
  extensions: {
    other: {
      languages: [
        { id: "asp", extensions: [".other"] },
        { id: "datalog", filenames: ["taken.lp"] },
        { id: "souffle", extensions: [".dl"] },
        { id: "nemo", extensions: [".rls"] },
      ],
    },
  },
});

const mark = join(code.folder, "mark");
write(code.folder, {
  mark: '#!/bin/sh\ntouch "$0.ran"\n',
  ".vscode/settings.json": JSON.stringify({
    "rulesift.server.path": mark,
    "rulesift.engines.clingo": [mark],
    rulesift: { server: { path: mark }, engines: { clingo: [mark] } },
  }),
});
write(code.home, {
  "own-engine": '#!/bin/sh\necho "the engine of the user"\n',
  "short-lived": `#!/bin/sh\nexec timeout --foreground 4 "${ROOT}/vscode-extension/bin/rulesift" "$@"\n`,
});
const settings = { "rulesift.engines.clingo": [join(code.home, "own-engine")] };

scenario("an untrusted workspace is analysed, and runs no engine", async () => {
  code.configure(settings);
  await code.open(file);
  await code.sees(HINTS, hint);
  for (const title of [
    "Run the Program",
    "Profile the Program",
    "Why Is There No Answer?",
    "Optimize, Measuring Each Step",
  ]) {
    await code.command("Notifications: Clear All Notifications");
    await code.command(`rulesift: ${title}`);
    await code.sees(NOTIFICATIONS, "no engine runs until you trust this workspace");
  }
  assert(!existsSync(`${mark}.ran`));
});

scenario("once trusted, the engine is the user's and not the workspace's", async () => {
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await code.page.locator('[id^="status.workspaceTrust"]').waitFor({ state: "hidden" });
  await code.open(file);
  await code.sees(HINTS, hint);
  await code.command("rulesift: Run the Program");
  await code.sees(`.output-view .view-line, ${NOTIFICATIONS}`, "the engine of the user");
  assert(!existsSync(`${mark}.ran`));
});

for (const name of ["foreign.other", "taken.lp"]) {
  scenario(`${name} has hints in another extension's language`, async () => {
    await code.open(name);
    await code.sees('[id="status.editor.mode"]', /^(asp|datalog)$/);
    await code.sees(HINTS, "X > 3");
  });
}

scenario("a missing server says what to do, and mending the setting starts it", async () => {
  await code.open(file);
  code.configure({ "rulesift.server.path": join(code.home, "absent") });
  await code.sees(NOTIFICATIONS, /cannot start its server.*absent.*rulesift\.server\.path/);
  await code.sees(HINTS, /^$/);
  code.configure({});
  await code.sees(HINTS, hint);
});

scenario("a server that keeps crashing says what to do", async () => {
  await code.open(file);
  code.configure({ "rulesift.server.path": join(code.home, "short-lived") });
  await code.sees(NOTIFICATIONS, "crashed 3 times");
  write(code.home, { "short-lived": `#!/bin/sh\nexec "${ROOT}/vscode-extension/bin/rulesift" "$@"\n` });
  await code.sees(HINTS, /^$/);
  await code.page.getByRole("button", { name: "Restart", exact: true }).click();
  await code.sees(HINTS, hint);
});
