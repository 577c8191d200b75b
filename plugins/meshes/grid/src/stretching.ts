import { Expression } from "@isofront/expression";
import { AXIS_NAMES, InputError, valueAt, type Formula } from "@isofront/kernel";

/** The samples of the width in a cell of the mean size. */
const SAMPLES = 64;

/** The edges of cells whose widths go as a function of place: equal steps in ∫dx/width. */
export function stretchedEdges(
  width: number | Formula,
  axis: number,
  [min, max]: readonly number[],
  cells: number,
): Float64Array {
  const name = AXIS_NAMES[axis];
  const path = ["stretch", name];
  if (width instanceof Expression && (width.variesInTime || width.axes.some((a) => a !== axis)))
    throw new InputError(`expected a formula of ${name} alone`, path);
  const count = SAMPLES * cells;
  const step = (max - min) / count;
  const integral = new Float64Array(count + 1);
  for (let n = 0; n < count; n++) {
    const x = min + (n + 0.5) * step;
    const value = valueAt(width, [x, x, x], 0);
    if (!(value > 0 && value < Infinity))
      throw new InputError(`expected a width above 0; got ${value} at ${name} = ${x.toPrecision(4)}`, path);
    integral[n + 1] = integral[n] + 1 / value;
  }
  let n = 0;
  return Float64Array.from({ length: cells + 1 }, (_, i) => {
    if (i === cells) return max;
    const wanted = (integral[count] * i) / cells;
    while (integral[n + 1] <= wanted) n++;
    return min + step * (n + (wanted - integral[n]) / (integral[n + 1] - integral[n]));
  });
}
