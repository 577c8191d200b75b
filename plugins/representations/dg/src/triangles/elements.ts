import { Growing } from "@isofront/geometry";
import type { Places, RefinementTree } from "@isofront/unstructured";
import type { TriangleBasis } from "./basis.js";

/** The leaves of a refinement tree as it stands, the sides between them, and the points at which both are integrated. */
export class Elements {
  readonly leaves: Int32Array;
  readonly count: number;
  /** For each leaf of the tree, its place in `leaves`. */
  readonly indices: Int32Array;
  /** Six numbers per element: x and y of its corner 0, and of the steps from there to its corners 1 and 2. */
  readonly frames: Float64Array;
  readonly areas: Float64Array;
  /**
   * Four numbers per face, which is a whole side of its first element: that element and its row of the basis's traces,
   * and the same for the second. Those on the boundary come last, and have −1 as their second element.
   */
  readonly faces: Int32Array;
  /** The points of each element, and then those of each face. */
  readonly places: Places;
  /** Those of the faces on the boundary. */
  readonly boundaryPoints: Float64Array;

  constructor(tree: RefinementTree, { rule, sideRule }: TriangleBasis) {
    const leaves = (this.leaves = tree.leaves());
    const count = (this.count = leaves.length);
    const indices = (this.indices = new Int32Array(tree.size));
    const frames = (this.frames = new Float64Array(6 * count));
    const { corners } = tree;
    const roots = leaves.map((leaf, element) => {
      indices[leaf] = element;
      for (let n = 0; n < 6; n++)
        frames[6 * element + n] = corners[6 * leaf + n] - (n < 2 ? 0 : corners[6 * leaf + (n % 2)]);
      while (tree.parentOf(leaf) >= 0) leaf = tree.parentOf(leaf);
      return leaf;
    });
    this.areas = new Float64Array(count).map(
      (_, e) => (frames[6 * e + 2] * frames[6 * e + 5] - frames[6 * e + 3] * frames[6 * e + 4]) / 2,
    );

    const [faces, outer] = [new Growing(Int32Array), new Growing(Int32Array)];
    leaves.forEach((leaf, element) => {
      for (let side = 0; side < 3; side++) {
        const opposite = tree.opposite(3 * leaf + side);
        const other = Math.floor(opposite / 3);
        const hangs = other >= 0 && tree.levelOf(other) < tree.levelOf(leaf);
        if (other >= 0 && !hangs && (tree.firstChildOf(other) >= 0 || indices[other] < element)) continue;
        // The two run in opposite directions, so the first half of the parent's side is the second half of the other.
        const part = !hangs ? 0 : leaf - tree.firstChildOf(tree.parentOf(leaf)) === side ? 2 : 1;
        const list = other < 0 ? outer : faces;
        list.push(element);
        list.push(3 * side);
        list.push(other < 0 ? -1 : indices[other]);
        list.push(other < 0 ? 0 : 3 * (opposite % 3) + part);
      }
    });
    for (const entry of outer.view()) faces.push(entry);
    this.faces = faces.view().slice();

    const total = count * rule.length + (faces.length / 4) * sideRule.length;
    const { points, cells } = (this.places = {
      points: new Float64Array(3 * total),
      cells: new Int32Array(total),
    });
    let next = 0;
    const add = (element: number, r: number, s: number): void => {
      for (let a = 0, f = 6 * element; a < 2; a++, f++)
        points[3 * next + a] = frames[f] + r * frames[f + 2] + s * frames[f + 4];
      cells[next++] = roots[element];
    };
    for (let element = 0; element < count; element++) for (const { r, s } of rule) add(element, r, s);
    for (let face = 0; face < faces.length; face += 4) {
      const side = this.faces[face + 1] / 3;
      for (const { share } of sideRule)
        add(
          this.faces[face],
          side === 0 ? share : side === 1 ? 1 - share : 0,
          side === 0 ? 0 : side === 1 ? share : 1 - share,
        );
    }
    this.boundaryPoints = points.subarray(3 * (total - (outer.length / 4) * sideRule.length));
  }
}
