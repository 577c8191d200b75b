// Lints all code, a few workspaces per process: the types of them all do not fit into one heap.
import { spawn } from "node:child_process";
import { once } from "node:events";
import os from "node:os";
import path from "node:path";
import { ROOT, WORKSPACES } from "./packages.js";

const PER_PROCESS = 5;
const ESLINT = path.join(ROOT, "node_modules/eslint/bin/eslint.js");

const workspaces = WORKSPACES.map(({ folder }) => folder);
const batches = [[".", ...workspaces.flatMap((folder) => ["--ignore-pattern", `${folder}/`])]];
while (workspaces.length > 0) batches.push(workspaces.splice(0, PER_PROCESS));

async function work() {
  for (let batch; (batch = batches.pop());) {
    const child = spawn(process.execPath, [ESLINT, ...batch, ...process.argv.slice(2)], {
      cwd: ROOT,
      stdio: "inherit",
    });
    const [status] = await once(child, "exit");
    if (status !== 0) process.exitCode = 1;
  }
}
await Promise.all(Array.from({ length: Math.min(os.availableParallelism(), 4) }, work));
