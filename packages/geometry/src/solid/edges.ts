/** A counting sort, which keeps the order of items with equal keys. */
function sortedBy(items: Int32Array, keys: Int32Array, keyCount: number): Int32Array {
  const starts = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const sorted = new Int32Array(items.length);
  for (let i = 0; i < items.length; i++) sorted[starts[keys[items[i]]]++] = items[i];
  return sorted;
}

/** The edges of some triangles. Side `3 · facet + corner` of a triangle runs from that corner to the next. */
export class Edges {
  /** The sides, with those that lie on one edge next to each other. */
  private readonly sides: Int32Array;

  constructor(
    readonly facets: Int32Array,
    pointCount: number,
  ) {
    const lows = new Int32Array(facets.length);
    const highs = new Int32Array(facets.length);
    const all = new Int32Array(facets.length);
    for (let side = 0; side < facets.length; side++) {
      lows[side] = Math.min(this.from(side), this.to(side));
      highs[side] = Math.max(this.from(side), this.to(side));
      all[side] = side;
    }
    this.sides = sortedBy(sortedBy(all, highs, pointCount), lows, pointCount);
  }

  from(side: number): number {
    return this.facets[side];
  }

  to(side: number): number {
    return this.facets[side % 3 === 2 ? side - 2 : side + 1];
  }

  /** Visits each edge, with the sides that lie on it. */
  forEach(visit: (sides: Int32Array) => void): void {
    const { sides } = this;
    const pair = new Int32Array(2);
    for (let first = 0, end = 1; first < sides.length; first = end++) {
      const p = this.from(sides[first]);
      const q = this.to(sides[first]);
      for (; end < sides.length; end++) {
        const from = this.from(sides[end]);
        if (from + this.to(sides[end]) !== p + q || (from !== p && from !== q)) break;
      }
      pair[0] = sides[first];
      pair[1] = sides[end - 1];
      visit(end - first === 2 ? pair : sides.subarray(first, end));
    }
  }
}
