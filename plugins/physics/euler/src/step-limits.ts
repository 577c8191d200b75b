import {
  contactFailure,
  flowInput,
  gasState,
  materialParameter,
  riemannSolvers,
  soundSpeed,
  stateAt,
} from "@isofront/gas-dynamics";
import { cellMark, markedPlace } from "@isofront/grid";
import type { RunFailure, StepLimit } from "@isofront/kernel";
import { fixed, input, maximum, optional, scalar, stencil } from "@isofront/stencil";
import type { Faces } from "./faces.js";
import type { Material } from "./material.js";

/** The share of the stable step that viscosity is given. */
const VISCOUS_SHARE = 0.8;
/** A jump in the initial state sends out waves that are faster than any in it, so the first steps grow to their size. */
const GROWING_STEPS = 5;

const findSignals = stencil(
  "euler.signals",
  {
    stateAt,
    gasState,
    soundSpeed,
    cellMark,
    isSplit: fixed<boolean>(),
    stopsAtVacuum: fixed<boolean>(),
    h: [scalar],
    cells: [scalar],
    crowding: scalar,
    viscous: optional({ viscosity: scalar, prandtl: scalar }),
    material: materialParameter,
    distance: input,
    active: scalar,
    flow: flowInput,
    crossing: maximum,
    diffusion: maximum,
    fastest: maximum,
    vacuum: maximum,
  },
  (cell) => {
    const { axes, h, material, distance, flow, viscous, stateAt, gasState, soundSpeed } = cell;
    if (cell.active === 0) return;
    const gas = material.laws(material.constants);
    const own = gasState(stateAt(flow), gas);
    const sound = soundSpeed(own);
    const speeds = flow.velocity.map((part) => Math.abs(part.here) + sound);
    const perLength = axes.map((a) => (a === 0 ? cell.crowding : 1) / h[a]);
    const rates = speeds.map((speed, a) => speed * perLength[a]);
    cell.fastest.add(Math.max(...speeds));
    cell.crossing.add(cell.isSplit ? Math.max(...rates) : rates.reduce((sum, rate) => sum + rate));
    if (viscous) {
      const diffusivity = (viscous.viscosity * Math.max(4 / 3, own.gamma / viscous.prandtl)) / own.density;
      cell.diffusion.add(2 * diffusivity * perLength.reduce((sum, part) => sum + part ** 2, 0));
    }

    if (!cell.stopsAtVacuum || gas.cutOff !== undefined) return;
    const escape = (2 * sound) / (own.gamma - 1);
    let parts = false;
    for (const a of axes) {
      for (const side of [-1, 1]) {
        const excess = side * (flow.velocity[a].at(a, side) - flow.velocity[a].here) - escape;
        if (excess > 0 && distance.here < 0 && distance.at(a, side) < 0) {
          const next = gasState(stateAt(flow, a, side), gas);
          if (excess * (next.gamma - 1) >= 2 * soundSpeed(next)) parts = true;
        }
      }
    }
    cell.vacuum.add(parts ? cell.cellMark(cell.index, cell.cells) : 0);
  },
);

/** How fast things happen in a material. */
export interface Signals {
  /** The inverse of the stable step for waves, and that for viscosity. */
  readonly crossing: number;
  readonly diffusion: number;
  /** The greatest |u| + c. */
  readonly fastest: number;
  /** Set if two of its cells part faster than the material can follow. */
  readonly vacuum?: RunFailure;
}

/** Prepares to measure a material whose ghosts are filled. With `isSplit` the fastest axis sets the step, not their sum. */
export function prepareSignals(
  medium: Material,
  { crowding }: Faces,
  choices: { isSplit: boolean; stopsAtVacuum: boolean },
): () => Signals {
  const { grid, material, distance, active, flow, viscosity, prandtl } = medium;
  const viscous = viscosity > 0 ? { viscosity, prandtl } : undefined;
  const geometry = { h: grid.spacing, cells: grid.cells, crowding, ...choices };
  const call = grid.bind(
    findSignals,
    { ...geometry, viscous, material, distance, active, flow },
    medium.cells,
  );
  return () => {
    const { crossing, diffusion, fastest, vacuum } = call.run();
    return {
      crossing: Math.max(crossing, 0),
      diffusion: Math.max(diffusion, 0),
      fastest,
      vacuum:
        vacuum > 0
          ? { ...contactFailure(riemannSolvers.exact, true), place: markedPlace(grid, vacuum) }
          : undefined,
    };
  };
}

/** The limit of a material's step, after a number of steps. */
export function limitOf({ crossing, diffusion }: Signals, courant: number, steps: number): StepLimit {
  const [waves, viscous] = [crossing / courant, diffusion / VISCOUS_SHARE];
  return {
    name: viscous > waves ? "viscous" : "acoustic",
    step: Math.min(1, (steps + 1) / GROWING_STEPS) / (waves + viscous),
    stable: 1 / Math.max(crossing, diffusion),
  };
}
