// The packaged extension in real VS Code, used by keyboard and mouse.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { DIALECTS, graphOf, HINTS, NOTIFICATIONS, session, small } from "./support/session.mjs";
import { eventually, write } from "./support/workbench.mjs";

const TRIPS = readFileSync(new URL("trips.lp", import.meta.url), "utf8");
const TALKS = readFileSync(new URL("talks.lp", import.meta.url), "utf8");
const COUNTED = ":- talk(T), #count { S2 : at(T,S2) } > 1.";
const BLOCKS = readFileSync(new URL("blocks.lp", import.meta.url), "utf8");
const MARKUP = "<b>&</b>";
const WAITS =
  'import os, time; print(os.getpid(), file=open("engine.pid", "w"), flush=True); time.sleep(300)';
const CHAIN = Array.from({ length: 100 }, (_, n) => `step${n + 1}(X) :- step${n}(X).\n`).join("");

const { code, scenario } = session({
  files: {
    ...Object.fromEntries(Object.values(DIALECTS).map(({ file, program }) => [file, program])),
    "trips/trips.lp": TRIPS,
    "trips/rulesift.toml": 'axioms = ["W >= 0 :- link(_,_,W)."]\n',
    ...Object.fromEntries(["hint", "optimize", "shown"].map((folder) => [`${folder}/talks.lp`, TALKS])),
    ...Object.fromEntries(
      Object.values(DIALECTS).map(({ file, untidy }) => [`untidy/${file}`, `${untidy}\n`]),
    ),
    "untidy/rulesift.toml": "",
    "blocks/blocks.lp": BLOCKS,
    "blocks/rulesift.toml": "",
    "family/family.lp": "parent(ann,bob).\n",
    "family/family.rls": "parent(ann,bob) .\n",
    "family/rulesift.toml": "",
    "imports/roads.dl": ".input road\n.decl road(x: number)\n",
    "imports/facts/road.facts": "4711\n",
    "imports/roads.rls": '@import road :- csv{resource = "roads.csv"} .\n',
    "imports/roads.csv": "0815\n",
    "windows.lp": `\uFEFF${small("windows").replaceAll("\n", "\r\n")}`,
    "lens.lp": small("lens"),
    "stale.lp": small("stale"),
    "main.lp": '#include "lib/base.lp".\ntop(X) :- base(X), X > 3.\n#show top/1.\n',
    "lib/base.lp": "base(X) :- given(X).\n",
    "broken.lp": `${small("broken")}oops(.\n`,
    "markup.lp": small("markup", `X = "${MARKUP}"`),
    "chain.lp": `${CHAIN}#show step100/1.\n`,
    "endless.lp": `#script (python)\n${WAITS}\n#end.\n${small("slow")}`,
    "project/rulesift.toml": "outptus = []\n",
  },
});

const press = (name) => code.page.getByRole("button", { name }).first().click();
const apply = () => press("Apply the Previewed Rewrite");
const node = (text) => graphOf(code).locator(".node", { hasText: text });

for (const [dialect, { file, line, hint, hover, pushed }] of Object.entries(DIALECTS)) {
  scenario(`${dialect}: hint, hover and quick-fix`, async () => {
    await code.open(file);
    await code.sees(HINTS, hint);
    await code.hover(line, hover);
    await code.quickFix(line, "Push filters");
    await code.sees(HINTS, /^$/);
    await code.save();
    assert.equal(code.read(file).split("\n")[line - 1], pushed);
  });
}

scenario("Push Filters keeps a byte order mark and CRLF, and then has nothing to push", async () => {
  await code.open("windows.lp");
  await code.command("rulesift: Push Filters");
  await code.save();
  assert(code.read("windows.lp").startsWith("\uFEFFwindows(X) :- windows_in(X), X > 3.\r\n"));
  await code.command("rulesift: Push Filters");
  await code.sees(NOTIFICATIONS, "Nothing to push");
});

scenario("a withheld rewrite says why", async () => {
  await code.open("broken.lp");
  await code.command("rulesift: Push Filters");
  await code.sees(NOTIFICATIONS, /broken\.lp|syntax/);
  assert.equal(await code.page.locator(".tab.dirty").count(), 0);
});

scenario("the code lens opens the preview, which applies", async () => {
  await code.open("lens.lp");
  await code.page
    .locator(".codelens-decoration a", { hasText: /Preview.pushing.a.filter.into.1.rule/ })
    .click();
  await code.sees(".monaco-diff-editor .modified .view-line", "lens_in(X), X > 3.");
  await apply();
  await code.page.locator(".monaco-diff-editor").waitFor({ state: "hidden" });
  await code.save();
  assert.match(code.read("lens.lp"), /^lens\(X\) :- lens_in\(X\), X > 3\.\n/);
});

scenario("a preview covers included files, which are saved together", async () => {
  await code.open("main.lp");
  await code.command("rulesift: Preview the Rewrite");
  await code.sees(".multiDiffEditor .modified .view-line", "given(X), X > 3.");
  await apply();
  await eventually(() => {
    assert.equal(code.read("lib/base.lp"), "base(X) :- given(X), X > 3.\n");
    assert.match(code.read("main.lp"), /top\(X\) :- base\(X\)\./);
  });
});

scenario("a preview is refused after an edit", async () => {
  await code.open("stale.lp");
  await code.command("rulesift: Preview the Rewrite");
  await code.sees(".tab.active", "filters for 1 rule");
  await code.open("stale.lp");
  await code.page.keyboard.insertText("% a new line\n");
  await code.page.locator(".tab", { hasText: "filters for" }).click();
  await apply();
  await code.sees(NOTIFICATIONS, "has changed since this preview");
  await code.save();
  assert.equal(code.read("stale.lp"), `% a new line\n${small("stale")}`);
});

scenario("a law has a hint and a quick-fix", async () => {
  await code.open("hint/talks.lp");
  await code.page.locator(".squiggly-hint").first().waitFor();
  await code.hover(9, "grounds every pair of values");
  await code.quickFix(9, "Count instead of comparing pairs");
  await code.save();
  assert.equal(code.read("hint/talks.lp"), TALKS.replace(":- at(T,S1), at(T,S2), S1 != S2.", COUNTED));
});

scenario("Optimize previews, verifies and applies the laws, and then has nothing to do", async () => {
  await code.open("optimize/talks.lp");
  await code.command("rulesift: Optimize the Program");
  await code.sees(".tab.active", "talks.lp: optimized in 2 steps");
  await code.sees(NOTIFICATIONS, /Line 4: Leave out what .* Line 9: Count instead/);
  await code.sees(".monaco-diff-editor .modified .view-line", COUNTED);
  // There is no filter to push, so only the optimized program has fewer atoms.
  for (const verify of [
    () => press("Verify the Previewed Rewrite"),
    () => code.command("rulesift: Verify with the Engine"),
  ]) {
    await code.command("Notifications: Clear All Notifications");
    await verify();
    await code.sees(NOTIFICATIONS, "outputs agree");
    await press("Show Report");
    await code.sees(".output-view .view-line", /the original .* 88$/m);
    await code.sees(".output-view .view-line", /the rewrite .* 66$/m);
    await code.command("View: Clear Output");
    await code.command("View: Toggle Panel Visibility");
  }
  await apply();
  await code.page.locator(".monaco-diff-editor").waitFor({ state: "hidden" });
  await code.save();
  assert(code.read("optimize/talks.lp").includes("{ at(T,S) : slot(S), not closed(S) } :- talk(T)."));
  assert(code.read("optimize/talks.lp").includes(COUNTED));
  await code.command("rulesift: Optimize the Program");
  await code.sees(NOTIFICATIONS, "Nothing to optimize");
});

scenario("an outdated preview of Optimize is not verified, and is offered again", async () => {
  await code.open("shown/talks.lp");
  await code.command("rulesift: Optimize the Program");
  await code.sees(".tab.active", "optimized in");
  await code.open("shown/talks.lp");
  await code.page.keyboard.insertText("% a new line\n");
  await code.page.locator(".tab", { hasText: "optimized in" }).click();
  await press("Verify the Previewed Rewrite");
  await code.sees(NOTIFICATIONS, "Nothing was verified");
  await press("Preview Again");
  await code.sees(NOTIFICATIONS, "Line 10: Count instead");
});

scenario("an unsaved file has hints and a preview", async () => {
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.page.locator(".quick-input-list .monaco-list-row", { hasText: "ASP (clingo" }).click();
  await code.page.keyboard.insertText(small("unsaved"));
  await code.sees(HINTS, "X > 3");
  await code.command("rulesift: Preview the Rewrite");
  await apply();
  await code.page.locator(".monaco-diff-editor").waitFor({ state: "hidden" });
  await code.sees(".view-line", "unsaved_in(X), X > 3.");
});

scenario("a long hint is short, with the rest in its tooltip, and the graph opens fitted", async () => {
  await code.open("blocks/blocks.lp");
  await code.sees(HINTS, "filter with");
  const lengths = (await code.textOf(HINTS)).split("\n").map((hint) => hint.trim().length);
  assert(Math.max(...lengths) <= 32, `${lengths}`);
  // A hint that is drawn again under a resting pointer opens no tooltip.
  const tooltip = () =>
    eventually(async () => {
      await code.page.mouse.move(0, 0);
      await code.page
        .locator(HINTS, { hasText: /filter.with/ })
        .last()
        .hover();
      const whole = /The.outputs.need.only.the.facts.with.*horizon/;
      await code.page.locator(".monaco-hover:visible", { hasText: whole }).waitFor({ timeout: 5000 });
    });
  await code.inBothThemes("tooltip", tooltip);
  await code.command("rulesift: Show the Filter Graph");
  await node("holds(").waitFor();
  const overflow = (main) =>
    Math.max(main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight);
  const fits = async () => (await graphOf(code).locator("main").evaluate(overflow)) === 0;
  await eventually(async () => assert(await fits()));
  await code.inBothThemes("fitted", (theme) => graphOf(code).locator(`body.vscode-${theme}`).waitFor());
  await graphOf(code).locator("#larger").click();
  await eventually(async () => assert(!(await fits())));
  await graphOf(code).locator("#fit").click();
  await eventually(async () => assert(await fits()));
});

for (const [file, first, second, expected] of [
  ["family.lp", "X", "Y", "parent(X,Y)."],
  ["family.rls", "?x", "?y", "parent(?x,?y)."],
]) {
  scenario(`Tab leads through the arguments of a completion in ${file}`, async () => {
    const suggested = (text) => code.sees(".suggest-widget.visible .monaco-list-row", text);
    await code.open(`family/${file}`);
    await code.goTo(2);
    await code.page.keyboard.insertText(`child(${second},${first}) :- `);
    await code.page.keyboard.type("par");
    await suggested("parent");
    await code.page.keyboard.press("Tab");
    // Each variable is suggested as it is typed, and Tab goes on all the same.
    for (const variable of [first, second]) {
      await code.page.keyboard.type(variable);
      await suggested(variable);
      await code.page.keyboard.press("Tab");
    }
    await code.page.keyboard.type(".");
    await code.sees(".view-line", `:- ${expected}`);
  });
}

scenario("Format Document tidies each dialect", async () => {
  for (const { file, tidy } of Object.values(DIALECTS)) {
    await code.open(`untidy/${file}`);
    await eventually(async () => {
      await code.page.keyboard.press("Control+Shift+i");
      await code.page.locator(".tab.dirty").waitFor({ timeout: 5000 });
    });
    await code.save();
    assert.equal(code.read(`untidy/${file}`), `${tidy}\n`);
  }
});

scenario("Go to Definition opens an imported data file", async () => {
  for (const [program, data] of [
    ["roads.dl", "4711"],
    ["roads.rls", "0815"],
  ]) {
    await code.open(`imports/${program}`);
    await code.goTo(1, 10);
    await code.asks(["F12"], ".view-line", data);
  }
});

scenario("rulesift.toml gets diagnostics", async () => {
  await code.open("project/rulesift.toml");
  await code.page.locator(".squiggly-warning, .squiggly-error").waitFor();
  await code.hover(1, "unknown key `outptus`");
});

scenario("a changed setting takes effect", async () => {
  await code.open("stale.lp");
  await code.sees(HINTS, "X > 3");
  write(code.folder, { ".vscode/settings.json": '{ "rulesift.inlayHints.enable": false }' });
  await code.sees(HINTS, /^$/);
  write(code.folder, { ".vscode/settings.json": "{}" });
  await code.sees(HINTS, "X > 3");
});

scenario("the graph shows text as text, leads to a rule and follows edits", async () => {
  await code.open("markup.lp");
  await code.goTo(3);
  await code.command("rulesift: Show the Filter Graph");
  await code.sees(graphOf(code).locator(".filtered .filter"), `X = "${MARKUP}"`);
  await code.sees(graphOf(code).locator(".output .name"), "markup_out");
  assert.equal(await graphOf(code).locator(".edge").count(), 2);
  await node("markup(X)").click();
  await code.sees('[id="status.editor.selection"]', "Ln 1, Col 1");
  await code.page.keyboard.insertText("{ markup(1) }.\n");
  await code.sees(graphOf(code).locator(".pinned .name"), "markup(");
});

scenario("the graph of a large program follows the cursor", async () => {
  await code.open("chain.lp");
  await code.command("rulesift: Show the Filter Graph");
  await code.sees(graphOf(code).locator("#caption"), "of 101 predicates");
  assert.equal(await node("step90(").count(), 0);
  await code.goTo(90);
  await code.sees(graphOf(code).locator(".focus .name"), "step90(");
});

scenario("Verify and Run use clingo", async () => {
  await code.open("trips/trips.lp");
  await code.command("rulesift: Verify with the Engine");
  await code.sees(NOTIFICATIONS, /outputs agree.*original took.*rewrite took/);
  await press("Show Report");
  await code.sees(".output-view .view-line", "answer sets");
  await code.command("rulesift: Run the Program");
  await code.sees(".output-view .view-line", "SATISFIABLE");
  await code.command("View: Toggle Panel Visibility");
});

scenario("cancelling Verify ends the engine", async () => {
  code.configure({ "rulesift.engines.timeout": 300 });
  await code.open("endless.lp");
  await code.command("rulesift: Verify with the Engine");
  await code.sees(NOTIFICATIONS, /Verifying endless.lp: \w/);
  const engine = await eventually(() => Number(/\d+/.exec(code.read("engine.pid"))[0]));
  await press("Cancel");
  await eventually(() => assert.throws(() => process.kill(engine, 0), { code: "ESRCH" }));
  await code.sees(NOTIFICATIONS, /^$/);
});

scenario("the graph follows the theme", async () => {
  const colours = new Set();
  for (const theme of ["light", "dark"]) {
    await code.open("shown/talks.lp");
    await code.command("rulesift: Optimize the Program");
    await code.page.locator(".monaco-diff-editor .char-insert").first().waitFor();
    await code.sees(NOTIFICATIONS, "Count instead");
    await code.screenshot(`optimize ${theme}`);
    await code.reset();
    await code.open("trips/trips.lp");
    await code.sees(HINTS, "dresden, Cost <= 60");
    await code.hover(6, "flt(trip");
    await code.screenshot(`hover ${theme}`);
    await code.command("rulesift: Preview the Rewrite");
    await code.page.locator(".monaco-diff-editor .char-insert").first().waitFor();
    await code.sees(".monaco-diff-editor .modified .view-line", "not closed(C), Cost <= 60.");
    await code.screenshot(`preview ${theme}`);
    await code.command("View: Close Editor");
    await code.command("rulesift: Show the Filter Graph");
    const fill = () =>
      node("trip(")
        .locator("rect")
        .evaluate((rect) => globalThis.getComputedStyle(rect).fill);
    colours.add(await fill());
    await code.sees(HINTS, "dresden");
    await code.screenshot(`graph ${theme}`);
    await code.command("Preferences: Toggle between Light/Dark Themes");
    const before = [...colours].at(-1);
    await eventually(async () => assert.notEqual(await fill(), before));
    await code.reset();
  }
  assert.equal(colours.size, 2);
});
