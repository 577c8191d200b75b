/** The share of a cell that lies within a shape, by subdividing it. */
import { planeFraction } from "@isofront/geometry";
import type { Grid, GridField } from "@isofront/grid";
import type { Formula, Point } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";

/** The parts along each axis of a cell in 1D, 2D and 3D. */
const PARTS = [32, 12, 4];

/**
 * Prepares to find the inside's share of the cell around a point. The shape's function is sampled at the centre of
 * each part, and replaced there by the linear one with the same mean.
 * Weakness: a corner or a film is resolved only to the size of a part.
 */
function prepareSubdivision(grid: Grid, shape: Formula): (centre: Point, time: number) => number {
  const { axes } = grid;
  const count = PARTS[axes.length - 1];
  const strides = axes.map((_, n) => count ** n);
  const values = new Float64Array(count ** axes.length);
  const weights = new Float64Array(values.length);
  const places = Array.from(values, (_, part) => strides.map((stride) => Math.floor(part / stride) % count));
  const changes = axes.map(() => 0);
  const shareOf = (part: number): number => {
    let mean = values[part];
    let reach = 0;
    for (let n = 0; n < axes.length; n++) {
      // At the ends of the cell the parabola is that of the next part, so nothing beyond the domain is sampled.
      const inward = places[part][n] === 0 ? 1 : places[part][n] === count - 1 ? -1 : 0;
      const middle = part + inward * strides[n];
      const low = values[middle - strides[n]];
      const high = values[middle + strides[n]];
      const bend = low - 2 * values[middle] + high;
      changes[n] = (high - low) / 2 - inward * bend;
      mean += bend / 24;
      reach += Math.abs(changes[n]) / 2;
    }
    return Math.abs(mean) < reach ? planeFraction(mean, changes) : +(mean < 0);
  };
  return (centre, time) => {
    const point = [...centre];
    for (let part = 0; part < values.length; part++) {
      for (let n = 0; n < axes.length; n++)
        point[n] = centre[n] + ((places[part][n] + 0.5) / count - 0.5) * grid.spacing[n];
      values[part] = shape.at(point, time);
      weights[part] = point[0] ** grid.revolutions;
    }
    let inside = 0;
    let whole = 0;
    for (let part = 0; part < values.length; part++) {
      inside += weights[part] * shareOf(part);
      whole += weights[part];
    }
    return values.some(Number.isNaN) ? NaN : inside / whole;
  };
}

/**
 * Sets the fractions of a shape in this rank's cells.
 * @param values - The shape's function at the centres, with ghosts. It shows which cells the front may cut.
 */
export function setFractions(fraction: GridField, values: GridField, shape: Formula, time: number): void {
  const { share, axes } = fraction.mesh;
  const subdivide = prepareSubdivision(fraction.mesh, shape);
  const { values: level, layout } = values;
  for (let k = share.from[2]; k < share.to[2]; k++) {
    for (let j = share.from[1]; j < share.to[1]; j++) {
      for (let i = share.from[0]; i < share.to[0]; i++) {
        const place = placeOf(values, i, j, k);
        const value = level[place];
        let change = 0;
        for (let a = 0; a < axes.length; a++) {
          const stride = layout.strides[a];
          change += Math.max(
            Math.abs(level[place - stride] - value),
            Math.abs(level[place + stride] - value),
          );
        }
        // A plane cuts the cell within half of the change. The rest allows for a curved function.
        fraction.values[placeOf(fraction, i, j, k)] =
          Math.abs(value) > 0.75 * change
            ? +(value < 0)
            : subdivide(
                axes.map((a) => fraction.mesh.coordinate(a, [i, j, k][a])),
                time,
              );
      }
    }
  }
}
