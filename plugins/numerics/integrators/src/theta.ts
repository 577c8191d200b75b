import type { TimeIntegrator } from "@isofront/kernel";
import { solveOf } from "./implicit.js";

/**
 * The θ-method: u⁺ − θ dt f(u⁺) = u + (1 − θ) dt f(u). It is forward Euler at 0, Crank-Nicolson at ½ and backward Euler
 * at 1. Weakness: only ½ is of second order, and there the stiffest modes change sign at each step and hardly decay.
 */
export function thetaMethod(theta: number): TimeIntegrator {
  const isStable = theta >= 0.5;
  return {
    order: theta === 0.5 ? 2 : 1,
    stability: { imaginary: isStable ? Infinity : 0, real: isStable ? Infinity : 2 / (1 - 2 * theta) },
    stepper(system) {
      const solve = theta > 0 ? solveOf(system, "theta") : undefined;
      const moves = system.state.map((state, n) =>
        state.mesh.combination(state, [state, system.rates[n]], system.subset),
      );
      return {
        advance({ time, dt }) {
          if (theta < 1) {
            system.evaluate(time);
            for (const move of moves) move([1, (1 - theta) * dt]);
          }
          solve?.(time + dt, theta * dt);
        },
      };
    },
  };
}
