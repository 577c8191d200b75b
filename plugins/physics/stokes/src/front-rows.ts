import type { GridField } from "@isofront/grid";
import { SparseRows } from "@isofront/linalg";
import { placeOf } from "@isofront/stencil";
import type { FlowVector } from "./unknowns.js";

/** The rows of the matrix for the cells beside the front and for their faces, as sparse rows. A scheme supplies the viscous terms. */
export abstract class FrontRows {
  /** Its columns are places in the `values` of a flow vector, ghosts included. */
  readonly matrix = new SparseRows();
  /** The place of each row's own unknown. */
  readonly places: number[] = [];
  protected readonly phi: Float64Array;
  protected readonly dimension: number;
  protected readonly strides: Int32Array;
  protected readonly h: Float64Array;
  protected readonly periodic: readonly boolean[];
  /** Where each component, and then the pressure, starts in `values`. */
  protected readonly offsets: Int32Array;
  private readonly taken: Uint8Array;
  /** On an axisymmetric grid, the radius is `innerRadius + x · radialStep` at x cells from the low end. Else it is 1. */
  private readonly innerRadius: number;
  private readonly radialStep: number;

  /** @param phi - With the layout of the flow vectors. */
  constructor(
    phi: GridField,
    protected readonly scales: FlowVector,
    protected readonly inside: number,
    protected readonly outside: number,
  ) {
    const grid = phi.mesh;
    this.phi = phi.values;
    this.dimension = grid.dimension;
    this.strides = Int32Array.from(phi.layout.strides);
    this.h = Float64Array.from(grid.spacing);
    this.periodic = grid.periodic;
    this.offsets = Int32Array.from(scales.offsets);
    this.taken = new Uint8Array(scales.values.length);
    [this.innerRadius, this.radialStep] = grid.radius ? [grid.bounds.min[0], grid.spacing[0]] : [1, 0];
  }

  /** Builds the rows for the present front and scales. */
  assemble(): void {
    const { phi, strides, dimension, places } = this;
    const { pressure } = this.scales;
    const { cells, periodic } = pressure.mesh;
    for (const place of places) this.taken[place] = 0;
    places.length = 0;
    this.matrix.clear();
    for (let k = 0; k < (cells[2] ?? 1); k++) {
      for (let j = 0; j < cells[1]; j++) {
        for (let i = 0, cell = placeOf(pressure, 0, j, k); i < cells[0]; i++, cell++) {
          const isInside = phi[cell] < 0;
          let isBeside = false;
          for (let a = 0; a < dimension; a++)
            isBeside ||= phi[cell - strides[a]] < 0 !== isInside || phi[cell + strides[a]] < 0 !== isInside;
          if (!isBeside) continue;
          for (let a = 0; a < dimension; a++) {
            const wraps = periodic[a] && (a === 0 ? i : a === 1 ? j : k) === cells[a] - 1;
            this.addMomentumRow(a, cell, a === 0 ? i : i + 0.5);
            this.addMomentumRow(a, cell + strides[a] * (wraps ? 1 - cells[a] : 1), a === 0 ? i + 1 : i + 0.5);
          }
          this.addContinuityRow(cell, i + 0.5);
        }
      }
    }
  }

  viscosityAt(level: number): number {
    return level < 0 ? this.inside : this.outside;
  }

  private radiusAt(x: number): number {
    return Math.abs(this.innerRadius + x * this.radialStep);
  }

  private addContinuityRow(cell: number, x: number): void {
    const { matrix, offsets, dimension } = this;
    const scale = this.scales.values[offsets[dimension] + cell];
    for (let a = 0; a < dimension; a++) {
      const reach = a === 0 ? 0.5 : 0;
      matrix.add(offsets[a] + cell, (-scale * this.radiusAt(x - reach)) / this.h[a]);
      matrix.add(offsets[a] + cell + this.strides[a], (scale * this.radiusAt(x + reach)) / this.h[a]);
    }
    matrix.endRow();
    this.places.push(offsets[dimension] + cell);
  }

  private addMomentumRow(a: number, face: number, x: number): void {
    const { matrix, offsets, h } = this;
    const place = offsets[a] + face;
    const scale = this.scales.values[place];
    if (scale === 0 || this.taken[place]) return;
    this.taken[place] = 1;
    for (let b = 0; b < this.dimension; b++) {
      for (let s = -1; s <= 1; s += 2)
        this.addFlux(a, b, face, s, (-s * scale * this.radiusAt(b === 0 ? x + s / 2 : x)) / h[b]);
    }
    if (a === 0 && this.radialStep > 0)
      matrix.add(place, (scale * this.hoopViscosity(face)) / this.radiusAt(x));
    const weight = (scale * this.radiusAt(x)) / h[a];
    matrix.add(offsets[this.dimension] + face, weight);
    matrix.add(offsets[this.dimension] + face - this.strides[a], -weight);
    this.addPressureJump?.(a, face, -weight);
    matrix.endRow();
    this.places.push(place);
  }

  /** Adds the viscous flux of component a along axis b, on the side s = ±1 of a face. */
  protected abstract addFlux(a: number, b: number, face: number, s: number, weight: number): void;

  /** The μ of the term μu/r² on an axisymmetric grid. */
  protected abstract hoopViscosity(face: number): number;

  /** Adds the viscous jump of the pressure from the cell below a face to the one above. */
  protected addPressureJump?(a: number, face: number, weight: number): void;
}
