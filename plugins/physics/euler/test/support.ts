import amr from "@isofront/amr";
import conservative from "@isofront/conservative-level-set";
import dg from "@isofront/dg";
import euler from "@isofront/euler";
import frontTracking from "@isofront/front-tracking";
import { solveRiemann } from "@isofront/gas-dynamics";
import ghostFluid from "@isofront/ghost-fluid";
import grid from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import levelSet from "@isofront/level-set";
import twoWay from "@isofront/two-way-level-set";
import volumeOfFluid from "@isofront/volume-of-fluid";
import { onTestFinished } from "vitest";

export const plugins = [
  grid,
  amr,
  euler,
  ghostFluid,
  levelSet,
  twoWay,
  conservative,
  volumeOfFluid,
  dg,
  frontTracking,
];
export const AIR = { gamma: 1.4, density: 1, pressure: 1 };
export const OPEN = { xmin: "outflow", xmax: "outflow" };

/** A case on the unit box. */
export function caseOf(
  cells,
  physics,
  { end = 1, mesh = {}, shape, type = "level-set", time = {}, front } = {},
) {
  return {
    mesh: { type: "grid", min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh },
    ...(shape && { interface: { type, shape, ...front } }),
    physics: [{ type: "euler", ...physics }],
    time: { end, ...time },
  };
}

export async function start(cells, physics, settings = {}) {
  const environment = { backend: "wasm", plugins, ...settings.environment };
  const simulation = await createSimulation(caseOf(cells, physics, settings), environment);
  onTestFinished(() => simulation.dispose());
  return simulation;
}

export async function run(cells, physics, settings) {
  const simulation = await start(cells, physics, settings);
  await simulation.run();
  return simulation;
}

export const read = (simulation, name) => simulation.mesh.read(simulation.field(name));

/** The errors of a field in each cell against a function of the place. */
export function errors(simulation, name, exact) {
  const { mesh } = simulation;
  return read(simulation, name).map((value, n) => {
    const place = mesh.cells.map((count, a) =>
      mesh.coordinate(a, Math.floor(n / mesh.cells.slice(0, a).reduce((p, c) => p * c, 1)) % count),
    );
    return Math.abs(value - exact(...place));
  });
}
export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
export const largest = (values) => values.reduce((most, value) => Math.max(most, value));

/** The exact solution between two fluids as a case gives them. */
export function exactOf(left, right) {
  const [l, r] = [left, right].map(({ velocity = [0], ...rest }) => ({
    stiffness: 0,
    ...rest,
    velocity: velocity[0],
  }));
  return solveRiemann(l, r);
}
