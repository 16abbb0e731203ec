// Choosing the data, Profile, Why and measuring, in real VS Code on clingo.

import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { graphOf, NOTIFICATIONS, session } from "./support/session.mjs";
import { eventually } from "./support/workbench.mjs";

const fixture = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const instance = (slots) => `talk(1..6). slot(1..${slots}).\n`;

const { code, scenario } = session({
  files: {
    "plan/plan.lp": fixture("plan.lp"),
    "plan/day.lp": instance(4),
    "plan/week.lp": instance(20),
    "plan/month.lp": instance(40),
    "split/main.lp": '#include "rules.lp".\n',
    "split/rules.lp": fixture("plan.lp"),
    "split/rulesift.toml": "",
    "split/small.lp": instance(4),
    "split/large.lp": instance(20),
    "gains/gains.lp": fixture("gains.lp"),
    "gains/rulesift.toml": "",
    "growing/growing.lp": "few(1..3).\nsome(X) :- few(X).\ncount(0).\ncount(X+1) :- count(X).\n",
    "growing/rulesift.toml": "",
    "plan/rulesift.toml": "",
    "clash/clash.lp": "{ a; b }.\n:- not a.\n:- b.\n:- a.\n",
  },
});

const choose = (name) => code.page.locator(".quick-input-list .monaco-list-row", { hasText: name }).click();
const marked = (count) =>
  eventually(async () => assert.equal(await code.page.locator(".squiggly-warning").count(), count));

/** Each line of the editor that has a figure, with that figure. A figure is the content of a pseudo-element. */
function figures() {
  return code.page.locator(".editor-instance .view-line").evaluateAll((lines) =>
    lines.flatMap((line) =>
      [...line.querySelectorAll("span")]
        .map((span) => globalThis.getComputedStyle(span, "::after").content)
        .filter((content) => content.includes("%"))
        .map((content) => `${line.textContent} ${content}`.replaceAll("\u00a0", " ")),
    ),
  );
}

const figureOf = (rule) =>
  eventually(async () => {
    const all = await figures();
    return all.find((line) => rule.test(line))?.split('"')[1] ?? assert.fail(`no ${rule} in ${all}`);
  });
const countOf = (figure) => Number(/[\d,]+/.exec(figure)[0].replaceAll(",", ""));

scenario("the chosen instance is profiled, and the fix on the costliest rule lowers its count", async () => {
  await code.open("plan/plan.lp");
  await code.command("rulesift: Profile the Program");
  await choose("week.lp");
  const before = await figureOf(/S1 != S2/);
  assert.match(before, /^2,280 ground rules · \d+% · costliest$/);
  const other = await figureOf(/^busy/);

  await code.page.setViewportSize({ width: 1440, height: 500 });
  await code.command("rulesift: Show the Filter Graph");
  await code.sees(graphOf(code).locator(".node", { hasText: "busy(" }).locator(".cost"), other);
  await code.sees(graphOf(code).locator(".node", { hasText: "line 6" }).locator(".cost"), "2,280");
  await code.command("Notifications: Clear All Notifications");
  await code.inBothThemes("profile", (theme) => graphOf(code).locator(`body.vscode-${theme}`).waitFor());

  await code.open("plan/plan.lp");
  await code.quickFix(6, "Count instead of comparing pairs");
  await code.sees(".view-line", "#count");
  await code.goTo(1);
  await code.page.keyboard.insertText("% a new line\n");
  await eventually(async () => assert.doesNotMatch((await figures()).join(), /costliest|#count/));
  assert.equal(await figureOf(/^busy/), other);
  await code.sees(graphOf(code).locator(".cost"), /^$/);

  await code.command("rulesift: Profile the Program");
  assert(countOf(await figureOf(/#count/)) < countOf(before) / 4);
  await code.command("rulesift: Clear the Profile");
  await eventually(async () => assert.deepEqual(await figures(), []));
});

scenario("the data can be chosen again, and is asked for when it is gone", async () => {
  await code.open("plan/plan.lp");
  await code.command("rulesift: Choose the Data");
  await choose("day.lp");
  await code.command("rulesift: Profile the Program");
  assert.equal(countOf(await figureOf(/S1 != S2/)), 72);
  rmSync(join(code.folder, "plan/day.lp"));
  await code.command("rulesift: Profile the Program");
  await choose("month.lp");
  await figureOf(/S1 != S2.*"9,360/);
});

scenario("the data is remembered for the whole program", async () => {
  await code.open("split/main.lp");
  await code.command("rulesift: Choose the Data");
  await choose("small.lp");
  await code.open("split/rules.lp");
  await code.command("rulesift: Profile the Program");
  assert.equal(countOf(await figureOf(/S1 != S2/)), 72);
});

scenario("Run and Why mark the constraints that conflict, until the next edit", async () => {
  await code.open("clash/clash.lp");
  await code.command("rulesift: Why Is There No Answer?");
  await code.sees(NOTIFICATIONS, "answer set");
  await marked(2);
  await code.hover(4, "rulesift(why)");
  await code.goTo(5);
  await code.page.keyboard.insertText("% a new line\n");
  await marked(0);
  await code.command("rulesift: Run the Program");
  await marked(2);
});

scenario("a stopped profile marks the rule that was growing", async () => {
  await code.setting("rulesift.engines.timeout", 4);
  await code.open("growing/growing.lp");
  await code.command("rulesift: Profile the Program");
  assert.match(await figureOf(/^count\(X\+1\)/), /^[\d,]+ ground rules · .* · growing$/);
  assert.equal((await figures()).filter((line) => line.includes("growing")).length, 1);
  await code.inBothThemes("growing");
});

scenario("measuring previews the steps with their gains, and applies them", async () => {
  await code.setting("rulesift.engines.timeout", 4);
  await code.open("gains/gains.lp");
  await code.command("rulesift: Optimize, Measuring Each Step");
  await code.sees(NOTIFICATIONS, /Measuring .*gains.lp: Trial \d, \d+ of 300 s used/);
  const told = await code.sees(
    NOTIFICATIONS,
    "Push filters into 1 rule (the run does not finish without it)",
  );
  await code.sees(".monaco-diff-editor .modified .view-line", "n(X), X+1 < 3.");
  await code.screenshot("measure");
  await code.page.getByRole("button", { name: "Show Report" }).click();
  await code.sees(".output-view .view-line", "gains.lp:7: count: Count instead of comparing pairs");
  await code.command("View: Toggle Panel Visibility");
  await code.page.getByRole("button", { name: "Apply the Previewed Rewrite" }).click();
  await code.page.locator(".monaco-diff-editor").waitFor({ state: "hidden" });
  await code.save();
  assert(code.read("gains/gains.lp").includes("n(X), X+1 < 3."));
  // Whether this step is kept depends on the machine's noise.
  assert.equal(code.read("gains/gains.lp").includes("#count"), told.includes("Count instead"));
});
