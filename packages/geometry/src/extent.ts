import { formatPoint, type Bounds } from "@isofront/kernel";

/** The box round some points, `dimension` numbers to each. */
export function extentOf(points: ArrayLike<number>, dimension: number): Bounds {
  const min = new Array<number>(dimension).fill(Infinity);
  const max = new Array<number>(dimension).fill(-Infinity);
  for (let i = 0; i < points.length; i++) {
    const axis = i % dimension;
    if (points[i] < min[axis]) min[axis] = points[i];
    if (points[i] > max[axis]) max[axis] = points[i];
  }
  return { min, max };
}

/** The lengths of a box's sides. */
export const sidesOf = ({ min, max }: Bounds): number[] => max.map((high, axis) => high - min[axis]);

export const formatBounds = ({ min, max }: Bounds): string => `${formatPoint(min)} to ${formatPoint(max)}`;
