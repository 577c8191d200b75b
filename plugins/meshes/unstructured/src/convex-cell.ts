/** A face of a convex cell: what made it, and three coordinates per corner, anticlockwise from outside. */
export interface CellFace {
  readonly tag: number;
  readonly corners: number[];
}

/** A convex polyhedron round the origin, which planes cut down. */
export class ConvexCell {
  faces: CellFace[] = [];
  /** The square of the distance to its farthest corner. */
  reach = 0;

  /**
   * Starts as a box. The tag of its low side along axis a is −1 − 2a, and that of its high side −2 − 2a.
   * @param tolerance - A corner this close to a plane is on it.
   */
  constructor(
    low: readonly number[],
    high: readonly number[],
    private readonly tolerance: number,
  ) {
    for (let side = 0; side < 6; side++) {
      const [a, upper] = [side >> 1, side & 1];
      const corners = Array<number>(12).fill(0);
      for (let n = 0; n < 4; n++) {
        const turn = upper ? n : 3 - n;
        corners[3 * n + a] = (upper ? high : low)[a];
        corners[3 * n + ((a + 1) % 3)] = (turn === 1 || turn === 2 ? high : low)[(a + 1) % 3];
        corners[3 * n + ((a + 2) % 3)] = (turn > 1 ? high : low)[(a + 2) % 3];
      }
      this.faces.push({ tag: -1 - side, corners });
    }
    this.findReach();
  }

  /** Keeps the part in which (x, y, z) · place ≤ offset, for a unit vector. */
  cut(x: number, y: number, z: number, offset: number, tag: number): void {
    if (offset * offset >= this.reach) return;
    const { tolerance } = this;
    const kept: CellFace[] = [];
    /** The new face's edges: the place where each begins, and then where it ends. */
    const edges: number[][] = [];
    for (const face of this.faces) {
      const c = face.corners;
      let [first, beyond] = [-1, false];
      for (let i = 0; i < c.length; i += 3) {
        if (x * c[i] + y * c[i + 1] + z * c[i + 2] - offset > tolerance) beyond = true;
        else first = i;
      }
      if (!beyond) kept.push(face);
      if (!beyond || first < 0) continue;
      const [corners, edge]: number[][] = [[], [0, 0, 0, 0, 0, 0]];
      for (let n = 0; n < c.length; n += 3) {
        const p = (first + n) % c.length;
        const q = (p + 3) % c.length;
        const from = x * c[p] + y * c[p + 1] + z * c[p + 2] - offset;
        const to = x * c[q] + y * c[q + 1] + z * c[q + 2] - offset;
        const leaves = from <= tolerance;
        if (leaves) corners.push(c[p], c[p + 1], c[p + 2]);
        if (leaves === to <= tolerance) continue;
        const touches = (leaves ? from : to) >= -tolerance;
        const share = touches ? +!leaves : from / (from - to);
        for (let a = 0; a < 3; a++) {
          const place = (edge[leaves ? 3 + a : a] = c[p + a] + share * (c[q + a] - c[p + a]));
          if (!touches) corners.push(place);
        }
      }
      if (corners.length >= 9) kept.push({ tag: face.tag, corners });
      if (gap(edge, 0, edge, 3) > tolerance) edges.push(edge);
    }
    if (edges.length < 3) return;
    const corners: number[] = [];
    for (let edge: number[] | undefined = edges.pop(); edge;) {
      corners.push(edge[0], edge[1], edge[2]);
      let next = 0;
      for (let n = 1; n < edges.length; n++)
        if (gap(edges[n], 0, edge, 3) < gap(edges[next], 0, edge, 3)) next = n;
      edge = edges.splice(next, 1).at(0);
    }
    kept.push({ tag, corners });
    this.faces = kept;
    this.findReach();
  }

  private findReach(): void {
    this.reach = 0;
    for (const { corners: c } of this.faces)
      for (let i = 0; i < c.length; i += 3)
        this.reach = Math.max(this.reach, c[i] ** 2 + c[i + 1] ** 2 + c[i + 2] ** 2);
  }
}

function gap(one: number[], p: number, other: number[], q: number): number {
  return (
    Math.abs(one[p] - other[q]) + Math.abs(one[p + 1] - other[q + 1]) + Math.abs(one[p + 2] - other[q + 2])
  );
}
