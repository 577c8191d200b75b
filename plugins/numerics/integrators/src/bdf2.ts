import type { TimeIntegrator } from "@isofront/kernel";
import { solveOf } from "./implicit.js";

/**
 * The second-order backward difference formula, for steps of any lengths. With ω the ratio of this step to the last,
 * u⁺ − dt (1 + ω)/(1 + 2ω) f(u⁺) = ((1 + ω)² u − ω² u⁻)/(1 + 2ω). Without a history it takes one backward Euler step.
 * Weakness: it is unstable if the steps keep growing by more than 1 + √2.
 */
export const backwardDifferences: TimeIntegrator = {
  order: 2,
  stability: { imaginary: Infinity, real: Infinity },
  stepper(system) {
    const { subset } = system;
    const solve = solveOf(system, "bdf2");
    const registers = system.state.map((state) => {
      const { mesh, location } = state;
      const [earlier, start] = ["earlier", "start"].map((name) =>
        mesh.field(`${state.name}.${name}`, { location, components: state.components.length }),
      );
      return {
        earlier,
        keep: mesh.combination(start, [state], subset),
        extrapolate: mesh.combination(state, [state, earlier], subset),
        shift: mesh.combination(earlier, [start], subset),
      };
    });
    let lastStep = 0;
    return {
      advance({ time, dt }) {
        const ratio = lastStep > 0 ? dt / lastStep : 0;
        const back = ratio ** 2 / (1 + 2 * ratio);
        for (const { keep, extrapolate, shift } of registers) {
          keep([1]);
          extrapolate([1 + back, -back]);
          shift([1]);
        }
        solve(time + dt, (dt * (1 + ratio)) / (1 + 2 * ratio));
        lastStep = dt;
      },
      restart: () => void (lastStep = 0),
      state: {
        fields: registers.map(({ earlier }) => earlier),
        save: () => ({ lastStep }),
        restore: (saved) => void (lastStep = saved.lastStep as number),
      },
    };
  },
};
