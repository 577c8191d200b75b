import { component, InputError, kind, RunError, type Component, type RunFailure } from "@isofront/kernel";
import { z } from "zod";
import {
  exactContact,
  forNobleAbel,
  leavesVacuum,
  linearContact,
  naturalContact,
  twoShockContact,
  type Contact,
  type ContactSolver,
} from "./contact.js";
import { godunovFlux, hllcFlux, hllFlux, sampleWaves, type FaceFlux } from "./fluxes.js";
import type { GasState } from "./states.js";
import { acrossNobleAbelWave } from "./waves.js";

/** A way to resolve a jump into waves. Its functions are compiled as parts of stencils, and also run as they stand. */
export interface RiemannSolver {
  /** For messages. */
  readonly name: string;
  readonly flux: FaceFlux;
  /** Only a solver that has this can predict the state at a front between two materials. */
  readonly contact?: ContactSolver;
}

/** The kind of the options `riemannSolver` and `predictor`. */
export const RIEMANN_SOLVER = kind<RiemannSolver>(
  "riemann-solver",
  "Resolves a jump between two states into waves",
  { distributes: true },
);

/** Makes a whole solver from its way to find the contact. */
export function contactSolver(name: string, contact: ContactSolver): RiemannSolver {
  return { name, contact: forNobleAbel(contact), flux: godunovFlux(contact) };
}

/** The solvers as plain values. */
export const riemannSolvers: Readonly<
  Record<"exact" | "twoShock" | "linearised" | "natural" | "hll" | "hllc", RiemannSolver>
> = {
  exact: contactSolver("exact", exactContact),
  twoShock: contactSolver("two-shock", twoShockContact),
  linearised: contactSolver("linearised", linearContact),
  natural: contactSolver("natural", naturalContact),
  hll: { name: "hll", flux: hllFlux },
  hllc: { name: "hllc", flux: hllcFlux },
};

/** Why a solver found no contact: there is none, or else it lies beyond the solver's range. */
export function contactFailure({ name }: RiemannSolver, isVacuum: boolean): RunFailure {
  return isVacuum
    ? {
        field: "pressure",
        what: "the flow parts faster than it can expand, and leaves a vacuum",
        cure: "Check the velocities and pressures, and their units. Within one material, positivity lets a vacuum form, and cavitationPressure lets a liquid tear.",
      }
    : {
        field: "pressure",
        what: `the ${name} Riemann solver has no answer for waves this strong`,
        cure: "Choose two-shock or exact.",
      };
}

/** A solved Riemann problem. */
export interface RiemannSolution extends Omit<Contact, "found"> {
  /** The state at x/t = speed, where the jump was at x = 0 when t = 0. */
  at(speed: number): GasState;
}

function check(
  { density, velocity, pressure, gamma, stiffness, covolume = 0 }: GasState,
  side: string,
): void {
  if (!(covolume >= 0) || covolume * density >= 1)
    throw new InputError("expected a number from 0 up to 1/density", [side, "covolume"]);
  const isFinite = [density, velocity, pressure, gamma, stiffness].every(Number.isFinite);
  if (isFinite && density > 0 && gamma > 1 && pressure + stiffness > 0) return;
  throw new InputError(
    "expected finite { density, velocity, pressure, gamma, stiffness } with density > 0, gamma > 1 and pressure > −stiffness",
    [side],
  );
}

/**
 * Solves the Riemann problem between two stiffened gases, with or without a covolume, by default exactly.
 * @throws RunError if there is a vacuum, or if the solver has no answer.
 */
export function solveRiemann(
  left: GasState,
  right: GasState,
  solver = riemannSolvers.exact,
): RiemannSolution {
  check(left, "left");
  check(right, "right");
  if (!solver.contact)
    throw new InputError(`the ${solver.name} solver gives a flux, but no state at the contact`);
  const contact = solver.contact(left, right);
  if (!contact.found) throw new RunError(contactFailure(solver, leavesVacuum(left, right)));
  const { pressure, velocity, leftDensity, rightDensity } = contact;
  const at = (speed: number): GasState => {
    const [side, density, sign] = speed <= velocity ? [left, leftDensity, 1] : [right, rightDensity, -1];
    if (side.covolume === undefined) return sampleWaves(left, right, contact, speed);
    const turned = (state: GasState): GasState => ({ ...state, velocity: sign * state.velocity });
    const behind = { ...side, density, velocity, pressure };
    return turned(acrossNobleAbelWave(turned(side), turned(behind), sign * speed));
  };
  return { pressure, velocity, leftDensity, rightDensity, at };
}

function declare(
  solver: RiemannSolver,
  description: string,
): Component<RiemannSolver, Record<string, never>> {
  const options = z.strictObject({});
  return component({ kind: RIEMANN_SOLVER, type: solver.name, description, options, create: () => solver });
}

/** The `exact` Riemann solver. */
export const exact = declare(riemannSolvers.exact, "Shocks and fans, by Newton's method.");
/** The `two-shock` Riemann solver. */
export const twoShock = declare(
  riemannSolvers.twoShock,
  "Takes both waves for shocks, and for fans close to a vacuum. Of third order in the strength of a fan.",
);
/** The `linearised` Riemann solver. */
export const linearised = declare(
  riemannSolvers.linearised,
  "Takes both waves for sound waves. For weak waves only.",
);
/** The `natural` Riemann solver. */
export const natural = declare(
  riemannSolvers.natural,
  "A closed form of third order. It has an answer for weak waves only.",
);
/** The `hll` Riemann solver. */
export const hll = declare(riemannSolvers.hll, "A flux from two waves. Robust; smears contacts and shear.");
/** The `hllc` Riemann solver. */
export const hllc = declare(riemannSolvers.hllc, "A flux from two waves and the contact.");
