// The schema of rulesift.toml against the packaged server's own parser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import Ajv from "ajv";
import { stringify } from "smol-toml";
import { ROOT, write } from "./support/workbench.mjs";

const schema = JSON.parse(readFileSync(`${ROOT}/vscode-extension/schemas/rulesift.schema.json`));
const isValid = new Ajv().compile(schema);
const TOP = schema.properties;
const PROGRAM = TOP.program.items.properties;

const folder = mkdtempSync(join(tmpdir(), "rulesift-"));
after(() => rmSync(folder, { recursive: true }));

/** What `rulesift check` says about this configuration. */
function complaints(configuration) {
  write(folder, { "rulesift.toml": stringify(configuration), "main.lp": "p(X) :- q(X).\n#show p/1.\n" });
  const command = [`${ROOT}/vscode-extension/bin/rulesift`, ["check", "--json", "main.lp"]];
  const { stdout } = spawnSync(...command, { cwd: folder, encoding: "utf8", timeout: 60_000 });
  return JSON.parse(stdout).filter(({ file }) => file.endsWith("rulesift.toml"));
}

const inProgram = (keys) => ({ program: [{ files: ["main.lp"], ...keys }] });

test("the schema has the keys that the server lists", () => {
  for (const [configuration, properties] of [
    [{ unknown: [] }, TOP],
    [inProgram({ unknown: [] }), PROGRAM],
  ]) {
    const [, listed] = complaints(configuration)[0].message.split("the keys here are ");
    assert.deepEqual(
      listed
        .replace(" and ", " ")
        .match(/[\w-]+/g)
        .sort(),
      Object.keys(properties).sort(),
    );
  }
});

test("the schema and the server accept the name of a law", () => {
  for (const configuration of [{ allow: ["symmetry"] }, inProgram({ allow: ["join-order"] })]) {
    assert(isValid(configuration));
    assert.deepEqual(complaints(configuration), []);
  }
});

test("the schema and the server accept the same values", () => {
  const examples = {
    files: "main.lp",
    "include-paths": ".",
    macros: "N=1",
    allow: "unneeded-rule",
    filters: "q",
    "not-filters": "q",
    axioms: "X < 9 :- q(X).",
    data: "main.lp",
    constants: "n=8",
    facts: ".",
  };
  const configurations = [{}, { program: [{}] }, ...["n", "n=", "--n=8"].map((it) => ({ constants: [it] }))];
  for (const key of new Set(["unknown", ...Object.keys({ ...TOP, ...PROGRAM })])) {
    const word = examples[key] ?? "p/1";
    for (const value of [[word], [], word, [1], true, { [word]: word }]) {
      configurations.push({ [key]: value }, inProgram({ [key]: value }));
    }
  }
  for (const configuration of configurations) {
    const found = complaints(configuration);
    assert.equal(isValid(configuration), found.length === 0, JSON.stringify({ configuration, found }));
  }
});
