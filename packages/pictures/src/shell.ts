import type { Bounds, Surface } from "@isofront/kernel";
import { UNITS, type Shell } from "@isofront/viewer";

/** As many as a page draws quickly without a graphics card. */
const MOST_FACETS = 12_000;

/** Merges the points within each of `count`³ boxes into their mean (after Rossignac and Borrel, 1993). */
function clustered(
  shares: Float64Array,
  facets: Int32Array,
  count: number,
): { points: number[]; facets: number[] } {
  const numbers = new Map<number, number>();
  const [sums, weights]: number[][] = [[], []];
  const merged = Int32Array.from({ length: shares.length / 3 }, (_, p) => {
    const key = [0, 1, 2].reduce((box, a) => box * (count + 1) + Math.floor(count * shares[3 * p + a]), 0);
    const number = numbers.get(key) ?? numbers.size;
    numbers.set(key, number);
    for (let a = 0; a < 3; a++) sums[3 * number + a] = (sums[3 * number + a] ?? 0) + shares[3 * p + a];
    weights[number] = (weights[number] ?? 0) + 1;
    return number;
  });
  const kept: number[] = [];
  for (let first = 0; first < facets.length; first += 3) {
    const [p, q, r] = [merged[facets[first]], merged[facets[first + 1]], merged[facets[first + 2]]];
    if (p !== q && q !== r && r !== p) kept.push(p, q, r);
  }
  return { points: sums.map((sum, n) => sum / weights[Math.floor(n / 3)]), facets: kept };
}

/** A surface for a viewer, with fewer facets if it has very many. */
export function shellOf({ points, facets }: Surface, { min, max }: Bounds): Shell {
  const shares = points.map((x, n) => Math.max(0, Math.min((x - min[n % 3]) / (max[n % 3] - min[n % 3]), 1)));
  let shell: Record<keyof Shell, ArrayLike<number>> = { points: shares, facets };
  for (let count = 512; shell.facets.length > 3 * MOST_FACETS || shell.points.length > 3 * UNITS;) {
    shell = clustered(shares, facets, count);
    count = Math.floor(
      count * Math.max(0.3, Math.min(0.9 * Math.sqrt((3 * MOST_FACETS) / shell.facets.length), 0.9)),
    );
  }
  return {
    points: Uint16Array.from(shell.points, (share) => Math.round(UNITS * share)),
    facets: Uint16Array.from(shell.facets),
  };
}
