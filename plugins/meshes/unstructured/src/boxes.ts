/** Triangles and tetrahedra in a box. */
import { AXIS_NAMES, type Bounds } from "@isofront/kernel";
import { joinSimplices, nameBoundaries, type Connectivity } from "./connectivity.js";

/** A box, cut into equal bricks. */
export interface BoxOptions extends Bounds {
  readonly cells: readonly number[];
  /** How far points are moved at random along each axis, as a share of the spacing. */
  readonly jitter: number;
  readonly seed: number;
}

/** Numbers from −1 to 1 that depend on the seed alone: a Weyl sequence, mixed by multiplications and shifts. */
export function randomShifts(seed: number): () => number {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) / 2 ** 31;
  };
}

/** The orders in which a simplex steps along the axes from a brick's low corner to its high one (after Kuhn). */
const PATHS: Record<number, string[]> = { 2: ["01", "10"], 3: ["012", "021", "102", "120", "201", "210"] };

/** Cuts each brick into two triangles or six tetrahedra round its rising diagonal. Jitter moves interior nodes only. */
export function simplexBox({ min, max, cells, jitter, seed }: BoxOptions): Connectivity {
  const dimension = cells.length;
  const strides = [1, cells[0] + 1, (cells[0] + 1) * (cells[1] + 1)];
  const nodeCount = cells.reduce((count, n) => count * (n + 1), 1);
  const paths = PATHS[dimension].map((path) => Array.from(path, (axis) => strides[+axis]));
  const points = new Float64Array(3 * nodeCount);
  const simplices = new Int32Array(cells.reduce((count, n) => count * n, paths.length * (dimension + 1)));
  const shift = randomShifts(seed);
  for (let node = 0, next = 0; node < nodeCount; node++) {
    const index = cells.map((n, a) => Math.floor(node / strides[a]) % (n + 1));
    const startsBrick = index.every((i, a) => i < cells[a]);
    const reach = startsBrick && !index.includes(0) ? jitter : 0;
    index.forEach((i, a) => {
      points[3 * node + a] =
        i === cells[a] ? max[a] : min[a] + ((max[a] - min[a]) * (i + reach * shift())) / cells[a];
    });
    for (const path of startsBrick ? paths : []) {
      let corner = (simplices[next++] = node);
      for (const stride of path) simplices[next++] = corner += stride;
    }
  }
  return nameBoundaries(joinSimplices(dimension, points, simplices), (nodes) => {
    const lies = (a: number, x: number): boolean => nodes.every((node) => points[3 * node + a] === x);
    const axis = min.findIndex((low, a) => lies(a, low) || lies(a, max[a]));
    return AXIS_NAMES[axis] + (lies(axis, min[axis]) ? "min" : "max");
  });
}
