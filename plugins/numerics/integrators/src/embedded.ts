import {
  RunError,
  serialCommunicator,
  type Communicator,
  type Field,
  type Stepper,
  type System,
  type TimeIntegrator,
} from "@isofront/kernel";

/** An explicit Runge-Kutta method with an estimate of its own error. */
export interface EmbeddedPair extends Pick<TimeIntegrator, "order" | "stability"> {
  /** Row n gives, from the rates so far, the state that follows evaluation n. The last row gives the result. */
  readonly rows: readonly (readonly number[])[];
  /** The weights of the rates in the estimate, which is of fifth order in the step. */
  readonly error: readonly number[];
}

/** An attempt is accepted if its greatest error is below absolute + relative · the greatest size of that field. */
export interface ErrorTolerance {
  readonly absolute: number;
  readonly relative: number;
}

/** The pairs as plain values, for `adaptive`. */
export const pairs: Readonly<Record<"merson" | "cashKarp", EmbeddedPair>> = {
  /** After Merson (1957). Weakness: the estimate is exact for linear equations only, and too large for others. */
  merson: {
    order: 4,
    stability: { imaginary: Math.sqrt(12), real: 3.548 },
    rows: [[1 / 3], [1 / 6, 1 / 6], [1 / 8, 0, 3 / 8], [1 / 2, 0, -3 / 2, 2], [1 / 6, 0, 0, 2 / 3, 1 / 6]],
    error: [2 / 30, 0, -9 / 30, 8 / 30, -1 / 30],
  },
  /** After Cash and Karp (1990). Weakness: undamped waves grow slowly at any step. */
  cashKarp: {
    order: 5,
    stability: { imaginary: 0, real: 3.734 },
    rows: [
      [1 / 5],
      [3 / 40, 9 / 40],
      [3 / 10, -9 / 10, 6 / 5],
      [-11 / 54, 5 / 2, -70 / 27, 35 / 27],
      [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
      [37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771],
    ],
    error: [-277 / 64512, 0, 6925 / 370944, -6925 / 202752, -277 / 14336, 277 / 7084],
  },
};

const SAFETY = 0.8;
/** The bounds on the ratio of one attempt to the last. */
const [MOST_SHRINKING, MOST_GROWTH] = [0.1, 2];
/** After this many rejections in a row, no step will do. */
const MOST_REJECTIONS = 60;

/** The greatest size among the values, or Infinity if one is NaN. It clears them, since a subset may move on. */
function takeGreatest({ values }: Field): number {
  let most = 0;
  for (let n = 0; n < values.length; n++) {
    const size = Math.abs(values[n]);
    if (!(size <= most)) most = size > most ? size : Infinity;
  }
  values.fill(0);
  return most;
}

/** What a pair keeps for one field of the state. */
function bindRegisters(
  { rows, error }: EmbeddedPair,
  state: Field,
  rate: Field,
  subset: System["subset"],
): {
  keepStart(): void;
  goBack(): void;
  finishStage(stage: number, dt: number): void;
  measure(dt: number, tolerance: ErrorTolerance, into: Float64Array): void;
} {
  const { mesh, location } = state;
  const copy = (name: string): Field =>
    mesh.field(`${state.name}.${name}`, { location, components: state.components.length });
  const [start, measured] = [copy("start"), copy("measured")];
  const kept = rows.slice(1).map((_, n) => copy(`rate${n}`));
  /** target = first + dt · Σ weights · rates, where the last of those rates is still the system's own. */
  const bind = (target: Field, first: Field[], weights: readonly number[]): ((dt: number) => void) => {
    const used = weights.flatMap((weight, n) => (weight === 0 ? [] : [n]));
    const sources = used.map((n) => (n === weights.length - 1 ? rate : kept[n]));
    const combine = mesh.combination(target, [...first, ...sources], subset);
    const factors = [...first, ...sources].map(() => 1);
    return (dt) => {
      for (let n = 0; n < used.length; n++) factors[first.length + n] = dt * weights[used[n]];
      combine(factors);
    };
  };
  const [keepStart, goBack, offerStart] = [
    bind(start, [state], []),
    bind(state, [start], []),
    bind(measured, [start], []),
  ].map((assign) => () => assign(0));
  const keepRates = kept.map((target) => bind(target, [rate], []));
  const updates = rows.map((row) => bind(state, [start], row));
  const estimate = bind(measured, [], error);
  return {
    keepStart,
    goBack,
    finishStage(stage, dt) {
      keepRates[stage]?.(dt);
      updates[stage](dt);
    },
    measure(dt, { relative }, into) {
      estimate(dt);
      into[0] = takeGreatest(measured);
      if (relative > 0) offerStart();
      into[1] = relative > 0 ? takeGreatest(measured) : 0;
    },
  };
}

/**
 * A pair under error control: with E the error over the tolerance, an attempt stands if E ≤ 1, and the next is
 * 0.8 E^(−1/5) times as long. Each `advance` first tries its whole step, so only `stepLimit` depends on the history.
 */
export function adaptive(
  pair: EmbeddedPair,
  tolerance: ErrorTolerance,
  communicator: Communicator = serialCommunicator,
): TimeIntegrator {
  const shares = [0, ...pair.rows.map((row) => row.reduce((sum, weight) => sum + weight))];
  const stepper = (system: System): Stepper => {
    const registers = system.state.map((state, n) =>
      bindRegisters(pair, state, system.rates[n], system.subset),
    );
    const sizes = new Float64Array(2);
    let suggested = Infinity;
    let worst = 0;

    const attempt = (time: number, dt: number): number => {
      for (const { keepStart } of registers) keepStart();
      for (let stage = 0; stage < pair.rows.length; stage++) {
        system.evaluate(time + shares[stage] * dt);
        for (const { finishStage } of registers) finishStage(stage, dt);
      }
      let excess = 0;
      registers.forEach(({ measure }, n) => {
        measure(dt, tolerance, sizes);
        communicator.reduce(sizes, ["maximum", "maximum"]);
        // A field of zeros has no size yet, by which to judge a relative error.
        const allowed = tolerance.absolute + tolerance.relative * sizes[1] || Number.MAX_VALUE;
        if (sizes[0] / allowed > excess) [excess, worst] = [sizes[0] / allowed, n];
      });
      return excess;
    };

    return {
      advance({ time, dt }) {
        const before = suggested;
        let [done, length, rejections] = [0, dt, 0];
        while (done < dt) {
          const isLast = length >= dt - done;
          if (isLast) length = dt - done;
          const excess = attempt(time + done, length);
          const ratio = Math.max(MOST_SHRINKING, Math.min(SAFETY * excess ** -0.2, MOST_GROWTH));
          if (excess <= 1) [done, rejections] = [isLast ? dt : done + length, 0];
          else for (const { goBack } of registers) goBack();
          if (excess > 1 && (++rejections > MOST_REJECTIONS || done + length === done)) {
            throw new RunError({
              field: system.state[worst].name,
              what: "no step is short enough for the integrator's tolerance",
              time: time + done,
              cure: "Check that every formula is defined, then raise the tolerance.",
            });
          }
          // A step that the caller cut short, as for an output, says nothing against a longer one.
          const wasCut = length === dt && ratio === MOST_GROWTH && before < Infinity;
          length *= ratio;
          suggested = wasCut ? Math.max(before, length) : length;
        }
      },
      stepLimit: () => ({ name: "error control", step: suggested }),
      state: {
        save: () => ({ suggested }),
        restore: (saved) => void (suggested = saved.suggested as number),
      },
    };
  };
  return { order: pair.order, stability: pair.stability, stepper };
}
