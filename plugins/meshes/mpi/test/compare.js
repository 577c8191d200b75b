/** Runs each case on all ranks and on the first alone, and prints how far the results differ. */
import { caseEnvironment } from "@isofront/cli";
import { createSimulation, gatherAll } from "@isofront/kernel";
import { withMpi } from "@isofront/mpi";
import { CASES } from "./cases.js";

const STEPS = 6;

async function resultOf(description, communicator) {
  const environment = { ...caseEnvironment(), backend: "wasm", communicator };
  const simulation = await createSimulation(
    { ...description, time: { end: 1e3, maxStep: 0.05 } },
    environment,
  );
  while (simulation.steps < STEPS) simulation.step();
  const { mesh } = simulation;
  const result = Object.fromEntries(
    Object.entries(simulation.diagnostics()).map(([name, x]) => [name, [x ?? 0]]),
  );
  // Farther out it is marched, which depends a little on the order of equal values.
  const near = 2.5 * Math.min(...mesh.spacing);
  for (const name of simulation.fieldNames) {
    const own = mesh.readAtCells(simulation.field(name));
    const values = (communicator ? gatherAll(communicator, own) : [own]).flatMap((part) => [...part]);
    result[name] = name === "distance" ? values.map((x) => Math.max(-near, Math.min(x, near))) : values;
    result[`sample of ${name}`] = [1 + Math.abs(mesh.sample(simulation.field(name), [0.3, 0.5, 0.5]))];
  }
  await simulation.dispose();
  return result;
}

const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

process.exitCode = await withMpi(async (communicator) => {
  const found = {};
  for (const [title, description] of Object.entries(CASES)) {
    if (!title.includes(process.argv[2] ?? "")) continue;
    const split = await resultOf(description, communicator);
    if (communicator.rank > 0) continue;
    const serial = await resultOf(description);
    const errors = Object.entries(serial).map(([name, values]) => ({
      name,
      error: largest(values.map((x, n) => x - split[name][n])) / Math.max(largest(values), 1e-3),
    }));
    found[title] = errors.reduce((worst, each) => (each.error <= worst.error ? worst : each));
  }
  if (communicator.rank === 0) console.log(JSON.stringify(found));
});
