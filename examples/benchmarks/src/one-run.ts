/** One run as a process of its own, or as one rank of several. The argument is a `Run` as JSON, and it prints an `Outcome`. */
import { caseEnvironment } from "@isofront/cli";
import { createSimulation, type Communicator } from "@isofront/kernel";
import type { Outcome, Run } from "./launch.js";

const { description, backend, threads, steps = Infinity, follows } = JSON.parse(process.argv[2]) as Run;

async function run(communicator?: Communicator): Promise<void> {
  const started = performance.now();
  const simulation = await createSimulation(description, {
    ...caseEnvironment(),
    backend,
    threads,
    communicator,
  });
  const first = simulation.diagnostics();
  const [stepSeconds, history]: [number[], number[][]] = [[], []];
  while (!simulation.finished && simulation.steps < steps) {
    const before = performance.now();
    simulation.step();
    if (follows) history.push([simulation.time, simulation.diagnostics()[follows]!]);
    stepSeconds.push((performance.now() - before) / 1000);
  }
  const last = simulation.diagnostics();
  const { bytes, cellCount } = simulation.mesh;
  const outcome: Outcome = {
    seconds: (performance.now() - started) / 1000,
    ...{ stepSeconds, history, first, last },
    fieldBytes: bytes / cellCount,
    processBytes: (1024 * process.resourceUsage().maxRSS) / cellCount,
  };
  if (!communicator?.rank) console.log(JSON.stringify(outcome));
  await simulation.dispose();
}

if (process.env.PMI_SIZE) process.exitCode = await (await import("@isofront/mpi")).withMpi(run);
else await run();
