import type { Field, Formula, Point } from "@isofront/kernel";
import type { RefinementTree, UnstructuredMesh } from "@isofront/unstructured";
import type { CellPolynomials, TriangleElement } from "../polynomials.js";
import { modeCount, TriangleBasis } from "./basis.js";
import { Elements } from "./elements.js";

/** A polynomial on each leaf of a refinement tree. Coefficient m of element e is at m · stride + e. */
export class TrianglePolynomials implements CellPolynomials {
  readonly basis: TriangleBasis;
  readonly modes: number[][];
  readonly tree: RefinementTree;
  readonly stride: number;
  readonly coefficients: Field;
  /** With adaptivity: the solution of one degree less, since the latest step began. */
  readonly lower?: Field;
  elements: Elements;

  /** @param capacity - The most elements that there will be. */
  constructor(
    private readonly mesh: UnstructuredMesh,
    readonly degree: number,
    tree: RefinementTree,
    capacity: number | undefined,
  ) {
    this.basis = new TriangleBasis(degree);
    this.modes = this.basis.modes;
    this.tree = tree;
    this.elements = new Elements(tree, this.basis);
    const slots = Math.ceil((capacity ?? tree.leafCount) / mesh.cellCount);
    this.stride = slots * mesh.cellCount;
    this.coefficients = mesh.field("coefficients", { components: slots * modeCount(degree) });
    if (capacity) this.lower = mesh.field("lower", { components: slots * modeCount(degree - 1) });
  }

  /** Call it when the tree has changed. */
  renumber(): void {
    this.elements = new Elements(this.tree, this.basis);
  }

  /** Sets the L2 projection of a formula. */
  project(formula: Formula, time: number): void {
    const { count, rule, tests } = this.basis;
    const { points } = this.elements.places;
    const values = this.coefficients.values.fill(0);
    for (let at = 0; at < this.elements.count * rule.length; at++) {
      const value = formula.at([points[3 * at], points[3 * at + 1]], time);
      const [element, q] = [Math.floor(at / rule.length), at % rule.length];
      for (let m = 0; m < count; m++) values[m * this.stride + element] += value * tests[q * count + m];
    }
  }

  /** Sets the lower solution to the projection of the upper. */
  truncate(): void {
    this.lower?.values.set(this.coefficients.values.subarray(0, this.lower.values.length));
  }

  /** The L2 norm over an element of the difference between the two solutions. */
  indicator(element: number): number {
    let squares = 0;
    const [upper, lower] = [this.coefficients.values, this.lower?.values ?? []];
    for (let at = element; at < upper.length; at += this.stride)
      squares += (upper[at] - (at < lower.length ? lower[at] : 0)) ** 2;
    return Math.sqrt(squares * this.elements.areas[element]);
  }

  /** The value at the place (r, s) of a cell of the mesh. */
  valueIn(cell: number, r: number, s: number, { values }: Field = this.coefficients): number {
    let leaf = cell;
    for (let first = this.tree.firstChildOf(leaf); first >= 0; first = this.tree.firstChildOf(leaf)) {
      const child = r + s < 0.5 ? 0 : r > 0.5 ? 1 : s > 0.5 ? 2 : 3;
      r = child === 3 ? 1 - 2 * r : 2 * r - +(child === 1);
      s = child === 3 ? 1 - 2 * s : 2 * s - +(child === 2);
      leaf = first + child;
    }
    const modes = this.basis.at(r, s);
    let value = 0;
    for (let m = 0, at = this.elements.indices[leaf]; at < values.length; at += this.stride)
      value += values[at] * modes[m++];
    return value;
  }

  valueAt(point: Point, field?: Field): number {
    const cell = this.mesh.locate(point);
    const [r, s] = this.mesh.placeIn(cell, point);
    return this.valueIn(cell, r, s, field);
  }

  triangles(): TriangleElement[] {
    return Array.from(this.elements.leaves, (leaf, element) => ({
      corners: [0, 2, 4].map((n) => [...this.tree.corners.subarray(6 * leaf + n, 6 * leaf + n + 2)]),
      integral: this.coefficients.values[element] * this.elements.areas[element],
      estimate: this.lower && {
        indicator: this.indicator(element),
        lowerAt: (point) => this.valueAt(point, this.lower),
      },
    }));
  }
}
