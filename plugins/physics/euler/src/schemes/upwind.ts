/** Godunov's method of second order: states are brought to the face and to the middle of the step, and a solver joins them. */
import {
  bulkModulus,
  GAS_SCHEME,
  gasState,
  hllc,
  isPossible,
  RIEMANN_SOLVER,
  soundSpeed,
  type FlowState,
  type GasScheme,
  type Line,
  type RiemannSolver,
} from "@isofront/gas-dynamics";
import { component, part } from "@isofront/kernel";
import { minmod, monotonisedCentral, superbee, vanLeer } from "@isofront/reconstruction";
import { helper } from "@isofront/stencil";
import { z } from "zod";

/** How the state of the middle one of some cells changes on the way to its high (1) or low (−1) face, in half a step. */
type Extrapolation = (cells: readonly FlowState[], side: number, line: Line) => FlowState;

/** Adds gravity and the spreading of a curved mesh. A cell whose extrapolated state is impossible keeps its own. */
function upwindScheme(extrapolate: Extrapolation, reach: number, { flux }: RiemannSolver): GasScheme {
  const uses = { extrapolate, reach, flux, gasState, bulkModulus, isPossible };
  return {
    reach,
    courant: 0.8,
    flux: helper(uses, ({ extrapolate, reach, flux, gasState, bulkModulus, isPossible }) => (cells, line) => {
      const { gas, dt, gravity, spreading } = line;
      const [left, right] = [0, 1].map((first) => {
        const own = cells[first + reach - 1];
        const change = extrapolate(cells.slice(first, first + 2 * reach - 1), 1 - 2 * first, line);
        const growth = 0.5 * dt * spreading[first + reach - 1] * own.velocity[0];
        const state: FlowState = {
          density: own.density + change.density - growth * own.density,
          velocity: own.velocity.map((u, a) => u + change.velocity[a] + (a === 0 ? 0.5 * dt * gravity : 0)),
          pressure: own.pressure + change.pressure - growth * bulkModulus(gasState(own, gas)),
        };
        return isPossible(state, gas) ? state : own;
      });
      return flux(left, right, gas);
    }),
  };
}

/** W ± ΔW/2 − (dt/2h) A(W) ΔW, with limited slopes of ρ, u and p (after van Leer, 1984). Weakness: extrema are clipped. */
function hancock(limit: (a: number, b: number) => number): Extrapolation {
  return helper(
    { limit, gasState, bulkModulus },
    ({ limit, gasState, bulkModulus }) =>
      ([low, own, high], side, line) => {
        const slope = (of: (state: FlowState) => number): number =>
          limit(of(own) - of(low), of(high) - of(own));
        const [density, pressure] = [slope((state) => state.density), slope((state) => state.pressure)];
        const velocity = own.velocity.map((_, a) => slope((state) => state.velocity[a]));
        const half = (0.5 * line.dt) / line.h;
        const way = 0.5 * side - half * own.velocity[0];
        return {
          density: way * density - half * own.density * velocity[0],
          velocity: velocity.map((part, a) => way * part - (a === 0 ? (half * pressure) / own.density : 0)),
          pressure: way * pressure - half * bulkModulus(gasState(own, line.gas)) * velocity[0],
        };
      },
  );
}

/** The slope of the middle of five values, from their four differences: of fourth order, and monotone. */
const fourthOrderSlope = helper(
  { monotonisedCentral },
  ({ monotonisedCentral }) =>
    ([a, b, c, d]: readonly number[]) => {
      const smooth = (2 / 3) * (b + c - 0.25 * (monotonisedCentral(a, b) + monotonisedCentral(c, d)));
      return Math.max(0, Math.min(2 * b, 2 * c, smooth)) + Math.min(0, Math.max(2 * b, 2 * c, smooth));
    },
);

/**
 * Slopes are limited wave by wave, and each wave that runs towards the face is traced back from it. The others are
 * taken at the foot of the fastest (after Colella, 1985). Weakness: small ripples behind a slow, strong shock.
 */
const tracing: Extrapolation = helper(
  { fourthOrderSlope, gasState, soundSpeed },
  ({ fourthOrderSlope, gasState, soundSpeed }) =>
    (cells, side, { gas, dt, h }) => {
      const own = cells[2];
      const c = soundSpeed(gasState(own, gas));
      const impedance = own.density * c;
      const carried = (strength: (state: FlowState) => number, speed: number): number => {
        const slope = fourthOrderSlope(cells.slice(1).map((next, n) => strength(next) - strength(cells[n])));
        const towards = side * (own.velocity[0] + speed);
        const traced = towards > 0 ? towards : Math.max(0, side * own.velocity[0] + c);
        return 0.5 * side * (1 - (traced * dt) / h) * slope;
      };
      const [back, forth] = [-1, 1].map((way) =>
        carried(({ pressure, velocity }) => 0.5 * (pressure + way * impedance * velocity[0]), way * c),
      );
      const perPressure = 1 / (c * c);
      return {
        density:
          (back + forth) * perPressure +
          carried(({ density, pressure }) => density - pressure * perPressure, 0),
        velocity: own.velocity.map((_, a) =>
          a === 0 ? (forth - back) / impedance : carried(({ velocity }) => velocity[a], 0),
        ),
        pressure: back + forth,
      };
    },
);

const LIMITERS = { mc: monotonisedCentral, minmod, "van-leer": vanLeer, superbee, flat: (): number => 0 };

export const riemannSolver = part(RIEMANN_SOLVER, [hllc])
  .prefault(hllc())
  .describe("Gives the flux through a face.");

/** The `muscl-hancock` scheme. */
export const musclHancock = component({
  kind: GAS_SCHEME,
  type: "muscl-hancock",
  description: "Limited slopes of density, velocity and pressure, advanced half a step. Second order.",
  options: z.strictObject({
    limiter: z
      .enum(["mc", "minmod", "van-leer", "superbee", "flat"])
      .default("mc")
      .describe("Limits the slopes. With flat there are none, which is Godunov's scheme of first order."),
    riemannSolver,
  }),
  create: ({ limiter, riemannSolver }) => upwindScheme(hancock(LIMITERS[limiter]), 2, riemannSolver),
});

/** The `piecewise-linear` scheme. */
export const piecewiseLinear = component({
  kind: GAS_SCHEME,
  type: "piecewise-linear",
  description:
    "Colella's method: slopes of fourth order for each wave, traced along its characteristic. Second order.",
  options: z.strictObject({ riemannSolver }),
  create: ({ riemannSolver }) => upwindScheme(tracing, 3, riemannSolver),
});
