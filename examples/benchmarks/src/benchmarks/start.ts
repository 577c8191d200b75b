import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { PLAIN_ENVIRONMENT as env } from "../launch.js";
import { backends, bestOf, execute, figure, type Benchmark, type Row } from "../measurement.js";

const [COMMAND, CASE] = ["packages/cli/bin/isofront.js", "examples/cases/rising-bubble.yaml"].map((file) =>
  fileURLToPath(new URL(`../../../../${file}`, import.meta.url)),
);

/** The seconds until the command reports its first step. */
async function secondsToFirstStep(backend: string): Promise<number> {
  const out = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-start-"));
  const started = performance.now();
  const child = spawn(process.execPath, [COMMAND, "run", CASE, "--backend", backend, "--out", out], { env });
  const [line] = (await once(child.stderr, "data")) as [Buffer];
  const seconds = (performance.now() - started) / 1000;
  child.kill("SIGKILL");
  await once(child, "close");
  fs.rmSync(out, { recursive: true });
  if (!line.includes("step 1 ")) throw new Error(line.toString());
  return seconds;
}

export default {
  title: "From launch to the first step",
  method: `\`isofront run examples/cases/rising-bubble.yaml\` until it reports its first step, with the first row, picture and VTK frame
written, and a warm cache. The peer is \`node -e 0\`. Best of 10.`,
  async run() {
    const bare = bestOf(10, () => execute(process.execPath, ["-e", "0"], { env }));
    const rows: Row[] = [];
    for (const backend of backends()) {
      let seconds = Infinity;
      for (let turn = 0; turn < 10; turn++) seconds = Math.min(seconds, await secondsToFirstStep(backend));
      const ours = `${figure(seconds, "s")}, ${figure(seconds / bare, "times")} Node's`;
      rows.push({
        name: backend,
        ours,
        peer: `30 times ${figure(bare, "s")}`,
        ratio: (30 * bare) / seconds,
        target: 1,
      });
    }
    return rows;
  },
} satisfies Benchmark;
