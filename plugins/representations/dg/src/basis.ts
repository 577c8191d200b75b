import { legendre, legendreSlopes } from "@isofront/linalg";

/** Products of Legendre polynomials, one of each coordinate ξ ∈ [−1, 1] of a cell, up to a total degree. */
export interface Basis {
  readonly degree: number;
  /** The degree of each mode along each axis. Mode 0 is the mean, and mode 1 + a is ξ along axis a. */
  readonly modes: readonly (readonly number[])[];
  /** `lines[axis][m]`: the modes that differ from m along that axis only, by rising degree, m included. */
  readonly lines: readonly (readonly (readonly number[])[])[];
}

/** Every way to take one entry per axis, the first axis fastest. */
export function tuples<T>(entries: readonly T[], dimension: number): T[][] {
  if (dimension === 0) return [[]];
  return tuples(entries, dimension - 1).flatMap((rest) => entries.map((entry) => [entry, ...rest]));
}

export function makeBasis(dimension: number, degree: number): Basis {
  const total = (mode: readonly number[]): number => mode.reduce((sum, k) => sum + k);
  const modes = tuples([...Array(degree + 1).keys()], dimension)
    .filter((mode) => total(mode) <= degree)
    .sort((a, b) => total(a) - total(b));
  const line = (axis: number, through: readonly number[]): number[] =>
    modes.flatMap((mode, m) => (mode.every((k, a) => a === axis || k === through[a]) ? m : []));
  return { degree, modes, lines: modes[0].map((_, axis) => modes.map((mode) => line(axis, mode))) };
}

/** The value of each mode at a place in the cell or, with an axis, its derivative by ξ along that axis. */
export function modeValues({ degree, modes }: Basis, xi: readonly number[], derivedAlong?: number): number[] {
  const factors = xi.map((x, a) => (a === derivedAlong ? legendreSlopes : legendre)(degree, x));
  return modes.map((mode) => mode.reduce((product, k, a) => product * factors[a][k], 1));
}

/** The centres of the parts of a cell that is cut into `count` along each axis. */
export function partCentres(count: number, dimension: number): number[][] {
  return tuples(
    Array.from({ length: count }, (_, n) => (2 * n + 1 - count) / count),
    dimension,
  );
}

// The functions below work in stencils.

export function dot(weights: readonly number[], g: readonly number[]): number {
  return weights.reduce((sum, weight, m) => sum + weight * g[m], 0);
}

/** The projection of ξ·G on the basis, from ξ P_k = ((k + 1) P_(k+1) + k P_(k−1)) / (2k + 1). */
export function timesCoordinate({ modes, lines }: Basis, g: readonly number[], axis: number): number[] {
  return modes.map((mode, m) => {
    const [k, line] = [mode[axis], lines[axis][m]];
    const fromBelow = k > 0 ? (k / (2 * k - 1)) * g[line[k - 1]] : 0;
    return fromBelow + (k + 1 < line.length ? ((k + 1) / (2 * k + 3)) * g[line[k + 1]] : 0);
  });
}

/** The root mean square of |∇G| over a cell. */
export function steepness({ modes, lines }: Basis, g: readonly number[], h: readonly number[]): number {
  const meanSquare = (axis: number): number =>
    modes.reduce((sum, mode, m) => {
      const k = mode[axis];
      const above = lines[axis][m].filter((_, j) => j > k && (j - k) % 2 === 1);
      const weight = mode.reduce((product, j) => product / (2 * j + 1), (2 * k + 1) ** 2);
      return sum + weight * above.reduce((total, n) => total + g[n], 0) ** 2;
    }, 0);
  return Math.sqrt(h.reduce((sum, width, axis) => sum + (4 / width ** 2) * meanSquare(axis), 0));
}

/** True of every cell that the front passes through, since no mode exceeds 1, and of a few beside them. */
export function mayVanish(g: readonly number[]): boolean {
  return 0.99 * Math.abs(g[0]) < g.slice(1).reduce((sum, value) => sum + Math.abs(value), 0);
}
