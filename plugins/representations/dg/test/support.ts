import { CELL_POLYNOMIALS, dgLevelSet } from "@isofront/dg";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";

/** Starts a DG level set in the unit box. Settings that are not named here are its options. */
export async function started({ cells = [24, 24], flow, physics, end = 0, time, mesh, ...options }) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: dgLevelSet(options),
    physics: physics ?? [prescribedMotion({ velocity: flow })],
    time: { end, ...time },
  };
  const simulation = await createSimulation(description, { backend: "wasm" });
  return { simulation, polynomials: simulation.get(CELL_POLYNOMIALS) };
}

export async function finished(settings) {
  const run = await started(settings);
  await run.simulation.run();
  return { ...run, ...run.simulation.diagnostics() };
}

/** Points that fill the unit box evenly, with no regard to its cells. */
export const scattered = (dimension, count = 2000) =>
  Array.from({ length: count }, (_, n) =>
    [2, 3, 5].slice(0, dimension).map((prime) => ((n + 1) * Math.sqrt(prime)) % 1),
  );

export function rmsError(polynomials, exact, points) {
  const squares = points.reduce((sum, point) => sum + (polynomials.valueAt(point) - exact(...point)) ** 2, 0);
  return Math.sqrt(squares / points.length);
}
