import { RunError } from "@isofront/kernel";
import { gmres } from "@isofront/linalg";
import { box, BoxList, lineLayout, type Block, type Engine } from "@isofront/stencil";

/** On the root of the mean square of the residual. φ is of size 1. */
const TOLERANCE = 1e-6;
const MOST_TURNS = 30;
const LINEAR = { relative: 0.01, absolute: 0, maxIterations: 30 };

/** A rate f(x), and its derivative at the x for which it was last asked. */
export interface Linearised {
  rate(x: Float64Array, result: Float64Array): void;
  change(direction: Float64Array, result: Float64Array): void;
}

/**
 * Prepares to replace x by the root of x − weight · f(x) = the present x, by Newton's method with GMRES. A turn that
 * raises the residual is cut back.
 */
export function prepareNewton(
  engine: Engine,
  size: number,
  equation: Linearised,
): (x: Float64Array, weight: number) => void {
  const boxes = new BoxList(1, [box([size])]);
  const allocate = (): Block[] => [engine.block(lineLayout(0, 0, size))];
  const vectors = [0, 1, 2, 3].map(allocate);
  const [solution, residual, direction, product] = vectors;
  const views = (): Float64Array[] =>
    vectors.map(([{ values, origin }]) => values.subarray(origin, origin + size));
  const given = new Float64Array(size);
  let factor = 0;
  const multiply = (): void => {
    const [, , from, to] = views();
    equation.change(from, to);
    for (let n = 0; n < size; n++) to[n] = from[n] - factor * to[n];
  };
  const solve = gmres(
    { bind: (stencil, args) => engine.bind(stencil, args, boxes) },
    { solution, residual, direction, product, multiply, allocate },
    LINEAR.maxIterations,
  );
  return (x, weight) => {
    const [correction, rest] = views();
    factor = weight;
    given.set(x);
    for (let turn = 0, least = Infinity; turn < MOST_TURNS; turn++) {
      equation.rate(x, rest);
      let squares = 0;
      for (let n = 0; n < size; n++) squares += (rest[n] = given[n] - x[n] + weight * rest[n]) ** 2;
      const error = Math.sqrt(squares / size);
      // However small the first residual is, it is the whole step.
      if (error <= (turn > 0 ? TOLERANCE : 0)) return;
      if (!(error < least)) {
        for (let n = 0; n < size; n++) x[n] -= correction[n] /= 2;
        continue;
      }
      least = error;
      correction.fill(0);
      solve(LINEAR);
      for (let n = 0; n < size; n++) x[n] += correction[n];
    }
    throw new RunError({
      field: "profile",
      what: "Newton's method did not converge",
      cure: "Lower time.cfl or time.step, or choose an explicit time.integrator.",
    });
  };
}
