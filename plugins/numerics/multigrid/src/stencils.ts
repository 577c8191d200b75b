import { fixed, helper, input, optional, output, scalar, stencil, sum, type Input } from "@isofront/stencil";

/** The matrix of one level. */
const matrix = { conductance: [input], diagonal: optional(scalar) };

interface Matrix {
  readonly conductance: readonly Input[];
  readonly diagonal: number | undefined;
}

/** One row of A x, with x given as a function of the cell. */
function multiply({ conductance, diagonal = 0 }: Matrix, x: (axis: number, steps: number) => number): number {
  return conductance.reduce(
    (row, k, axis) => row + k.here * (x(0, 0) - x(axis, -1)) + k.at(axis, 1) * (x(0, 0) - x(axis, 1)),
    diagonal * x(0, 0),
  );
}

const times = helper(
  { multiply },
  ({ multiply }) =>
    (a: Matrix, x: Input) =>
      multiply(a, (axis, steps) => x.at(axis, steps)),
);

export const invertDiagonal = stencil(
  "multigrid.invertDiagonal",
  { matrix, inverse: output },
  ({ matrix, inverse }) => {
    const entry = matrix.conductance.reduce(
      (total, k, axis) => total + k.here + k.at(axis, 1),
      matrix.diagonal ?? 0,
    );
    inverse.set(entry > 0 ? 1 / entry : 0);
  },
);

export const applyMatrix = stencil(
  "multigrid.multiply",
  { times, matrix, x: input, result: output, dot: sum },
  ({ times, matrix, x, result, dot }) => {
    result.set(times(matrix, x));
    dot.add(result.here * x.here);
  },
);

export const findResidual = stencil(
  "multigrid.residual",
  { times, matrix, x: input, b: scalar, residual: output },
  ({ times, matrix, x, b, residual }) => residual.set(b - times(matrix, x)),
);

/** Two Jacobi sweeps from x = 0, in one pass. */
export const smoothFromZero = stencil(
  "multigrid.smoothFromZero",
  { multiply, matrix, inverse: input, weights: [scalar], b: input, x: output },
  ({ multiply, matrix, inverse, weights: [first, second], b, x }) => {
    const scaled = (axis: number, steps: number): number => inverse.at(axis, steps) * b.at(axis, steps);
    x.set((first + second) * scaled(0, 0) - first * second * inverse.here * multiply(matrix, scaled));
  },
);

/** One Jacobi sweep. It also gives b · x, which conjugate gradients need of the last. */
export const smooth = stencil(
  "multigrid.smooth",
  { times, matrix, inverse: scalar, weight: scalar, b: scalar, x: input, next: output, dot: sum },
  ({ times, matrix, inverse, weight, b, x, next, dot }) => {
    next.set(x.here + weight * inverse * (b - times(matrix, x)));
    dot.add(next.here * b);
  },
);

const children = { halved: fixed<readonly number[]>(), fineCells: [scalar] };

/** The sum over the fine values that a coarse one covers along the halved axes. At an odd end there is only one. */
function sumOfChildren(fine: Input, halved: readonly number[], hasSecond: (axis: number) => boolean): number {
  if (halved.length === 0) return fine.here;
  const [axis, ...rest] = halved;
  const second = sumOfChildren(fine.shifted(axis, 1), rest, hasSecond);
  return sumOfChildren(fine, rest, hasSecond) + (hasSecond(axis) ? second : 0);
}

export const restrict = stencil(
  "multigrid.restrict",
  { sumOfChildren, ...children, fine: input, coarse: output },
  ({ sumOfChildren, index, halved, fineCells, fine, coarse }) =>
    coarse.set(sumOfChildren(fine, halved, (axis) => 2 * index[axis] + 1 < fineCells[axis])),
);

/** A coarse face conducts as its fine faces do side by side, over the longer distance between the coarse centres. */
export const coarsenConductance = stencil(
  "multigrid.coarsenConductance",
  { sumOfChildren, ...children, axis: fixed<number>(), distanceRatio: scalar, fine: input, coarse: output },
  ({ sumOfChildren, index, halved, fineCells, axis, distanceRatio, fine, coarse }) => {
    const across = halved.filter((a) => a !== axis);
    const total = (faces: Input): number =>
      sumOfChildren(faces, across, (a) => 2 * index[a] + 1 < fineCells[a]);
    const pastOddEnd = halved.includes(axis) && 2 * index[axis] > fineCells[axis];
    coarse.set(distanceRatio * (pastOddEnd ? total(fine.shifted(axis, -1)) : total(fine)));
  },
);

export const addTo = stencil("multigrid.addTo", { x: output, change: scalar }, ({ x, change }) =>
  x.set(x.here + change),
);

export const total = stencil(
  "multigrid.total",
  { value: scalar, active: scalar, total: sum, count: sum },
  ({ value, active, total, count }) => {
    total.add(value);
    count.add(active);
  },
);

export const shiftActive = stencil(
  "multigrid.shift",
  { x: output, change: scalar, active: scalar },
  ({ x, change, active }) => x.set(x.here + change * active),
);
