/** What the methods on triangles share. */
import { InputError } from "@isofront/kernel";
import { gaussRule } from "@isofront/linalg";
import { joinSimplices } from "./connectivity.js";
import { UnstructuredMesh } from "./mesh.js";

/** A place in the triangle (0, 0), (1, 0), (0, 1), and its weight in a mean over it. */
export interface TrianglePoint {
  readonly r: number;
  readonly s: number;
  readonly weight: number;
}

/** A rule for the mean over a triangle that is exact up to a degree: Gauss's on a square with one side collapsed. */
export function triangleRule(degree: number): TrianglePoint[] {
  return gaussRule(Math.ceil(degree / 2) + 1).flatMap((outer) =>
    gaussRule(Math.ceil((degree + 1) / 2)).map((inner) => {
      const r = (1 + outer.xi) / 2;
      return { r, s: ((1 - r) * (1 + inner.xi)) / 2, weight: 2 * (1 - r) * outer.weight * inner.weight };
    }),
  );
}

/** The corners of a mesh's triangles. It refuses any other mesh in the name of a method. */
export function trianglesOf(mesh: UnstructuredMesh, method: string): Int32Array {
  if (mesh.dimension === 2 && mesh.simplices) return mesh.simplices;
  const { starts } = mesh.cellNodes();
  const cell = mesh.volumes.findIndex((_, n) => starts[n + 1] - starts[n] !== 3);
  const what =
    cell < 0
      ? "this mesh is of polygons"
      : `${mesh.describe(cell)} has ${starts[cell + 1] - starts[cell]} corners`;
  throw new InputError(`${method} works on triangles in 2D, but ${what}. Use inflow-level-set`, ["type"]);
}

/** Triangles, each cut into parts² equal ones. Those of triangle n are numbered from n · parts² on. */
export interface Subdivision {
  readonly mesh: UnstructuredMesh;
  /** The places (r, s) of the nodes within a triangle, which runs from its corner 0 to corner 1 in r and to corner 2 in s. */
  readonly places: readonly (readonly number[])[];
  /** For each triangle in turn, the node at each of those places. */
  readonly nodes: Int32Array;
}

/** Cuts each side of a mesh of triangles into equal parts. The old nodes keep their numbers. */
export function subdivide(coarse: UnstructuredMesh, parts: number): Subdivision {
  const corners = trianglesOf(coarse, "subdivision");
  const lattice: number[][] = [];
  for (let j = 0; j <= parts; j++) for (let i = 0; i + j <= parts; i++) lattice.push([parts - i - j, i, j]);
  const at = (i: number, j: number): number => lattice.findIndex((each) => each[1] === i && each[2] === j);
  const pattern = lattice.flatMap(([left, i, j]) => [
    ...(left > 0 ? [at(i, j), at(i + 1, j), at(i, j + 1)] : []),
    ...(left > 1 ? [at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)] : []),
  ]);
  const places = lattice.map(([, i, j]) => [i / parts, j / parts]);
  if (parts === 1) return { mesh: coarse, places, nodes: corners };

  const { cellCount, nodeCount, faceNodes } = coarse;
  const faces = coarse.cellFaces().items;
  let next = nodeCount + coarse.faceCount * (parts - 1);
  const points = new Float64Array(3 * (next + (cellCount * (parts - 1) * (parts - 2)) / 2));
  const [nodes, simplices] = [
    new Int32Array(cellCount * lattice.length),
    new Int32Array(cellCount * pattern.length),
  ];
  const nodeAt = (cell: number, shares: number[]): number => {
    if (shares.includes(parts)) return corners[3 * cell + shares.indexOf(parts)];
    const opposite = shares.indexOf(0);
    if (opposite < 0) return next++;
    const [far, last] = [corners[3 * cell + opposite], (opposite + 1) % 3];
    let slot = 3 * cell;
    while (faceNodes.items[2 * faces[slot]] === far || faceNodes.items[2 * faces[slot] + 1] === far) slot++;
    const along =
      faceNodes.items[2 * faces[slot]] === corners[3 * cell + last] ? parts - shares[last] : shares[last];
    return nodeCount + faces[slot] * (parts - 1) + along - 1;
  };
  for (let cell = 0; cell < cellCount; cell++) {
    lattice.forEach((shares, n) => {
      const node = (nodes[cell * lattice.length + n] = nodeAt(cell, shares));
      // Offsets from a corner that has a share keep a node on a side along an axis exactly on it.
      const base = shares.findIndex((share) => share > 0);
      for (let a = 0; a < 2; a++) {
        const origin = coarse.points[3 * corners[3 * cell + base] + a];
        points[3 * node + a] =
          origin +
          shares.reduce(
            (sum, share, k) => sum + share * (coarse.points[3 * corners[3 * cell + k] + a] - origin),
            0,
          ) /
            parts;
      }
    });
    for (let n = 0; n < pattern.length; n++)
      simplices[cell * pattern.length + n] = nodes[cell * lattice.length + pattern[n]];
  }
  return { mesh: new UnstructuredMesh(joinSimplices(2, points, simplices)), places, nodes };
}

/** The Voronoi cells round the nodes of a triangulation. */
export interface VoronoiDual {
  /** For each node, the area of its cell. */
  readonly volumes: Float64Array;
  /** For each corner of each triangle, the part of that area which lies in the triangle. */
  readonly shares: Float64Array;
  /** For each corner, the length within the triangle of the dual edge across the opposite side, over that side's length. */
  readonly couplings: Float64Array;
}

/** An angle whose cotangent is this close to 0 is a right one. */
const RIGHT_ANGLE = 1e-8;

/** @throws InputError, in the name of a method, for a triangle with an obtuse angle, whose circumcentre lies outside it. */
export function voronoiDual(mesh: UnstructuredMesh, method: string): VoronoiDual {
  const [corners, { points }] = [trianglesOf(mesh, method), mesh];
  const [volumes, shares, couplings] = [mesh.nodeCount, corners.length, corners.length].map(
    (count) => new Float64Array(count),
  );
  for (let at = 0; at < corners.length; at++) {
    const cell = Math.floor(at / 3);
    const [next, last] = [3 * cell + ((at + 1) % 3), 3 * cell + ((at + 2) % 3)];
    const [o, p, q] = [3 * corners[at], 3 * corners[next], 3 * corners[last]];
    const dot =
      (points[p] - points[o]) * (points[q] - points[o]) +
      (points[p + 1] - points[o + 1]) * (points[q + 1] - points[o + 1]);
    const cotangent = dot / (2 * mesh.volumes[cell]);
    if (cotangent < -RIGHT_ANGLE) {
      const degrees = Number(((Math.atan2(1, cotangent) * 180) / Math.PI).toPrecision(6));
      throw new InputError(
        `${method} needs triangles with no angle over 90°, but ${mesh.describe(cell)} has one of ${degrees}°. Use another mesh, or characteristic-level-set`,
        ["type"],
      );
    }
    couplings[at] = cotangent > RIGHT_ANGLE ? cotangent / 2 : 0;
    const share = (couplings[at] * ((points[p] - points[q]) ** 2 + (points[p + 1] - points[q + 1]) ** 2)) / 4;
    shares[next] += share;
    shares[last] += share;
  }
  corners.forEach((node, at) => (volumes[node] += shares[at]));
  return { volumes, shares, couplings };
}
