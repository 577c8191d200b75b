import { Grid, type GridField } from "@isofront/grid";
import { fixed, output, placeOf, scalar, stencil, triple, type Block, type Call } from "@isofront/stencil";
import { dot, modeValues, partCentres, tuples } from "./basis.js";
import { continued } from "./boundaries.js";
import type { GridPolynomials } from "./polynomials.js";

const evaluate = stencil(
  "dg.evaluate",
  { dot, weights: fixed<number[][]>(), coefficients: [scalar], values: [output] },
  ({ dot, weights, coefficients, values }) =>
    values.forEach((value, n) => value.set(dot(weights[n], coefficients))),
);

/** A grid that cuts each cell into equal parts, on which the polynomials can be seen as plain values. */
export class SubcellLattice {
  /** On the finer grid. It is scratch: whoever needs it fills it first. */
  readonly values: GridField;
  private evaluation?: Call;

  constructor(
    private readonly polynomials: GridPolynomials,
    readonly subdivisions: number,
  ) {
    const { bounds, cells, periodic, metric, engine, communicator } = polynomials.grid;
    const geometry = {
      ...bounds,
      cells: cells.map((count) => count * subdivisions),
      periodic,
      axisymmetric: metric === "axisymmetric",
      spherical: metric === "spherical",
    };
    const fine = new Grid(geometry, engine, communicator);
    this.values = fine.field("subcell values", { ghosts: 1, boundary: continued(fine) });
  }

  /** Sets the values, but not their ghosts, from the polynomials. */
  sample(): void {
    const { grid, basis, coefficients } = this.polynomials;
    this.evaluation ??= grid.bind(evaluate, {
      weights: partCentres(this.subdivisions, grid.dimension).map((xi) => modeValues(basis, xi)),
      coefficients: coefficients.components,
      values: this.parts(0),
    });
    this.evaluation.run();
  }

  /** One block on the coarse cells for each part of a cell, x fastest, and for `margin` layers of parts around it. */
  parts(margin: number): Block[] {
    const { values: field, subdivisions } = this;
    const { grid } = this.polynomials;
    const strides = triple((axis) => subdivisions * field.layout.strides[axis]);
    const layout = { ...field.layout, extent: grid.allCells.hull, strides };
    const offsets = Array.from({ length: subdivisions + 2 * margin }, (_, n) => n - margin);
    return tuples(offsets, grid.dimension).map(([i, j, k]) => ({
      values: field.values,
      origin: placeOf(field, i, j, k),
      layout,
    }));
  }
}
