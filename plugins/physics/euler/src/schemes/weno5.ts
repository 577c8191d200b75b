import {
  GAS_SCHEME,
  gasState,
  isPossible,
  soundSpeed,
  type FlowState,
  type GasScheme,
  type RiemannSolver,
} from "@isofront/gas-dynamics";
import { methods } from "@isofront/integrators";
import { component } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { z } from "zod";
import { riemannSolver } from "./upwind.js";

/**
 * WENO-Z (Borges, Carmona, Costa and Don, 2008): how far the value at a cell's face lies from its mean, from the four
 * differences of five cells that run towards that face. Its ε only guards a division, so it serves any unit.
 */
function wenoZ([a, b, c, d]: readonly number[]): number {
  const roughness = (bend: number, tilt: number): number => 1e-100 + 13 * bend ** 2 + 3 * tilt ** 2;
  const [far, middle, near] = [
    roughness(b - a, 3 * b - a),
    roughness(c - b, b + c),
    roughness(d - c, 3 * c - d),
  ];
  const spread = Math.abs(far - near);
  const weights = [1 + spread / far, 6 * (1 + spread / middle), 3 * (1 + spread / near)];
  const total = weights[0] * (5 * b - 2 * a) + weights[1] * (b + 2 * c) + weights[2] * (4 * c - d);
  return total / (6 * (weights[0] + weights[1] + weights[2]));
}

/**
 * Reconstructs p ± ρc·u, ρ − p/c² and the velocity along the face, with the face's ρ and c, and joins the two sides by a
 * Riemann solver. Weakness: cell means stand for point values, so a nonlinear flow is of second order on fine grids.
 */
function wenoFlux({ flux }: RiemannSolver): GasScheme["flux"] {
  const uses = { flux, wenoZ, gasState, soundSpeed, isPossible };
  return helper(uses, ({ flux, wenoZ, gasState, soundSpeed, isPossible }) => (cells, { gas }) => {
    const sound = 0.5 * (soundSpeed(gasState(cells[2], gas)) + soundSpeed(gasState(cells[3], gas)));
    const impedance = 0.5 * (cells[2].density + cells[3].density) * sound;
    const perPressure = 1 / (sound * sound);
    const [left, right] = [cells.slice(0, 5), cells.slice(1).toReversed()].map((line) => {
      const rise = (wave: (change: (of: (state: FlowState) => number) => number) => number): number =>
        wenoZ(line.slice(1).map((next, n) => wave((of) => of(next) - of(line[n]))));
      const [back, forth] = [-1, 1].map((way) =>
        rise(
          (change) =>
            change(({ pressure }) => pressure) + way * impedance * change(({ velocity }) => velocity[0]),
        ),
      );
      const entropy = rise(
        (change) => change(({ density }) => density) - perPressure * change(({ pressure }) => pressure),
      );
      const own = line[2];
      const state: FlowState = {
        density: own.density + entropy + 0.5 * (back + forth) * perPressure,
        velocity: own.velocity.map(
          (part, a) =>
            part +
            (a === 0
              ? (0.5 * (forth - back)) / impedance
              : rise((change) => change(({ velocity }) => velocity[a]))),
        ),
        pressure: own.pressure + 0.5 * (back + forth),
      };
      return isPossible(state, gas) ? state : own;
    });
    return flux(left, right, gas);
  });
}

/** The `weno5` scheme. */
export const weno5 = component({
  kind: GAS_SCHEME,
  type: "weno5",
  description:
    "WENO-Z of fifth order for each wave, a Riemann solver, and third-order Runge-Kutta steps. It damps sound and shear least.",
  options: z.strictObject({ riemannSolver }),
  create: ({ riemannSolver }) => ({
    reach: 3,
    courant: 0.8,
    integrator: methods.sspRk3,
    flux: wenoFlux(riemannSolver),
  }),
});
