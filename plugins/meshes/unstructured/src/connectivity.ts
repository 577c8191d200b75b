/** Finds the faces that cells share. */
import { Growing } from "@isofront/geometry";
import { formatPoint, InputError, type Lists } from "@isofront/kernel";
import { equalLists, groupsHolding, listAt } from "./lists.js";

/** Cells, described by the faces between them. Points have three coordinates in 2D too. */
export interface Connectivity {
  readonly dimension: number;
  readonly points: Float64Array;
  readonly cellCount: number;
  /** Anticlockwise seen from outside the owner. In 2D the owner is on the left. */
  readonly faceNodes: Lists;
  readonly owners: Int32Array;
  /** The other cell of each face. On boundary number b it is −1 − b. */
  readonly neighbours: Int32Array;
  readonly boundaries: readonly string[];
  /** The corners of each cell, if all are triangles or tetrahedra. */
  readonly simplices?: Int32Array;
  /** The number by which the user knows each cell. Its index by default. */
  readonly labels?: ArrayLike<number>;
}

/** The name of the boundary faces that have no other. */
const UNNAMED = "boundary";

/** The corners of the outward faces of a positive simplex, by dimension. */
const SIMPLEX_FACES: Record<number, number[]> = {
  2: [0, 1, 1, 2, 2, 0],
  3: [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2],
};

/** A simplex is flat if its volume is under this share of that which its edges could span. */
const FLAT = 1e-12;

/** Twice the signed area of a triangle, or six times the signed volume of a tetrahedron. It is 0 for a flat one. */
function orientation(points: Float64Array, corners: Int32Array, first: number, dimension: number): number {
  const a = 3 * corners[first];
  const b = 3 * corners[first + 1];
  const c = 3 * corners[first + 2];
  const ux = points[b] - points[a];
  const uy = points[b + 1] - points[a + 1];
  const uz = points[b + 2] - points[a + 2];
  const vx = points[c] - points[a];
  const vy = points[c + 1] - points[a + 1];
  const vz = points[c + 2] - points[a + 2];
  const d = dimension === 3 ? 3 * corners[first + 3] : a;
  const wx = points[d] - points[a];
  const wy = points[d + 1] - points[a + 1];
  const wz = dimension === 3 ? points[d + 2] - points[a + 2] : 1;
  const size = (uy * vz - uz * vy) * wx + (uz * vx - ux * vz) * wy + (ux * vy - uy * vx) * wz;
  const span = (ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz) * (wx * wx + wy * wy + wz * wz);
  return size * size > FLAT * FLAT * span ? size : 0;
}

/** For each loop of nodes, the other loop that has the same nodes, or −1. A loop that meets two others gets −2. */
function twinsOf({ starts, items }: Lists, nodeCount: number): Int32Array {
  const count = starts.length - 1;
  const [least, sums, greatest] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  for (let loop = 0; loop < count; loop++) {
    least[loop] = nodeCount;
    for (let at = starts[loop]; at < starts[loop + 1]; at++) {
      least[loop] = Math.min(least[loop], items[at]);
      greatest[loop] = Math.max(greatest[loop], items[at]);
      sums[loop] += items[at];
    }
  }
  const same = (one: number, other: number): boolean => {
    const length = starts[one + 1] - starts[one];
    if (length !== starts[other + 1] - starts[other]) return false;
    const nodes = length > 3 ? listAt({ starts, items }, other) : undefined;
    return !nodes || listAt({ starts, items }, one).every((node) => nodes.includes(node));
  };
  const groups = groupsHolding(least, 1, nodeCount);
  const twins = new Int32Array(count).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    for (let i = groups.starts[node], end = groups.starts[node + 1]; i < end; i++) {
      const one = groups.items[i];
      for (let j = i + 1; j < end; j++) {
        const other = groups.items[j];
        if (greatest[one] !== greatest[other] || sums[one] !== sums[other] || !same(one, other)) continue;
        twins[one] = twins[one] === -1 ? other : -2;
        twins[other] = twins[other] === -1 ? one : -2;
      }
    }
  }
  return twins;
}

/** Whether two loops of the same nodes run the same way round. */
function runAlike({ starts, items }: Lists, one: number, other: number): boolean {
  const first = starts[other];
  const length = starts[other + 1] - first;
  let at = 0;
  while (items[first + at] !== items[starts[one]]) at++;
  return length === 2 ? at === 0 : items[first + ((at + 1) % length)] === items[starts[one] + 1];
}

/** Joins cells that each list their own outward faces. `cellOf` gives the cell of each such loop. */
export function joinCells(
  cells: Pick<Connectivity, "dimension" | "points" | "cellCount" | "simplices" | "labels">,
  loops: Lists,
  cellOf: (loop: number) => number,
): Connectivity {
  const { points, dimension, labels } = cells;
  const twins = twinsOf(loops, points.length / 3);
  let [faceCount, length] = [0, 0];
  for (let loop = 0; loop < twins.length; loop++) {
    const twin = twins[loop];
    if (twin === -2 || (twin > loop && runAlike(loops, loop, twin))) {
      const node = 3 * loops.items[loops.starts[loop]];
      const name = (each: number): string => `element ${labels?.[cellOf(each)] ?? cellOf(each)}`;
      const what = twin < 0 ? "shares a face with more than one other" : `overlaps ${name(twin)}`;
      throw new InputError(
        `${name(loop)}, at ${formatPoint(points.subarray(node, node + dimension))}, ${what}. Mesh the domain anew`,
      );
    }
    if (twin >= 0 && twin < loop) continue;
    faceCount++;
    length += loops.starts[loop + 1] - loops.starts[loop];
  }
  const [starts, items] = [new Int32Array(faceCount + 1), new Int32Array(length)];
  const [owners, neighbours] = [new Int32Array(faceCount), new Int32Array(faceCount)];
  for (let loop = 0, face = 0, next = 0; loop < twins.length; loop++) {
    if (twins[loop] >= 0 && twins[loop] < loop) continue;
    for (let at = loops.starts[loop]; at < loops.starts[loop + 1]; at++) items[next++] = loops.items[at];
    owners[face] = cellOf(loop);
    neighbours[face] = twins[loop] < 0 ? -1 : cellOf(twins[loop]);
    starts[++face] = next;
  }
  return { ...cells, faceNodes: { starts, items }, owners, neighbours, boundaries: [UNNAMED] };
}

/** Joins triangles or tetrahedra of either orientation. Those that are negative are turned round in place. */
export function joinSimplices(
  dimension: number,
  points: Float64Array,
  simplices: Int32Array,
  labels?: ArrayLike<number>,
): Connectivity {
  const [corners, table] = [dimension + 1, SIMPLEX_FACES[dimension]];
  const cellCount = simplices.length / corners;
  const loops = new Int32Array(cellCount * table.length);
  for (let cell = 0; cell < cellCount; cell++) {
    const first = corners * cell;
    const sign = orientation(points, simplices, first, dimension);
    if (sign === 0) {
      const places = Array.from(simplices.subarray(first, first + corners), (node) =>
        formatPoint(points.subarray(3 * node, 3 * node + dimension)),
      );
      throw new InputError(
        `element ${labels?.[cell] ?? cell} is flat: its corners are ${places.join(", ")}. Mesh the domain anew`,
      );
    }
    if (sign < 0) {
      const second = simplices[first + 1];
      simplices[first + 1] = simplices[first + 2];
      simplices[first + 2] = second;
    }
    for (let n = 0; n < table.length; n++) loops[cell * table.length + n] = simplices[first + table[n]];
  }
  const cells = { dimension, points, cellCount, simplices, labels };
  return joinCells(cells, equalLists(loops, dimension), (loop) => (loop / corners) | 0);
}

/** Gives each boundary face a name, or leaves it unnamed. Names that no face gets are dropped. */
export function nameBoundaries(
  cells: Connectivity,
  nameOf: (nodes: Int32Array, face: number) => string | undefined,
): Connectivity {
  const { neighbours, faceNodes } = cells;
  const boundaries: string[] = [];
  for (let face = 0; face < neighbours.length; face++) {
    if (neighbours[face] >= 0) continue;
    const name = nameOf(listAt(faceNodes, face), face) ?? UNNAMED;
    if (!boundaries.includes(name)) boundaries.push(name);
    neighbours[face] = -1 - boundaries.indexOf(name);
  }
  return { ...cells, boundaries };
}

/** Replaces each of some faces by triangles round its centre. */
export function splitFaces(cells: Connectivity, isWarped: (face: number) => boolean): Connectivity {
  const points = new Growing(Float64Array);
  const [starts, items, owners, neighbours] = [0, 1, 2, 3].map(() => new Growing(Int32Array));
  for (const x of cells.points) points.push(x);
  starts.push(0);
  cells.owners.forEach((owner, face) => {
    const nodes = listAt(cells.faceNodes, face);
    const add = (loop: Iterable<number>): void => {
      for (const node of loop) items.push(node);
      starts.push(items.length);
      owners.push(owner);
      neighbours.push(cells.neighbours[face]);
    };
    if (!isWarped(face)) return add(nodes);
    const centre = points.length / 3;
    for (let a = 0; a < 3; a++)
      points.push(nodes.reduce((sum, node) => sum + cells.points[3 * node + a], 0) / nodes.length);
    nodes.forEach((node, n) => add([centre, node, nodes[(n + 1) % nodes.length]]));
  });
  const faceNodes = { starts: starts.view(), items: items.view() };
  return { ...cells, points: points.view(), faceNodes, owners: owners.view(), neighbours: neighbours.view() };
}
