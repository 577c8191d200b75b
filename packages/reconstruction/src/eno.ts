import { InputError } from "@isofront/kernel";
import { helper } from "@isofront/stencil";
import { candidateWeights, weighted } from "./tables.js";

/** The entry of a list that has the given number, where the first has the number `lowest`. */
function numbered(list: readonly number[], lowest: number, number: number): number {
  return list.reduce((found, entry, n) => (number === lowest + n ? entry : found));
}

/**
 * ENO's choice (Harten, Engquist, Osher and Chakravarthy, 1987): where the smoothest run of `order` values starts that
 * holds the one at order − 1. It grows one value at a time, to the side with the smaller divided difference. With a
 * `bias` it leaves the stable, nearly centred run only for a difference that many times smaller (Shu, 1990).
 * Weakness: without one it also picks unstable runs in smooth data, which costs the high orders their accuracy.
 */
const smoothestRun = helper(
  { numbered },
  ({ numbered }) =>
    (values: readonly number[], order: number, bias: number): number => {
      let start = order - 1;
      let differences = values;
      for (let size = 1; size < order; size++) {
        const lower = differences;
        differences = lower.slice(1).map((next, n) => next - lower[n]);
        const lowest = order - size;
        const upwind = Math.abs(numbered(differences.slice(lowest - 1, order - 1), lowest, start));
        const downwind = Math.abs(numbered(differences.slice(lowest, order), lowest, start));
        const centred = order - 1 - Math.floor(size / 2);
        if (start > centred ? upwind <= bias * downwind : bias * upwind < downwind) start -= 1;
      }
      return start;
    },
);

/** Makes a function for stencils: the value at a face, from the means of 2 · order cells listed from the upwind end. */
export function enoReconstruction(order: number, bias: number): (means: readonly number[]) => number {
  const uses = { weighted, numbered, smoothestRun, order, bias, candidates: candidateWeights(order) };
  return helper(
    uses,
    ({ weighted, numbered, smoothestRun, order, bias, candidates }) =>
      (means: readonly number[]) =>
        numbered(
          candidates.map((candidate, run) => weighted(candidate, means, run)),
          0,
          smoothestRun(means, order, bias),
        ),
  );
}

/**
 * Interpolates equally spaced values by the smoothest polynomial of a degree through the two around a place.
 * @param place - Counted in values from the first. There must be `degree` values on each side of it.
 * @param bias - How much smoother the polynomial must be to replace the centred one.
 */
export function enoInterpolate(values: ArrayLike<number>, place: number, degree: number, bias = 1): number {
  if (!Number.isInteger(degree) || degree < 1 || !(bias >= 1))
    throw new InputError(`expected a whole degree and a bias of at least 1; got ${degree} and ${bias}`);
  const first = Math.min(Math.floor(place), values.length - degree - 1) - degree + 1;
  if (!(first >= 0 && place <= values.length - degree))
    throw new InputError(
      `degree ${degree} needs a place from ${degree - 1} to ${values.length - degree}; got ${place}`,
    );
  const slopes = Array.from({ length: 2 * degree - 1 }, (_, n) => values[first + n + 1] - values[first + n]);
  const start = first + smoothestRun(slopes, degree, bias);
  const nodes = Array.from({ length: degree + 1 }, (_, n) => start + n);
  const lagrange = (own: number): number =>
    nodes.reduce(
      (product, other) => (other === own ? product : (product * (place - other)) / (own - other)),
      1,
    );
  return nodes.reduce((total, node) => total + values[node] * lagrange(node), 0);
}
