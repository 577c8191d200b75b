import type { Lists, Point } from "@isofront/kernel";
import { SparseRows } from "@isofront/linalg";
import { groupsHolding, subdivide, type UnstructuredMesh } from "@isofront/unstructured";

/** The value of a shape function, and its first and second derivatives in r and s. */
export interface Jet {
  readonly value: number;
  readonly slope: readonly number[];
  /** In rr, rs and ss. */
  readonly bending: readonly number[];
}

/** The gradients in r and s of the barycentric coordinates 1 − r − s, r and s. */
const BARYCENTRIC = [
  [-1, -1],
  [1, 0],
  [0, 1],
];

/** The shape function of degree 1 or 2 that is 1 at a node: a product of linear factors in barycentric coordinates. */
function lagrange(degree: number, [nodeR, nodeS]: readonly number[], r: number, s: number): Jet {
  const factors = [1 - nodeR - nodeS, nodeR, nodeS].flatMap((own, k) =>
    Array.from({ length: own * degree }, (_, n) => ({
      value: (degree * [1 - r - s, r, s][k] - n) / (n + 1),
      slope: BARYCENTRIC[k].map((each) => (degree * each) / (n + 1)),
    })),
  );
  const [f, g = { value: 1, slope: [0, 0] }] = factors;
  const mixed = (a: number, b: number): number => f.slope[a] * g.slope[b] + f.slope[b] * g.slope[a];
  return {
    value: f.value * g.value,
    slope: [0, 1].map((a) => f.slope[a] * g.value + f.value * g.slope[a]),
    bending: [mixed(0, 0), mixed(0, 1), mixed(1, 1)],
  };
}

/** Continuous polynomials of degree 1 or 2 on the elements that arise when each triangle of a mesh is cut in four. */
export class ElementSpace {
  /** Those of cell n of the mesh are numbered from 4n on. */
  readonly elements: UnstructuredMesh;
  /** The mesh whose nodes hold the unknowns. */
  readonly lattice: UnstructuredMesh;
  /** The unknowns of each element in turn, `size` to each. */
  readonly unknowns: Int32Array;
  readonly size: number;
  private readonly places: readonly (readonly number[])[];

  constructor(
    mesh: UnstructuredMesh,
    readonly degree: number,
  ) {
    this.elements = subdivide(mesh, 2).mesh;
    ({ mesh: this.lattice, nodes: this.unknowns, places: this.places } = subdivide(this.elements, degree));
    this.size = this.places.length;
  }

  /** The shape functions at a place in an element. */
  jets(r: number, s: number): Jet[] {
    return this.places.map((node) => lagrange(this.degree, node, r, s));
  }

  /** Sets ∂r/∂x, ∂r/∂y, ∂s/∂x and ∂s/∂y of an element. */
  findInverse(element: number, inverse: Float64Array): Float64Array {
    const { points, volumes } = this.elements;
    const corners = this.elements.cellNodes().items;
    const o = 3 * corners[3 * element];
    const p = 3 * corners[3 * element + 1];
    const q = 3 * corners[3 * element + 2];
    const scale = 0.5 / volumes[element];
    inverse[0] = (points[q + 1] - points[o + 1]) * scale;
    inverse[1] = (points[o] - points[q]) * scale;
    inverse[2] = (points[o + 1] - points[p + 1]) * scale;
    inverse[3] = (points[p] - points[o]) * scale;
    return inverse;
  }

  valueAt(values: Float64Array, point: Point): number {
    const element = this.elements.locate(point);
    const [r, s] = this.elements.placeIn(element, point);
    return this.places.reduce((sum, [nodeR, nodeS], n) => {
      const factor = (own: number, x: number): number =>
        own === 0 ? 1 : own < 1 ? 2 * x : this.degree === 1 ? x : x * (2 * x - 1);
      return (
        sum +
        values[this.unknowns[element * this.size + n]] *
          factor(1 - nodeR - nodeS, 1 - r - s) *
          factor(nodeR, r) *
          factor(nodeS, s)
      );
    }, 0);
  }
}

/** A sparse matrix's pattern that holds some lists of square blocks, and where each entry of each block lies in it. */
export function patternOf(
  count: number,
  ...groups: { unknowns: Int32Array; size: number }[]
): { matrix: SparseRows; slots: Int32Array[] } {
  const matrix = new SparseRows();
  const holders: Lists[] = groups.map(({ unknowns }) => groupsHolding(unknowns, 1, count));
  const slots = groups.map(({ unknowns, size }) => new Int32Array(unknowns.length * size));
  for (let row = 0; row < count; row++) {
    // The diagonal comes first in each row.
    matrix.add(row, 0);
    groups.forEach(({ unknowns, size }, group) => {
      const { starts, items } = holders[group];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        for (let n = 0; n < size; n++) {
          const column = unknowns[items[at] - (items[at] % size) + n];
          matrix.add(column, 0);
          slots[group][items[at] * size + n] = matrix.columns.indexOf(column, matrix.starts[row]);
        }
      }
    });
    matrix.endRow();
  }
  return { matrix, slots };
}
