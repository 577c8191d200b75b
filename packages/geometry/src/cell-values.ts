import { InputError, type Mesh } from "@isofront/kernel";
import { limitedCubic } from "./crossing.js";
import { firstFrom } from "./lattice-distance.js";
import type { Shape } from "./shapes.js";

/** The centres of a mesh's cells along each axis, if they form a lattice. */
export function cellCentres(mesh: Mesh): Float64Array[] | undefined {
  const topology = mesh.topology();
  if (topology.kind !== "lattice") return undefined;
  return topology.edges.map((edges) => edges.subarray(1).map((edge, i) => (edges[i] + edge) / 2));
}

/** A coordinate as an index along a line of nodes. One within round-off of a node gives a whole number. */
export function indexAlong(line: Float64Array, x: number): number {
  if (line.length < 2) return 0;
  const below = Math.max(0, Math.min(firstFrom(line, x) - 1, line.length - 2));
  const index = below + (x - line[below]) / (line[below + 1] - line[below]);
  return Math.abs(index - Math.round(index)) < 1e-9 ? Math.round(index) : index;
}

/** The shape whose function has given values at the cells, with limited cubics between them. */
export function cellValues(values: Float64Array): Shape {
  return {
    isDistance: false,
    on(mesh, path = []) {
      const lines = cellCentres(mesh);
      if (!lines) throw new InputError("an array of values needs a mesh whose cells form a lattice", path);
      if (values.length !== mesh.cellCount) {
        const size = lines.map(({ length }) => length).join(" × ");
        const wanted = `${mesh.cellCount} values, one for each of ${size} cells with x fastest`;
        throw new InputError(`expected ${wanted}; got ${values.length}`, path);
      }
      const bad = values.findIndex((value) => !Number.isFinite(value));
      if (bad >= 0) throw new InputError(`expected finite values; entry ${bad} is ${values[bad]}`, path);
      if (!values.some((value) => value < 0)) {
        const cure = "Values are negative inside: for a mask of 0 and 1, give 0.5 − mask";
        throw new InputError(`no value is negative, so it has no surface in the domain. ${cure}`, path);
      }

      const along = (point: readonly number[], axis: number, row: number): number => {
        if (axis < 0) return values[row];
        const count = lines[axis].length;
        const at = (i: number): number => along(point, axis - 1, row * count + i);
        const index = indexAlong(lines[axis], point[axis]);
        if (Number.isInteger(index) && index >= 0 && index < count) return at(index);
        const i = Math.max(0, Math.min(Math.floor(index), count - 2));
        const [b, c, t] = [at(i), at(i + 1), index - i];
        if (i === 0 || i === count - 2) return b + t * (c - b);
        return limitedCubic(at(i - 1), b, c, at(i + 2), t);
      };
      return { variesInTime: false, at: (point) => along(point, lines.length - 1, 0) };
    },
  };
}
