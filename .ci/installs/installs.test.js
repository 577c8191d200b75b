/** The packages as users get them: released, packed and installed, in folders outside the checkout. The tests build on each other. */
import { exec, execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { publint } from "publint";
import { afterAll, beforeAll, expect, it } from "vitest";
import { PACKAGES, readManifest, ROOT } from "../packages.js";
import { startRegistry } from "./registry.js";

const scratch = fs.mkdtempSync(join(os.tmpdir(), "isofront-installs-"));
const [clone, tarballs, tools] = ["clone", "tarballs", "tools"].map((name) => join(scratch, name));
const registry = await startRegistry();
// A copy, since packages are also looked for beside a case.
const BUBBLE = join(scratch, "rising-bubble.yaml");
fs.copyFileSync(join(ROOT, "examples/cases/rising-bubble.yaml"), BUBBLE);
const tarballOf = ({ name, manifest }) => join(tarballs, `isofront-${name}-${manifest.version}.tgz`);
const isCompilerRecord = (file) => /(^|\/)\.types(\/|$)|\.tsbuildinfo$/.test(file);

const ENV = {
  ...process.env,
  // Without the checkout's own tools, which npm puts on the PATH of its scripts.
  PATH: process.env.PATH.split(":")
    .filter((folder) => !folder.includes("node_modules/.bin"))
    .join(":"),
  TURBO_CACHE_DIR: process.env.TURBO_CACHE_DIR ?? join(ROOT, ".turbo/cache"),
  ISOFRONT_CACHE: join(scratch, "cache"),
  npm_config_audit: "false",
};
/** No C compiler, and no install scripts. */
const BARE = { PATH: tools, CC: "", npm_config_ignore_scripts: "true" };

const shell = (cwd, command, env = {}) =>
  promisify(exec)(command, { cwd, env: { ...ENV, ...env }, maxBuffer: 1e8 });
const succeeds = (...args) =>
  shell(...args).then(
    ({ stdout }) => stdout,
    ({ message, stdout }) => expect.fail(`${message}\n${stdout}`),
  );

function project(name) {
  const folder = join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  fs.writeFileSync(join(folder, ".npmrc"), registry.npmrc);
  return folder;
}

async function expectBubble(folder, more = "") {
  const { backend, diagnostics } = JSON.parse(
    await succeeds(folder, `npx isofront run "${BUBBLE}" --json ${more}`, BARE),
  );
  expect(backend).toBe("wasm");
  expect(diagnostics.centroidY).toBeCloseTo(1.0818, 1.9);
}

beforeAll(async () => {
  for (const folder of [tarballs, tools]) fs.mkdirSync(folder);
  for (const tool of ["node", "npm", "npx", "sh"])
    fs.symlinkSync(execSync(`command -v ${tool}`, { encoding: "utf8", env: ENV }).trim(), join(tools, tool));
  // The working tree as it stands, committed or not.
  const files = execSync("git ls-files -z --cached --others --exclude-standard", {
    cwd: ROOT,
    encoding: "utf8",
  });
  for (const file of files.split("\0").filter((name) => name && fs.existsSync(join(ROOT, name)))) {
    fs.mkdirSync(dirname(join(clone, file)), { recursive: true });
    fs.copyFileSync(join(ROOT, file), join(clone, file));
  }
  await succeeds(
    clone,
    "git init -qb main && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm Copy",
  );
  fs.appendFileSync(join(clone, ".npmrc"), registry.npmrc);
});

afterAll(() => {
  registry.close();
  fs.rmSync(scratch, { recursive: true });
});

it("a dry run of the release, in a fresh clone, covers every package and uploads nothing", async () => {
  const printed = await succeeds(clone, "npm run release -- --dry-run");
  const published = printed.slice(printed.indexOf("published successfully"));
  for (const { manifest } of PACKAGES) expect(published).toContain(`${manifest.name}@${manifest.version}`);
  expect([registry.uploads, await succeeds(clone, "git tag")]).toEqual([[], ""]);
});

it("every package packs, with its README, licence and types", async () => {
  const packed = JSON.parse(
    await succeeds(clone, `npm pack --workspaces --json --pack-destination "${tarballs}"`),
  );
  for (const each of PACKAGES) registry.add(each.manifest, tarballOf(each));
  for (const each of PACKAGES) {
    const files = Object.values(packed)
      .find(({ name }) => name === each.manifest.name)
      .files.map(({ path }) => path);
    expect(files, each.name).toEqual(
      expect.arrayContaining(["README.md", "LICENSE", "dist/index.js", "dist/index.d.ts"]),
    );
    expect(files.filter(isCompilerRecord), each.name).toEqual([]);
  }
});

it.each(PACKAGES)("$name passes publint and attw", async (each) => {
  const tarball = new Uint8Array(fs.readFileSync(tarballOf(each))).buffer;
  expect((await publint({ pack: { tarball }, level: "warning" })).messages).toEqual([]);
  await succeeds(
    ROOT,
    `node_modules/.bin/attw "${tarballOf(each)}" --profile esm-only --no-definitely-typed`,
  );
});

it("a level-set user installs four packages, gets no flow solver, and runs a plain script", async () => {
  const folder = project("script");
  await succeeds(
    folder,
    "npm install @isofront/kernel @isofront/grid @isofront/level-set @isofront/prescribed-motion",
    BARE,
  );
  const installed = fs.readdirSync(join(folder, "node_modules/@isofront"));
  expect(installed.filter((name) => ["cli", "io", "navier-stokes", "multigrid"].includes(name))).toEqual([]);
  const [, script] = /```js\n([^]*?)```/.exec(
    fs.readFileSync(join(folder, "node_modules/@isofront/level-set/README.md"), "utf8"),
  );
  fs.writeFileSync(join(folder, "script.js"), script);
  expect(Number(await succeeds(folder, "node script.js", BARE))).toBeCloseTo(0.44 * Math.PI, 2);
});

it("navier-stokes brings no gas dynamics", async () => {
  const folder = project("flow");
  await succeeds(folder, "npm install @isofront/navier-stokes", BARE);
  const installed = fs.readdirSync(join(folder, "node_modules/@isofront"));
  expect(installed).toContain("incompressible");
  expect(installed.filter((name) => ["gas-dynamics", "ghost-fluid", "euler"].includes(name))).toEqual([]);
  await succeeds(folder, `node --input-type=module --eval 'import "@isofront/navier-stokes"'`, BARE);
});

it("the command runs the bubble, and gives the install line for a type that it lacks", async () => {
  const folder = project("command");
  await succeeds(folder, "npm install @isofront/cli", BARE);
  await expectBubble(folder);
  const tracked = "--set interface.type=front-tracking";
  const { code, stderr } = await shell(folder, `npx isofront run "${BUBBLE}" ${tracked}`, BARE).catch(
    (error) => error,
  );
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/interface.type: .*npm install @isofront\/front-tracking\n$/),
  ]);
  await succeeds(folder, /npm install .*/.exec(stderr)[0], BARE);
  await expectBubble(folder, tracked);
});

it("a new plugin installs, builds, passes its tests, and loads by name once it is packed", async () => {
  const folder = join(scratch, "command");
  await succeeds(
    folder,
    "npx isofront new plugin wet-etching && npx isofront new case first && npx isofront check first.yaml",
    BARE,
  );
  const plugin = join(folder, "wet-etching");
  fs.writeFileSync(join(plugin, ".npmrc"), registry.npmrc);
  expect(
    await succeeds(plugin, "npm install && npm test && npx isofront run case.yaml && npm pack", BARE),
  ).toMatch(/pass 6/);
  await succeeds(folder, "npm install ./wet-etching/wet-etching-0.1.0.tgz", BARE);
  fs.copyFileSync(join(plugin, "case.yaml"), join(folder, "etch.yaml"));
  const printed = await succeeds(
    folder,
    "npx isofront run etch.yaml --set plugins=[wet-etching] --json",
    BARE,
  );
  expect(JSON.parse(printed).diagnostics.removedVolume).toBeCloseTo(0.48 * Math.PI, 3);
});

it("a git URL gives the command, and every package to scripts", async () => {
  const folder = project("git");
  await succeeds(folder, `npm install git+${pathToFileURL(clone)}`);
  await expectBubble(folder, "--set interface.type=front-tracking");
  const files = fs.readdirSync(join(folder, "node_modules/isofront-monorepo"), { recursive: true });
  expect(files.filter(isCompilerRecord)).toEqual([]);
  fs.writeFileSync(
    join(folder, "script.js"),
    PACKAGES.map(({ manifest }) => `import "${manifest.name}";\n`).join(""),
  );
  await succeeds(folder, "node script.js && npx isofront new plugin mine", BARE);
  // Without skipLibCheck, the compiler checks the declarations that the packages ship.
  fs.copyFileSync(join(folder, "script.js"), join(folder, "script.ts"));
  const ours = join(ROOT, "node_modules");
  await succeeds(
    folder,
    `"${ours}/typescript/bin/tsc" --noEmit --strict --module nodenext --typeRoots "${ours}/@types" --types node script.ts`,
  );
  expect(
    await succeeds(join(folder, "mine"), "npm install && npm test && npx isofront run case.yaml", BARE),
  ).toMatch(/pass 6/);
});

it("a minor change to the kernel raises every package to the same minor version", async () => {
  fs.writeFileSync(join(clone, ".changeset/trial.md"), '---\n"@isofront/kernel": minor\n---\n\nA trial.\n');
  await succeeds(clone, "npm run release:version && npm ci --dry-run --ignore-scripts");
  const [major, minor] = PACKAGES[0].manifest.version.split(".").map(Number);
  for (const { name, folder } of PACKAGES)
    expect(readManifest(join(clone, folder)).version, name).toBe(`${major}.${minor + 1}.0`);
  expect(fs.readFileSync(join(clone, "packages/kernel/CHANGELOG.md"), "utf8")).toContain("A trial.");
});
