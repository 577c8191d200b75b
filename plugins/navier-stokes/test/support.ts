import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";

/** A flow, by default in the unit box. */
export function flow({ cells, mesh = {}, shape = undefined, time, environment = {}, ...options }) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: shape && levelSet({ shape }),
    physics: [navierStokes(options)],
    time,
  };
  return createSimulation(description, { backend: "wasm", ...environment });
}

export async function finished(settings) {
  const simulation = await flow(settings);
  await simulation.run();
  return simulation;
}

export const sample = (simulation, name, point) => simulation.mesh.sample(simulation.field(name), point);
export const values = (simulation, name) => simulation.mesh.read(simulation.field(name));
export const rmsDifference = (a, b) =>
  Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);

export const BUBBLE = {
  shape: { circle: { center: [0.5, 0.4], radius: 0.25 } },
  inside: { density: 100, viscosity: 1 },
  outside: { density: 1000, viscosity: 10 },
  surfaceTension: 24.5,
  gravity: [0, -0.98],
};
