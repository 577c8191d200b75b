import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { stokes } from "@isofront/stokes";

export const fluid = (viscosity, density = 1) => ({ density, viscosity });
export const ball = (center, radius) => ({ [center.length === 2 ? "circle" : "sphere"]: { center, radius } });

/** A Stokes flow, by default in the unit square and with no interface. */
export function flowCase({
  cells = [32, 32],
  mesh = {},
  shape,
  time = { end: 0 },
  services = [],
  ...physics
}) {
  return {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    ...(shape && { interface: levelSet({ shape }) }),
    physics: [stokes({ outside: fluid(1), ...physics })],
    services,
    time,
    output: [],
  };
}

export const flow = (settings) => createSimulation(flowCase(settings), { backend: "wasm" });

export async function finished(settings) {
  const simulation = await flow(settings);
  await simulation.run();
  return simulation;
}

export const measured = async (settings) => (await finished(settings)).diagnostics();

/** A light drop of some viscosity in a fluid of viscosity 1. */
export const drop = (viscosity, settings = {}) => ({
  shape: ball([0.47, 0.52], 0.2),
  inside: fluid(viscosity, 1),
  outside: fluid(1, 2),
  gravity: [0, -1],
  ...settings,
});

/** The largest difference of a field from a function, where its values sit. */
export function errorOf(simulation, name, exact) {
  const field = simulation.field(name);
  const { mesh, staggered, box } = field;
  return mesh.read(field).reduce((most, value, n) => {
    const index = [
      n % box.to[0],
      Math.floor(n / box.to[0]) % box.to[1],
      Math.floor(n / box.to[0] / box.to[1]),
    ];
    const point = mesh.axes.map((a) => mesh.coordinate(a, index[a], staggered[a]));
    return Math.max(most, Math.abs(value - exact(...point)));
  }, 0);
}
