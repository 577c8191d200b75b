/**
 * Runs the code blocks of every README and page, as a user would in an empty project.
 * - js, ts: run as a script. With title="NAME" it is also saved under that name, for later blocks of the page.
 * - A block with from="PATH" is an excerpt, and must stand in that file.
 * - yaml: a whole case takes two steps. A part of one is first put into the rising bubble.
 * - sh: each `npx isofront` line is run, briefly.
 * Pages on methods may also show fragments: scripts that import nothing, and parts of cases.
 */
import { openCase } from "@isofront/cli";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { WORKSPACES } from "../../../.ci/packages.js";
import { BIN, folderWith, ROOT } from "./support.js";

const read = (file) => fs.readFileSync(join(ROOT, file), "utf8");
const within = (folder) => fs.readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`);
const readmes = WORKSPACES.map(({ folder }) => `${folder}/README.md`);
const pages = ["README.md", ...within("docs"), ...within("docs/methods"), ...readmes].filter(
  (file) => file.endsWith(".md") && fs.existsSync(join(ROOT, file)),
);

function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w+)(.*)\n([^]*?)^```/gm)].map(([, language, info, code]) => ({
    language,
    code,
    title: /title="(.+?)"/.exec(info)?.[1],
    from: /from="(.+?)"/.exec(info)?.[1],
  }));
}

function succeeds(folder, command) {
  const { status, stdout, stderr } = spawnSync(command, { cwd: folder, encoding: "utf8", shell: true });
  expect(status, `${command}\n${stderr}`).toBe(0);
  expect(stdout).not.toMatch(/NaN|undefined/);
}

async function stepCase(folder, code) {
  const given = parse(code);
  const bubble = { ...parse(read("examples/cases/rising-bubble.yaml")), output: [] };
  const part = given.shape ? { interface: { ...bubble.interface, ...given } } : given;
  fs.writeFileSync(
    join(folder, "block.yaml"),
    given.mesh && given.time ? code : stringify({ ...bubble, ...part }),
  );
  const simulation = await openCase(join(folder, "block.yaml"), {
    outputDirectory: join(folder, "out"),
    backend: "wasm",
  });
  while (!simulation.finished && simulation.steps < 2) simulation.step();
  await simulation.dispose();
}

async function tryBlock(folder, { language, code, title, from }, fragmentsAllowed) {
  const flush = (text) => text.replace(/^ +/gm, "");
  if (from) return expect(flush(read(from))).toContain(flush(code));
  if (title) fs.writeFileSync(join(folder, title), code);
  if (["js", "ts"].includes(language) && (/^import /m.test(code) || !fragmentsAllowed)) {
    const compilerOptions = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext };
    const script = language === "js" ? code : ts.transpileModule(code, { compilerOptions }).outputText;
    fs.writeFileSync(join(folder, "block.js"), script);
    succeeds(folder, "node block.js");
  }
  if (language === "yaml" && ((/^mesh:/m.test(code) && /^time:/m.test(code)) || !fragmentsAllowed))
    await stepCase(folder, code);
  if (language === "sh") {
    for (const [, args] of code.matchAll(/^npx isofront ([^#\n]*)/gm))
      succeeds(folder, `node "${BIN}" ${args.replace(/^run .*/, "$& --set time.end=0.01 --backend wasm")}`);
  }
}

it.each(pages.filter((page) => blocksOf(page).length > 0))("the code in %s works [long]", async (page) => {
  const folder = folderWith({ "package.json": '{ "type": "module" }' });
  for (const name of ["node_modules", "examples"]) fs.symlinkSync(join(ROOT, name), join(folder, name));
  for (const block of blocksOf(page)) await tryBlock(folder, block, page.startsWith("docs/methods/"));
});
