// Writes the fixtures by which later versions are held to a release, with the release's own code.
// Usage: keep.js CHECKOUT, where CHECKOUT is a clone of the release, installed and built.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { readManifest } from "../packages.js";
import { declarationsOf } from "./declarations.js";
import { FIXTURES, loadPackage, packagesIn } from "./fixtures.js";
import { offerOf } from "./offer.js";
import { readingsOf } from "./readings.js";

const checkout = path.resolve(process.argv[2]);
const folder = path.join(FIXTURES, `release-${readManifest(path.join(checkout, "packages/kernel")).version}`);
const { openCase } = await loadPackage(checkout, "@isofront/cli");

/** What a release wrote is never written again. */
async function keep(name, content) {
  const file = path.join(folder, name);
  if (fs.existsSync(file)) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, await content());
  console.log(`Wrote ${path.relative(".", file)}`);
}

/** Runs a case to its end, and then resumes it for as long again. */
async function keepCheckpoint(name) {
  const file = path.join(folder, name, "case.yaml");
  const options = { outputDirectory: fs.mkdtempSync(path.join(os.tmpdir(), "isofront-")), backend: "wasm" };
  const first = await openCase(file, options);
  await first.run();
  await first.dispose();
  for (const result of fs.readdirSync(options.outputDirectory).filter((each) => !each.startsWith(".")))
    await keep(`${name}/${result}`, () => fs.readFileSync(path.join(options.outputDirectory, result)));
  const second = await openCase(file, { ...options, resume: true, set: [`time.end=${2 * first.time}`] });
  const resumed = readingsOf(second);
  await second.run();
  const readings = { end: second.time, resumed, reached: readingsOf(second) };
  await keep(`${name}/readings.json`, () => `${JSON.stringify(readings, null, 2)}\n`);
  await second.dispose();
  fs.rmSync(options.outputDirectory, { recursive: true });
}

/** JSON with one entry of each part to a line. */
function inLines(parts) {
  const lines = (part) =>
    Object.entries(part).map((entry) => entry.map((each) => JSON.stringify(each)).join(":"));
  const texts = Object.entries(parts).map(([name, part]) => `"${name}":{\n${lines(part).join(",\n")}\n}`);
  return `{${texts.join(",\n")}}\n`;
}

await keep("api.d.ts", () => declarationsOf(checkout, packagesIn(checkout)));
await keep("offer.json", async () => inLines(await offerOf(checkout)));
const examples = path.join(checkout, "examples/cases");
for (const name of fs.readdirSync(examples).filter((each) => !each.endsWith(".geo")))
  await keep(`cases/${name}`, () => fs.readFileSync(path.join(examples, name)));
for (const name of fs.readdirSync(path.join(folder, "checkpoints")))
  if (!fs.existsSync(path.join(folder, "checkpoints", name, "readings.json")))
    await keepCheckpoint(`checkpoints/${name}`);
