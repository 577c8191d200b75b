/** Typed lists that grow with the front, so that a step allocates only when it has become longer than ever. */

/** The array itself if it is long enough, and otherwise a longer copy. */
export function room<T extends Float64Array | Int32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(2 * length);
  longer.set(array);
  return longer;
}

/** A new list of numbers, for `room` to lengthen. */
export const reals = (): Float64Array => new Float64Array(0);
export const integers = (): Int32Array => new Int32Array(0);
