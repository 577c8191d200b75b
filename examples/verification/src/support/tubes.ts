/** Shock tubes of two materials. */
import type { GasState, RiemannSolution } from "@isofront/gas-dynamics";
import type { Case, Simulation } from "@isofront/kernel";
import { atCells } from "./values.js";

export function gas(
  density: number,
  velocity: number,
  pressure: number,
  gamma: number,
  stiffness = 0,
): GasState {
  return { density, velocity, pressure, gamma, stiffness };
}

/** A state as the physics `euler` takes it, moving along a direction. */
export function fluidOf({ velocity, ...rest }: GasState, direction: readonly number[] = [1]): object {
  return { ...rest, velocity: direction.map((part) => part * velocity) };
}

/** Two states that meet at a place in [0, 1], and the time for which they run. */
export interface Tube {
  readonly left: GasState;
  readonly right: GasState;
  readonly at: number;
  readonly end: number;
}

/** A way to hold a front between compressible materials: the type of the interface, and the coupling. */
export interface FrontMethod {
  readonly representation: string;
  readonly coupling: unknown;
}

/**
 * The papers' set-up: nodes on both ends, open ends, and HLL with minmod slopes at a Courant number of 0.9. A node that
 * lies on the jump goes to the left material. That is the hard start for a front that moves right: it has a whole cell
 * to go before a ghost turns real.
 */
export function tubeCase(
  { left, right, at, end }: Tube,
  nodes: number,
  { representation, coupling }: FrontMethod,
): Case {
  const half = 0.5 / (nodes - 1);
  return {
    mesh: { type: "grid", min: [-half], max: [1 + half], cells: [nodes] },
    interface: { type: representation, shape: `x - ${at} - 1e-12` },
    physics: [
      {
        type: "euler",
        inside: fluidOf(left),
        outside: fluidOf(right),
        boundaries: { xmin: "outflow", xmax: "outflow" },
        scheme: { type: "muscl-hancock", limiter: "minmod", riemannSolver: "hll" },
        coupling,
      },
    ],
    time: { end, cfl: 0.9 },
  };
}

/**
 * The mean error of the pressure, over the range of the exact one.
 * @param along - How far a place is past the initial jump. Places where it is NaN are left out.
 */
export function pressureError(
  simulation: Simulation,
  exact: RiemannSolution,
  along: (x: number, y: number) => number,
): number {
  const { mesh, time } = simulation;
  const found = mesh.read(simulation.field("pressure"));
  let [total, count, least, most] = [0, 0, Infinity, -Infinity];
  atCells(mesh, along).forEach((place, cell) => {
    if (Number.isNaN(place)) return;
    const { pressure } = exact.at(place / time);
    total += Math.abs(found[cell] - pressure);
    [count, least, most] = [count + 1, Math.min(least, pressure), Math.max(most, pressure)];
  });
  return total / count / (most - least);
}

/** The largest relative errors beside a front in 1D: of the pressure in three cells on each side, and of the density in one. */
export function errorsAtFront(
  simulation: Simulation,
  exact: RiemannSolution,
): { pressure: number; density: number } {
  const [distance, pressure, density] = ["distance", "pressure", "density"].map((name) =>
    simulation.mesh.read(simulation.field(name)),
  );
  const first = distance.findIndex((value) => value >= 0);
  return {
    pressure: Math.max(
      ...pressure.slice(first - 3, first + 3).map((value) => Math.abs(value / exact.pressure - 1)),
    ),
    density: Math.max(
      Math.abs(density[first - 1] / exact.leftDensity - 1),
      Math.abs(density[first] / exact.rightDensity - 1),
    ),
  };
}
