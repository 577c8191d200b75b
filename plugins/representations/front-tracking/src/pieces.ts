/** Clips and joins the curves of neighbouring subdomains (Glimm, Grove and Zhang, 2002, section 4.1.3). */
import type { Bounds } from "@isofront/kernel";
import { SIDES } from "./front.js";

/** Some bonds of a 2D front, with all that their points carry. It is plain data, which can be sent anywhere. */
export interface FrontPiece {
  /** The numbers to a point, of which the first two are its place. */
  readonly stride: number;
  readonly records: Float64Array;
  readonly bonds: Int32Array;
}

/** The bonds that start in a box, which leaves out its high sides. They stay whole, so that no point is added. */
export function clipPiece({ stride, records, bonds }: FrontPiece, { min, max }: Bounds): FrontPiece {
  const isWithin = (point: number): boolean =>
    [0, 1].every((a) => records[stride * point + a] >= min[a] && records[stride * point + a] < max[a]);
  const kept = bonds.filter((_, end) => isWithin(bonds[end & ~1]));
  const numbers = new Map([...new Set(kept)].map((point, n) => [point, n]));
  const clipped = new Float64Array(stride * numbers.size);
  for (const [point, n] of numbers)
    clipped.set(records.subarray(stride * point, stride * (point + 1)), stride * n);
  return { stride, records: clipped, bonds: kept.map((point) => numbers.get(point)!) };
}

/** Lets each curve that was clipped go on with the nearest one of the other piece that starts within `reach` of its end. */
export function joinPieces(one: FrontPiece, other: FrontPiece, reach: number): FrontPiece {
  const { stride } = one;
  if (other.stride !== stride) throw new RangeError("The points of two pieces carry different states.");
  const count = one.records.length / stride;
  const records = new Float64Array(one.records.length + other.records.length);
  records.set(one.records);
  records.set(other.records, one.records.length);
  const bonds = Int32Array.from([...one.bonds, ...other.bonds.map((point) => point + count)]);
  const ends = [0, 1].map((end) => new Set(bonds.filter((_, n) => n % 2 === end)));
  const [heads, tails] = [0, 1].map((end) =>
    [...ends[end]].filter((point) => !ends[1 - end].has(point) && records[stride * point + SIDES] === 0),
  );
  const gapOf = (p: number, q: number): number =>
    Math.hypot(...[0, 1].map((a) => records[stride * p + a] - records[stride * q + a]));
  const pairs = tails
    .flatMap((tail) => heads.map((head) => ({ tail, head, gap: gapOf(tail, head) })))
    .filter(({ tail, head, gap }) => tail < count !== head < count && gap < reach)
    .sort((a, b) => a.gap - b.gap);
  const [successors, taken] = [new Map<number, number>(), new Set<number>()];
  for (const { tail, head } of pairs) {
    if (successors.has(tail) || taken.has(head)) continue;
    successors.set(tail, head);
    taken.add(head);
  }
  return { stride, records, bonds: bonds.map((point) => successors.get(point) ?? point) };
}
