import { InputError } from "@isofront/kernel";
import { Marcher, type March } from "./marcher.js";
import { denseSamples } from "./samples.js";

/** The points that an array stands on. */
export interface MarchOptions {
  /** The number of points along each of one to three axes. In the array, x runs fastest. */
  readonly cells: readonly number[];
  /** The distance between points, for all axes or for each. 1 by default. */
  readonly spacing?: number | readonly number[];
  readonly periodic?: readonly boolean[];
  /** The march stops at this distance or time, and points beyond get it as their value. */
  readonly limit?: number;
}

function checked(
  name: string,
  given: ArrayLike<number>,
  { cells }: MarchOptions,
  least = -Number.MAX_VALUE,
): Float64Array {
  const count = cells.reduce((product, n) => product * n, 1);
  if (given.length !== count)
    throw new InputError(`expected ${count} values, one per point; got ${given.length}`, [name]);
  const values = new Float64Array(given);
  let bad = 0;
  while (bad < count && values[bad] >= least && values[bad] < Infinity) bad++;
  if (bad === count) return values;
  throw new InputError(`expected a finite number${least === 0 ? ", at least 0" : ""}; got ${values[bad]}`, [
    name,
    bad,
  ]);
}

function march(
  phi: ArrayLike<number>,
  options: MarchOptions,
  others: Pick<March, "speed" | "extended"> = {},
): Float64Array {
  const { cells, spacing: given = 1, periodic = [], limit } = options;
  const spacing = typeof given === "number" ? cells.map(() => given) : given;
  if (cells.length < 1 || cells.length > 3 || !cells.every((n) => Number.isInteger(n) && n > 0)) {
    throw new InputError("expected one to three whole numbers above 0", ["cells"]);
  }
  if (spacing.length !== cells.length || !spacing.every((h) => h > 0 && h < Infinity)) {
    throw new InputError("expected a number above 0, or one for each axis", ["spacing"]);
  }
  if (limit !== undefined && !(limit > 0)) throw new InputError("expected a number above 0", ["limit"]);
  const values = checked("phi", phi, options);
  const samples = denseSamples(values, cells);
  const found = new Marcher({ cells, spacing, periodic }).march({
    phi: samples,
    result: samples,
    limit,
    ...others,
  });
  if (!found)
    throw new InputError("there is no front that can move: it is never zero and never changes sign", ["phi"]);
  return values;
}

/** The signed distance to the zero of `phi`, by second-order fast marching. */
export function signedDistance(phi: ArrayLike<number>, options: MarchOptions): Float64Array {
  return march(phi, options);
}

/** The time that a front starting at the zero of `phi` takes to each point, on either side. `Infinity` where it never arrives. */
export function travelTime(
  phi: ArrayLike<number>,
  speed: ArrayLike<number> | number,
  options: MarchOptions,
): Float64Array {
  const speeds = checked(
    "speed",
    typeof speed === "number" ? new Float64Array(phi.length).fill(speed) : speed,
    options,
    0,
  );
  return march(phi, options, { speed: denseSamples(speeds, options.cells) }).map(Math.abs);
}

/**
 * Carries values from the zero of `phi` along its normals, such as a speed that is known only there. They are read
 * within three points of the front, on both sides. Beyond `limit` they stay as they are.
 */
export function extendFromFront(
  phi: ArrayLike<number>,
  values: ArrayLike<number>,
  options: MarchOptions,
): { distance: Float64Array; values: Float64Array } {
  const extended = denseSamples(checked("values", values, options), options.cells);
  return { distance: march(phi, options, { extended: [extended] }), values: extended.values };
}
