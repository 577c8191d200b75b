/** Points in rows along the axes. */
export interface PointLattice {
  /** The number of points along each axis. In an array, x runs fastest. */
  readonly cells: readonly number[];
  readonly spacing: readonly number[];
  readonly periodic: readonly boolean[];
}

/** Values on such points. A scalar `GridField` is one. */
export interface Samples {
  readonly values: Float64Array;
  readonly origin: number;
  readonly layout: { readonly strides: readonly number[] };
}

/** An array without gaps, as samples. */
export function denseSamples(values: Float64Array, [nx, ny = 1]: readonly number[]): Samples {
  return { values, origin: 0, layout: { strides: [1, nx, nx * ny] } };
}
