import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { physicsConformance } from "@isofront/testkit";
import { it } from "vitest";

export const environment = { backend: "wasm" };

export function cube(cells, dimension = 2, others = {}) {
  const each = (value) => Array(dimension).fill(value);
  return grid({ min: each(-1), max: each(1), cells: each(cells), ...others });
}

/** The last diagnostics, with the first ones, and the named fields before and after. */
export async function run(description, names = []) {
  const simulation = await createSimulation(description, environment);
  const read = () => names.map((name) => simulation.mesh.read(simulation.field(name)));
  const [first, before] = [simulation.diagnostics(), read()];
  await simulation.run();
  const result = { ...simulation.diagnostics(), first, before, after: read(), steps: simulation.steps };
  await simulation.dispose();
  return result;
}

export function conforms(description) {
  for (const { name, run } of physicsConformance({ case: description, environment, steps: 4 })) it(name, run);
}
