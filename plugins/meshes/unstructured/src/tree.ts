import { Growing } from "@isofront/geometry";
import type { UnstructuredMesh } from "./mesh.js";
import { trianglesOf } from "./triangles.js";

/** The corners of the four children, among their parent's corners (0 to 2) and the midpoints of its sides (3 to 5). */
const CHILDREN = [0, 3, 5, 3, 1, 4, 5, 4, 2, 4, 5, 3];

/**
 * Triangles that split in four and merge again, with at most one hanging node on a side. The first elements are the
 * mesh's cells. Side n of an element runs from its corner n to the next, and is known as 3 · element + n.
 */
export class RefinementTree {
  private readonly places = new Growing(Float64Array);
  private readonly parents = new Growing(Int32Array);
  /** The first of four children, or −1. */
  private readonly firsts = new Growing(Int32Array);
  private readonly levels = new Growing(Int32Array);
  /** Families of four that are free to be used again. */
  private readonly unused: number[] = [];
  /** For each side of a cell, the side that meets it, or −1. */
  private readonly twins: Int32Array;
  leafCount: number;

  constructor(private readonly mesh: UnstructuredMesh) {
    const corners = trianglesOf(mesh, "refinement");
    this.leafCount = mesh.cellCount;
    for (let cell = 0; cell < mesh.cellCount; cell++) this.append();
    corners.forEach((node, at) => {
      for (let a = 0; a < 2; a++) this.places.values[2 * at + a] = mesh.points[3 * node + a];
    });
    this.twins = new Int32Array(corners.length).fill(-1);
    mesh.neighbours.forEach((other, face) => {
      if (other < 0) return;
      const own = corners.indexOf(mesh.faceNodes.items[2 * face], 3 * mesh.owners[face]);
      const twin = corners.indexOf(mesh.faceNodes.items[2 * face + 1], 3 * other);
      this.twins[own] = twin;
      this.twins[twin] = own;
    });
  }

  /** Six numbers per element: x and y of its corners, anticlockwise. A split may replace the array. */
  get corners(): Float64Array {
    return this.places.values;
  }

  /** Every element's number is under this. */
  get size(): number {
    return this.parents.length;
  }

  levelOf(element: number): number {
    return this.levels.values[element];
  }

  /** −1 for a cell of the mesh. */
  parentOf(element: number): number {
    return this.parents.values[element];
  }

  /** The first of four children, or −1 for a leaf. Child n < 3 holds corner n; the last is the middle one. */
  firstChildOf(element: number): number {
    return this.firsts.values[element];
  }

  /** The side that meets a side: one of the same level or, failing that, of a coarser leaf. −1 on a boundary. */
  opposite(side: number): number {
    const element = (side / 3) | 0;
    const parent = this.parentOf(element);
    if (parent < 0) return this.twins[side];
    const n = side % 3;
    const first = this.firstChildOf(parent);
    const child = element - first;
    if (child === 3) return 3 * (first + ((n + 2) % 3)) + n;
    if (n === (child + 1) % 3) return 3 * (first + 3) + n;
    const outer = this.opposite(3 * parent + n);
    const cousins = outer < 0 ? -1 : this.firstChildOf((outer / 3) | 0);
    return cousins < 0 ? outer : 3 * (cousins + (((outer % 3) + +(n === child)) % 3)) + (outer % 3);
  }

  /** The leaves that must be split for a leaf to be, in order and with itself last. */
  closureOf(leaf: number, found = new Set<number>()): Set<number> {
    for (let n = 0; n < 3; n++) {
      const other = Math.floor(this.opposite(3 * leaf + n) / 3);
      if (other >= 0 && this.levelOf(other) < this.levelOf(leaf)) this.closureOf(other, found);
    }
    return found.add(leaf);
  }

  /** Splits one leaf. Go through its `closureOf`, or a side may get two hanging nodes. */
  split(leaf: number): void {
    const first = this.unused.pop() ?? this.size;
    while (this.size < first + 4) this.append();
    const { corners } = this;
    CHILDREN.forEach((place, at) => {
      const [from, to] = [place % 3, place < 3 ? place : (place + 1) % 3];
      for (let a = 0; a < 2; a++)
        corners[6 * first + 2 * at + a] =
          (corners[6 * leaf + 2 * from + a] + corners[6 * leaf + 2 * to + a]) / 2;
    });
    this.parents.values.fill(leaf, first, first + 4);
    this.levels.values.fill(this.levelOf(leaf) + 1, first, first + 4);
    this.firsts.values[leaf] = first;
    this.leafCount += 3;
  }

  /** Whether an element's children are leaves, none of which meets finer ones. */
  canMerge(element: number): boolean {
    const first = this.firstChildOf(element);
    for (let side = 3 * first; first >= 0 && side < 3 * first + 12; side++) {
      const other = this.opposite(side);
      if (other >= 0 && this.firstChildOf((other / 3) | 0) >= 0) return false;
    }
    return first >= 0;
  }

  merge(element: number): void {
    this.unused.push(this.firstChildOf(element));
    this.firsts.values[element] = -1;
    this.leafCount -= 3;
  }

  /** Depth first, and so in an order that depends on the tree's shape alone. */
  leaves(): Int32Array {
    const leaves = new Int32Array(this.leafCount);
    let count = 0;
    this.walk((element) => this.firstChildOf(element) < 0 && (leaves[count++] = element));
    return leaves;
  }

  /** The tree's shape: the level of each leaf. */
  save(): Float64Array {
    return Float64Array.from(this.leaves(), (leaf) => this.levelOf(leaf));
  }

  restore(levels: Float64Array): void {
    this.leafCount = this.parents.length = this.firsts.length = this.levels.length = this.mesh.cellCount;
    this.places.length = 6 * this.leafCount;
    this.firsts.values.fill(-1);
    this.unused.length = 0;
    let next = 0;
    this.walk((element) => (this.levelOf(element) < levels[next] ? this.split(element) : next++));
  }

  private walk(visit: (element: number) => unknown): void {
    const descend = (element: number): void => {
      visit(element);
      const first = this.firstChildOf(element);
      for (let child = first; first >= 0 && child < first + 4; child++) descend(child);
    };
    for (let cell = 0; cell < this.mesh.cellCount; cell++) descend(cell);
  }

  private append(): void {
    for (let n = 0; n < 6; n++) this.places.push(0);
    this.parents.push(-1);
    this.firsts.push(-1);
    this.levels.push(0);
  }
}
