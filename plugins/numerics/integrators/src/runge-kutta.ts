import type { Stepper, System, TimeIntegrator } from "@isofront/kernel";

/** The weights of the state at the start of the step, the state now, dt times its rate, and the running sum. */
type Weights = readonly [start: number, state: number, rate: number, sum?: number];

/** One evaluation of the rate, and what is done with it. */
export interface Stage {
  /** When the rate is evaluated, as a share of the step. */
  readonly at: number;
  /** The new running sum, for methods that keep one. */
  readonly sum?: Weights;
  /** The new state. */
  readonly state: Weights;
}

/** An explicit Runge-Kutta method in the form of Shu and Osher (1988), which needs at most two fields beside the state and its rate. */
export class RungeKutta implements TimeIntegrator {
  constructor(
    readonly order: number,
    readonly stability: TimeIntegrator["stability"],
    private readonly stages: readonly Stage[],
  ) {}

  stepper(system: System): Stepper {
    const { stages } = this;
    const registers = system.state.map((state, n) => {
      const { mesh, location } = state;
      const copy = (name: string): typeof state =>
        mesh.field(`${state.name}.${name}`, { location, components: state.components.length });
      const start = stages.length > 1 ? copy("start") : state;
      const sum = stages.some((stage) => stage.sum) ? copy("sum") : state;
      const bind = (target: typeof state, weights: Weights): ((dt: number) => void) => {
        const used = [0, 1, 2, 3].filter((i) => weights[i]);
        const combine = mesh.combination(
          target,
          used.map((i) => [start, state, system.rates[n], sum][i]),
          system.subset,
        );
        return (dt) => combine(used.map((i) => weights[i]! * (i === 2 ? dt : 1)));
      };
      return {
        keepStart: start === state ? undefined : bind(start, [0, 1, 0]),
        updates: stages.map((stage) => [
          ...(stage.sum ? [bind(sum, stage.sum)] : []),
          bind(state, stage.state),
        ]),
      };
    });
    return {
      advance({ time, dt }) {
        for (const { keepStart } of registers) keepStart?.(dt);
        stages.forEach(({ at }, stage) => {
          system.evaluate(time + at * dt);
          for (const { updates } of registers) for (const update of updates[stage]) update(dt);
        });
      },
    };
  }
}

const EULER_STAGE: Stage = { at: 0, state: [0, 1, 1] };

/** The explicit methods as plain values, for code that steps a system of its own. */
export const methods: Readonly<Record<"euler" | "sspRk2" | "sspRk3" | "rk4", TimeIntegrator>> = {
  euler: new RungeKutta(1, { imaginary: 0, real: 2 }, [EULER_STAGE]),
  sspRk2: new RungeKutta(2, { imaginary: 0, real: 2 }, [
    EULER_STAGE,
    { at: 1, state: [1 / 2, 1 / 2, 1 / 2] },
  ]),
  sspRk3: new RungeKutta(3, { imaginary: Math.sqrt(3), real: 2.5127 }, [
    EULER_STAGE,
    { at: 1, state: [3 / 4, 1 / 4, 1 / 4] },
    // These two weights add to exactly 1, which 1/3 and 2/3 do not; a conserved sum would drift.
    { at: 1 / 2, state: [1 - 2 / 3, 2 / 3, 2 / 3] },
  ]),
  rk4: new RungeKutta(4, { imaginary: Math.sqrt(8), real: 2.7852 }, [
    { at: 0, sum: [1, 0, 1 / 6], state: [1, 0, 1 / 2] },
    { at: 1 / 2, sum: [0, 0, 1 / 3, 1], state: [1, 0, 1 / 2] },
    { at: 1 / 2, sum: [0, 0, 1 / 3, 1], state: [1, 0, 1] },
    { at: 1, state: [0, 0, 1 / 6, 1] },
  ]),
};
