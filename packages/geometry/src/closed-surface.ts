import type { Bounds, Surface } from "@isofront/kernel";

/**
 * The whole boundary of a region: the front, and caps where the region meets the edge of the domain. Points and
 * normals have three coordinates in every dimension. Facets are oriented as in `Surface`; in 1D they rise in x.
 */
export interface ClosedSurface {
  readonly dimension: number;
  readonly bounds: Bounds;
  readonly points: Float64Array;
  /** Unit normals, from which the front's bulge between points is found. Zero where there is none. */
  readonly normals: Float64Array;
  readonly front: Int32Array;
  readonly caps: Int32Array;
  /** Pairs of points that are the same place across a periodic boundary. */
  readonly seams: ArrayLike<number>;
}

/** The front alone, with only the points that it uses. */
export function frontOf({ dimension, points, front }: ClosedSurface): Surface {
  const numbers = new Int32Array(points.length / 3).fill(-1);
  const kept = new Float64Array(dimension * numbers.length);
  const facets = new Int32Array(front.length);
  let count = 0;
  for (let i = 0; i < front.length; i++) {
    const point = front[i];
    if (numbers[point] < 0) {
      for (let axis = 0; axis < dimension; axis++) kept[dimension * count + axis] = points[3 * point + axis];
      numbers[point] = count++;
    }
    facets[i] = numbers[point];
  }
  return { dimension, points: kept.slice(0, dimension * count), facets };
}
