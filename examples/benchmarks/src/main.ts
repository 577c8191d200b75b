import { table } from "@isofront/cli";
import fs from "node:fs";
import os from "node:os";
import { figure, type Benchmark, type Row } from "./measurement.js";

const RECORDS = new URL("../recorded/", import.meta.url);
const PAGE = new URL("../../../docs/performance.md", import.meta.url);

const INTRODUCTION = `# Performance

Speed is given as a ratio to other code that ran in the same sitting, on one thread unless it says otherwise. Timings on a shared machine vary by
about 20%. \`npm run bench -- --record\` repeats the runs and rewrites this page; run nothing else meanwhile.

\`\`\`sh
npm run bench -- [NAME...] [--record]
\`\`\`
`;

const SHORTFALLS = `## Where targets are missed

- **The bubble at h = 1/64** is over before Node has warmed up. Of its time, about a third is in the kernels, a fifth in set-up, a fifth in
  tracing the front for the diagnostics, and the rest in the JavaScript between kernel calls, with no function above 5%. Meeting the
  target needs whole solves compiled as one call, and the front traced in a kernel. Gerris's own time varies from 14 to 22 s between sittings.
- **Small grids** share few calls or none, and a second thread changes their time by less than the noise: ratios from 0.92 to 1.16.
  To gain there, each thread would have to keep its own cells through a whole step.
- **Refinement** saves only the work away from the front. Halfway through the shock and bubble, a third of the refined run is the ghost fluid
  and the level set, which every level solves, a sixth passes values between levels, and a quarter is JavaScript that keeps lists of boxes.
  Patches are windows on whole grids, so their short rows cost twice as much per cell. Meeting the target needs storage of their own for
  patches, and coarser levels that leave the front alone. A level set on its own gains nothing over a narrow band.
`;

function cellsOf({ name, ours, peer = "", ratio, target }: Row): string[] {
  const verdict = target === undefined ? "" : `${target}×, ${ratio! >= target ? "met" : "MISSED"}`;
  return [name, ours, peer, ratio === undefined ? "" : `${figure(ratio, "")}×`, verdict];
}

function section({ title, method }: Benchmark, rows: readonly string[][]): string {
  const machine = `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, Node ${process.versions.node}`;
  const lines = [rows[0], rows[0].map(() => "---"), ...rows.slice(1)].map(
    (cells) => `| ${cells.join(" | ")} |`,
  );
  return [`## ${title}`, "", method, "", ...lines, "", `Measured on ${machine}.`, ""].join("\n");
}

const names = fs
  .readdirSync(new URL("../src/benchmarks/", import.meta.url))
  .map((file) => file.replace(/\.ts$/, ""));
const args = process.argv.slice(2);
const chosen = args.filter((arg) => arg !== "--record");
const unknown = chosen.find((name) => !names.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Accepted: ${names.join(", ")}, and the flag --record`);
  process.exit(2);
}

for (const name of chosen.length > 0 ? chosen : names) {
  const { default: benchmark } = (await import(`./benchmarks/${name}.js`)) as { default: Benchmark };
  console.log(benchmark.title);
  const rows = [["", "Isofront", "Peer", "Ratio", "Target"], ...(await benchmark.run()).map(cellsOf)];
  console.log(`${table(rows)}\n`);
  if (args.includes("--record")) fs.writeFileSync(new URL(`${name}.md`, RECORDS), section(benchmark, rows));
}
if (args.includes("--record")) {
  const sections = fs.readdirSync(RECORDS).map((file) => fs.readFileSync(new URL(file, RECORDS), "utf8"));
  fs.writeFileSync(PAGE, [INTRODUCTION, ...sections, SHORTFALLS].join("\n"));
}
