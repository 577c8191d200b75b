import type { Grid, GridField } from "@isofront/grid";
import { hoopRadius } from "@isofront/incompressible";
import { input, optional, output, scalar, type Bound, type Input, type Seen } from "@isofront/stencil";
import type { FlowVector } from "./unknowns.js";

/** The spacing and the weights of the metric. */
export const metric = { h: [scalar], cell: input, face: [input], radius: optional(scalar) };

/** What every form of the matrix reads and writes. Each row is multiplied by its entry of `scales`. */
export const rows = { metric, scales: [scalar], velocity: [input], pressure: input, result: [output] };

/** Binds `metric`. The radius is that of the faces across x. */
export function metricOf(grid: Grid): Bound<typeof metric> {
  return { h: grid.spacing, ...grid.weights, radius: hoopRadius(grid) };
}

/**
 * Sets the rows −∇·τ + ∇p and ∇·u, each times the metric's weight.
 * @param stress - τ of component a, on the low (0) or high (1) side along axis b of the cell around its face.
 * @param hoopViscosity - The μ of the term μu/r² on an axisymmetric grid.
 */
export function setRows(
  { metric: { h, cell, face, radius }, scales, velocity, pressure, result }: Seen<typeof rows>,
  stress: (a: number, b: number, side: number) => number,
  hoopViscosity: number,
): void {
  velocity.forEach((own, a) => {
    const flux = (b: number, side: number): number =>
      (a === b ? cell.at(a, side - 1) : face[0].at(b, side)) * stress(a, b, side);
    const viscous = h.reduce((total, step, b) => total + (flux(b, 1) - flux(b, 0)) / step, 0);
    const hoop = a === 0 && radius !== undefined ? (hoopViscosity * own.here) / radius : 0;
    const gradient = (pressure.here - pressure.at(a, -1)) / h[a];
    result[a].set(scales[a] * (face[a].here * gradient - viscous + hoop));
  });
  const outflow = (total: number, own: Input, a: number): number =>
    total + (face[a].at(a, 1) * own.at(a, 1) - face[a].here * own.here) / h[a];
  result[h.length].set(scales[h.length] * velocity.reduce(outflow, 0));
}

/**
 * The viscosity between a face across axis a and the one below it along axis b. With a = b that is the viscosity of the
 * cell between them. It is compiled as part of a stencil.
 */
export type ArmViscosity = (phi: Input, fluids: readonly number[], a: number, b: number) => number;

/** One way to put two viscosities into the matrix. */
export interface ViscousScheme {
  /** What the preconditioner takes for the viscosity. */
  readonly arm: ArmViscosity;
  /** Passed to `arm`: the viscosities inside and outside, and whatever else it needs. */
  readonly fluids: readonly number[];
  /** The normal stress over μ ∂u/∂x: 1 where the scheme takes ∇·(μ∇u), and 2 where it takes ∇·(2μD). */
  readonly normalFactor: number;
  /** Of a scheme in terms of the stress: the viscosities at cells, and then at each kind of edge. */
  readonly viscosities?: readonly GridField[];
  /** Sets those, for what needs them before `update`. */
  mix?(): void;
  /** Takes in the front and the scales. */
  update(): void;
  /** Follows the block preconditioner, and improves the direction. */
  correct(): void;
  /** Prepares `result = matrix · x`, for an x whose ghosts are filled. */
  bindProduct(x: FlowVector, result: FlowVector): () => void;
}

/** Binds `rows`. */
export function rowsOf(scales: FlowVector, x: FlowVector, result: FlowVector): Bound<typeof rows> {
  return {
    metric: metricOf(x.pressure.mesh),
    scales: scales.blocks,
    velocity: x.velocity.components,
    pressure: x.pressure,
    result: result.blocks,
  };
}
