import { conservativeLevelSet } from "@isofront/conservative-level-set";
import { dgLevelSet } from "@isofront/dg";
import { frontTracking } from "@isofront/front-tracking";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import plugin, { navierStokes } from "@isofront/navier-stokes";
import solidsPlugin from "@isofront/solids";
import { twoWayLevelSet } from "@isofront/two-way-level-set";

export const REPRESENTATIONS = {
  "level-set": levelSet,
  "two-way-level-set": twoWayLevelSet,
  "conservative-level-set": conservativeLevelSet,
  "dg-level-set": dgLevelSet,
  "front-tracking": frontTracking,
};

export const WATER = { density: 1000, viscosity: 1e-3 };
export const AIR = { density: 1.2, viscosity: 1.8e-5 };

/** The case of a flow, by default in the unit box, and its environment. */
export function caseOf({
  cells,
  mesh = {},
  type = "level-set",
  shape = undefined,
  front = {},
  services = [],
  solids = undefined,
  others = [],
  time,
  environment = {},
  ...options
}) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: shape && REPRESENTATIONS[type]({ shape, ...front }),
    solids,
    physics: [navierStokes(options), ...others],
    services,
    time,
  };
  return {
    case: description,
    environment: { backend: "wasm", plugins: [plugin, solidsPlugin], ...environment },
  };
}

export function flow(settings) {
  const { case: description, environment } = caseOf(settings);
  return createSimulation(description, environment);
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
