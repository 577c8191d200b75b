import euler from "@isofront/euler";
import frontStates from "@isofront/front-states";
import frontTracking from "@isofront/front-tracking";
import ghostFluid from "@isofront/ghost-fluid";
import grid from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import levelSet from "@isofront/level-set";
import { onTestFinished } from "vitest";

export const plugins = [grid, euler, ghostFluid, frontStates, frontTracking, levelSet];
export const AIR = { gamma: 1.4, density: 1, pressure: 1 };
export const HELIUM = { gamma: 5 / 3, density: 0.14, pressure: 1 };
export const OPEN = { xmin: "outflow", xmax: "outflow" };

/** A case on the unit box. */
export function caseOf(cells, shape, physics, { end = 1, mesh = {}, front = {} } = {}) {
  return {
    mesh: { type: "grid", min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh },
    interface: { type: "front-tracking", shape, ...front },
    physics: [{ type: "euler", coupling: "front-states", ...physics }],
    time: { end },
  };
}

export async function start(...parts) {
  const simulation = await createSimulation(caseOf(...parts), { backend: "wasm", plugins });
  onTestFinished(() => simulation.dispose());
  return simulation;
}

export async function run(...parts) {
  const simulation = await start(...parts);
  await simulation.run();
  return simulation;
}

export const read = (simulation, name) => simulation.mesh.read(simulation.field(name));
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
