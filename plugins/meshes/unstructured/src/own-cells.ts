/** Cells that the user lists. */
import { InputError } from "@isofront/kernel";
import { joinCells, joinSimplices, splitFaces, type Connectivity } from "./connectivity.js";
import { listAt } from "./lists.js";
import { lengthOf, measureCells } from "./metrics.js";

/** A face is warped if a node is off its plane by more than this share of its width. */
const WARPED = 1e-6;

/** The nodes of a polygon or tetrahedron, or the faces of a polyhedron. */
export type OwnCell = number[] | number[][];

/** The faces of a cell, each turned away from the mean of the cell's nodes. */
function outwardFaces(cell: OwnCell, dimension: number, points: Float64Array): number[][] {
  const nodes = [...new Set(cell.flat())];
  const place = (node: number): number[] => [...points.subarray(3 * node, 3 * node + 3)];
  const centre = [0, 1, 2].map(
    (a) => nodes.reduce((sum, node) => sum + points[3 * node + a], 0) / nodes.length,
  );
  const offsets = (loop: number[]): number[][] =>
    loop.map((node) => place(node).map((x, a) => x - centre[a]));
  const cross = (p: number[], q: number[], a: number): number =>
    p[(a + 1) % 3] * q[(a + 2) % 3] - p[(a + 2) % 3] * q[(a + 1) % 3];
  const turning = (loop: number[]): number =>
    offsets(loop).reduce((sum, p, n, all) => {
      const [q, along] = [all[(n + 1) % all.length], dimension === 2 ? [0, 0, 1] : all[0]];
      return along.reduce((total, x, a) => total + x * cross(p, q, a), sum);
    }, 0);
  const outward = (loop: number[]): number[] => (turning(loop) < 0 ? loop.toReversed() : loop);
  if (dimension === 2) return outward(nodes).map((node, n, all) => [node, all[(n + 1) % all.length]]);
  return (Array.isArray(cell[0]) ? (cell as number[][]) : nodes.map((_, n) => nodes.toSpliced(n, 1))).map(
    outward,
  );
}

function check(cell: OwnCell, n: number, dimension: number, pointCount: number): void {
  const refuse = (message: string): never => {
    throw new InputError(`element ${n} ${message}`, ["cells", n]);
  };
  const absent = cell.flat().find((node) => node >= pointCount);
  if (absent !== undefined)
    refuse(`uses point ${absent}, but the points are numbered from 0 to ${pointCount - 1}`);
  const byFaces = Array.isArray(cell[0]);
  if (dimension === 2 && byFaces) refuse("is a list of faces. In 2D, give its corners in order");
  if (dimension === 3 && !byFaces && cell.length !== 4)
    refuse(`has ${cell.length} nodes. Give 4 for a tetrahedron, or a list of faces`);
  if (!byFaces) return;
  const edges = (cell as number[][]).flatMap((loop) =>
    loop.map((node, i) => [node, loop[(i + 1) % loop.length]].sort().join(" and ")),
  );
  const open = edges.find((edge) => edges.indexOf(edge) === edges.lastIndexOf(edge));
  if (open) refuse(`is not closed: only one of its faces has the edge between points ${open}`);
}

/** Joins the cells. A face that is not plane is split into triangles round its centre. */
export function joinOwnCells(places: number[][], given: OwnCell[]): Connectivity {
  const dimension = places[0].length;
  const odd = places.findIndex(({ length }) => length !== dimension);
  if (odd >= 0)
    throw new InputError(`expected ${dimension} coordinates, as the first point has`, ["points", odd]);
  given.forEach((cell, n) => check(cell, n, dimension, places.length));
  const used = new Set(given.flat(2));
  const unused = places.findIndex((_, node) => !used.has(node));
  if (unused >= 0) throw new InputError("no cell uses this point", ["points", unused]);
  const points = Float64Array.from(places.flatMap(([x, y, z = 0]) => [x, y, z]));
  if (given.every((cell) => !Array.isArray(cell[0]) && cell.length === dimension + 1))
    return joinSimplices(dimension, points, Int32Array.from(given.flat(2)));

  const faces = given.map((cell) => outwardFaces(cell, dimension, points));
  const cellOf = faces.flatMap((own, cell) => own.map(() => cell));
  const starts = new Int32Array(cellOf.length + 1);
  faces.flat().forEach(({ length }, loop) => (starts[loop + 1] = starts[loop] + length));
  const loops = { starts, items: Int32Array.from(faces.flat(2)) };
  const cells = joinCells({ dimension, points, cellCount: given.length }, loops, (loop) => cellOf[loop]);
  const { faceNormals, faceCentres } = measureCells(cells);
  return splitFaces(cells, (face) => {
    const height = (node: number): number =>
      [0, 1, 2].reduce(
        (sum, a) => sum + faceNormals[3 * face + a] * (points[3 * node + a] - faceCentres[3 * face + a]),
        0,
      );
    const nodes = listAt(cells.faceNodes, face);
    return (
      nodes.length > 3 &&
      nodes.some((node) => Math.abs(height(node)) > WARPED * lengthOf(faceNormals, face) ** 1.5)
    );
  });
}
