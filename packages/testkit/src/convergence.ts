/** The order of convergence: the slope of log(error) against log(1/size), fitted by least squares. */
export function convergenceOrder(sizes: readonly number[], errors: readonly number[]): number {
  if (sizes.length < 2 || sizes.length !== errors.length)
    throw new RangeError("Give an error for each of at least two sizes.");
  const [x, y] = [sizes, errors].map((values) => values.map(Math.log));
  const mean = x.reduce((sum, value) => sum + value) / x.length;
  const moment = (values: readonly number[]): number =>
    values.reduce((sum, value, i) => sum + value * (x[i] - mean), 0);
  return -moment(y) / moment(x);
}
