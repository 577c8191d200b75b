/** Sets of points that are joined. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let point = 0; point < count; point++) this.parents[point] = point;
  }

  rootOf(point: number): number {
    const { parents } = this;
    while (parents[point] !== point) point = parents[point] = parents[parents[point]];
    return point;
  }

  /** Joins the points within each group of `size`. */
  join(groups: ArrayLike<number>, size: number): void {
    for (let i = 0; i < groups.length; i++) {
      if (i % size > 0) this.parents[this.rootOf(groups[i])] = this.rootOf(groups[i - 1]);
    }
  }
}
