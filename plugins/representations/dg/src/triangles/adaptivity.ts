import { z } from "zod";
import type { TrianglePolynomials } from "./polynomials.js";

/** The option `adapt`. */
export const adaptOption = z.strictObject({
  elements: z
    .int()
    .min(1)
    .max(2 ** 24)
    .describe("The most elements that there may be."),
  levels: z.int().min(1).max(5).default(3).describe("How often a cell of the mesh may be split."),
});

export type AdaptSettings = z.output<typeof adaptOption>;

/** Merging four elements raises their indicator about this much, so it pays only for a split whose own is larger still. */
const MERGE_PENALTY = 4;

/** Splits and merges elements, and carries their polynomials over by L2 projection, which keeps the integral. */
class Transfer {
  splits = 0;
  merges = 0;
  /** The coefficients of the leaves that are new. */
  private readonly made = new Map<number, Float64Array>();
  /** Every element that was split, merged or made. */
  readonly touched = new Set<number>();

  constructor(private readonly polynomials: TrianglePolynomials) {}

  split(leaf: number): void {
    const { tree, basis } = this.polynomials;
    const parent = this.read(leaf);
    tree.split(leaf);
    for (let child = 0; child < 4; child++) {
      const row = (m: number): number => (child * basis.count + m) * basis.count;
      const own = parent.map((_, m) =>
        parent.reduce((sum, value, n) => sum + value * basis.inheritance[row(m) + n], 0),
      );
      this.made.set(tree.firstChildOf(leaf) + child, own);
      this.touched.add(tree.firstChildOf(leaf) + child);
    }
    this.touched.add(leaf);
    this.splits++;
  }

  merge(element: number): void {
    const { tree, basis } = this.polynomials;
    const { count, inheritance } = basis;
    const parent = new Float64Array(count);
    for (let child = 0; child < 4; child++) {
      this.read(tree.firstChildOf(element) + child).forEach((value, m) => {
        for (let n = 0; n < count; n++)
          parent[n] += (value * inheritance[(child * count + m) * count + n]) / 4;
      });
      this.touched.add(tree.firstChildOf(element) + child);
    }
    tree.merge(element);
    this.made.set(element, parent);
    this.touched.add(element);
    this.merges++;
  }

  /** Puts the coefficients in the order of the new leaves. */
  finish(): void {
    if (this.touched.size === 0) return;
    const { polynomials } = this;
    const { stride, basis, coefficients } = polynomials;
    const [old, { indices }] = [coefficients.values.slice(), polynomials.elements];
    polynomials.renumber();
    coefficients.values.fill(0);
    polynomials.elements.leaves.forEach((leaf, element) => {
      const made = this.made.get(leaf);
      for (let m = 0; m < basis.count; m++)
        coefficients.values[m * stride + element] = made ? made[m] : old[m * stride + indices[leaf]];
    });
  }

  private read(leaf: number): Float64Array {
    const { stride, basis, coefficients, elements } = this.polynomials;
    return (
      this.made.get(leaf) ??
      new Float64Array(basis.count).map((_, m) => coefficients.values[m * stride + elements.indices[leaf]])
    );
  }
}

/**
 * Splits the elements with the largest indicators while there is room, and makes room by merging the families with the
 * smallest. Weakness: it serves the whole function, and so spends elements on kinks far from the front.
 */
export function adapt(
  polynomials: TrianglePolynomials,
  { elements: cap, levels }: AdaptSettings,
): { splits: number; merges: number } {
  const { tree } = polynomials;
  const { leaves, indices } = polynomials.elements;
  const indicators = Float64Array.from(leaves, (_, element) => polynomials.indicator(element));
  const wanted = leaves.filter((leaf, element) => tree.levelOf(leaf) < levels && indicators[element] > 0);
  wanted.sort((a, b) => indicators[indices[b]] - indicators[indices[a]] || indices[a] - indices[b]);
  const families: { parent: number; indicator: number }[] = [];
  leaves.forEach((leaf, element) => {
    const parent = tree.parentOf(leaf);
    if (parent >= 0 && tree.firstChildOf(parent) === leaf && leaves[element + 3] === leaf + 3)
      families.push({ parent, indicator: Math.hypot(...indicators.subarray(element, element + 4)) });
  });
  families.sort((a, b) => b.indicator - a.indicator);

  const transfer = new Transfer(polynomials);
  for (const leaf of wanted) {
    if (transfer.touched.has(leaf)) continue;
    const closure = [...tree.closureOf(leaf)];
    const beside = closure.flatMap((each) =>
      [0, 1, 2].map((side) => Math.floor(tree.opposite(3 * each + side) / 3)),
    );
    const needed = new Set([...closure, ...beside].map((each) => (each < 0 ? -1 : tree.parentOf(each))));
    const lacksRoom = (): boolean => tree.leafCount + 3 * closure.length > cap;
    while (
      lacksRoom() &&
      MERGE_PENALTY * (families.at(-1)?.indicator ?? Infinity) < indicators[indices[leaf]]
    ) {
      const { parent } = families.pop()!;
      if (!needed.has(parent) && tree.canMerge(parent)) transfer.merge(parent);
    }
    if (lacksRoom()) break;
    for (const each of closure) transfer.split(each);
  }
  transfer.finish();
  return transfer;
}
