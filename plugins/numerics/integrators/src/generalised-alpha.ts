import {
  RunError,
  serialCommunicator,
  type Communicator,
  type Field,
  type Step,
  type Stepper,
  type System,
  type TimeIntegrator,
} from "@isofront/kernel";
import { solveOf } from "./implicit.js";

const SAFETY = 0.9;
/** The bounds on the ratio of one attempt to the last. */
const [MOST_SHRINKING, MOST_GROWTH] = [0.1, 2];
/** A step is cut into shorter ones no more than this many times over. */
const MOST_CUTS = 10;

type Combination = (weights: readonly number[]) => void;

/** What the method keeps for one field u of the state: its slope v, its value u⁰ at the start, and backward Euler's result. */
function bindRegisters(
  state: Field,
  rate: Field,
  subset: System["subset"],
): Record<"slope" | "rough", Field> &
  Record<"setSlope" | "keep" | "move" | "setRough" | "turn", Combination> {
  const { mesh, location } = state;
  const [slope, start, rough] = ["slope", "start", "rough"].map((name) =>
    mesh.field(`${state.name}.${name}`, { location, components: state.components.length }),
  );
  return {
    slope,
    rough,
    setSlope: mesh.combination(slope, [rate], subset),
    keep: mesh.combination(start, [state], subset),
    move: mesh.combination(state, [state, start, slope], subset),
    setRough: mesh.combination(rough, [rough, state], subset),
    turn: mesh.combination(slope, [state, start, slope], subset),
  };
}

/**
 * The generalised-α method for first-order systems (after Jansen, Whiting and Hulbert, 2000). The slope at α_m of the
 * step equals f of the state at α_f, and u⁺ = u + dt ((1 − γ) v + γ v⁺). It is of second order, and multiplies the
 * stiffest modes by `spectralRadius` (ρ∞) at each step.
 *
 * With an `absoluteTolerance`, each step is also taken by backward Euler, and stands if the two differ by no more than that.
 * Weakness: the difference is backward Euler's error, which is far greater than this method's, and doubles the cost.
 */
export function generalisedAlphaMethod(
  { spectralRadius, absoluteTolerance: tolerance }: { spectralRadius: number; absoluteTolerance?: number },
  communicator: Communicator = serialCommunicator,
): TimeIntegrator {
  const [alphaM, alphaF] = [(3 - spectralRadius) / (2 + 2 * spectralRadius), 1 / (1 + spectralRadius)];
  const gamma = 0.5 + alphaM - alphaF;

  const stepper = (system: System): Stepper => {
    const solve = solveOf(system, "generalised-alpha");
    const registers = system.state.map((state, n) => bindRegisters(state, system.rates[n], system.subset));
    const each = (name: "setSlope" | "keep" | "move" | "setRough" | "turn", ...weights: number[]): void =>
      registers.forEach((register) => register[name](weights));
    const greatest = new Float64Array(1);
    let [hasSlope, suggested] = [false, Infinity];

    /** Takes the state to the end of the step, and returns the error over the tolerance. */
    const attempt = ({ time, dt }: Step): number => {
      if (tolerance !== undefined) {
        solve(time + dt, dt);
        each("setRough", 0, 1);
      }
      each("move", 0, 1, alphaF * dt * (1 - gamma / alphaM));
      solve(time + alphaF * dt, (alphaF * gamma * dt) / alphaM);
      each("move", 1 / alphaF, 1 - 1 / alphaF, 0);
      if (tolerance === undefined) return 0;
      each("setRough", 1, -1);
      greatest[0] = 0;
      for (const { rough } of registers) {
        for (const value of rough.values) greatest[0] = Math.max(greatest[0], Math.abs(value));
        rough.values.fill(0);
      }
      communicator.reduce(greatest, ["maximum"]);
      return greatest[0] / tolerance;
    };

    const cover = ({ time, dt }: Step, cuts: number): void => {
      each("keep", 1);
      const excess = attempt({ time, dt });
      const ratio = Math.max(MOST_SHRINKING, Math.min(SAFETY / Math.sqrt(excess), MOST_GROWTH));
      // A step that the caller cut short says nothing against a longer one.
      suggested = ratio === MOST_GROWTH ? Math.max(suggested, ratio * dt) : ratio * dt;
      // Values that are not finite are left for the kernel, which names their place.
      if (!(excess > 1)) return each("turn", 1 / (gamma * dt), -1 / (gamma * dt), 1 - 1 / gamma);
      if (cuts === MOST_CUTS) {
        const what = "no step is short enough for the integrator's tolerance";
        throw new RunError({ field: system.state[0].name, what, time, cure: "Raise its absoluteTolerance." });
      }
      each("move", 0, 1, 0);
      const parts = Math.ceil(1 / ratio);
      for (let n = 0; n < parts; n++) cover({ time: time + (n * dt) / parts, dt: dt / parts }, cuts + 1);
    };

    return {
      advance(step) {
        if (!hasSlope) {
          system.evaluate(step.time);
          each("setSlope", 1);
          hasSlope = true;
        }
        cover(step, 0);
      },
      stepLimit: () => ({ name: "error control", step: suggested }),
      restart: () => void (hasSlope = false),
      state: {
        fields: registers.map(({ slope }) => slope),
        save: () => ({ hasSlope: Number(hasSlope), suggested }),
        restore: (saved) => void ([hasSlope, suggested] = [saved.hasSlope === 1, saved.suggested as number]),
      },
    };
  };
  return { order: 2, stability: { imaginary: Infinity, real: Infinity }, stepper };
}
