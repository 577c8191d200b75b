/**
 * One step of the characteristic scheme for φ_t + a φ_x = b φ_xx on a periodic line, with a > 0: Fromm's scheme and central
 * diffusion. It is stable for courant + 2 · diffusion ≤ 1.
 * @param courant - a dt/h.
 * @param diffusion - b dt/h².
 */
export function characteristicLineStep(
  values: Float64Array,
  courant: number,
  diffusion: number,
): Float64Array {
  const at = (i: number): number => values[(i + 2 * values.length) % values.length];
  const leaving = (i: number): number => at(i) + ((1 - courant) * (at(i + 1) - at(i - 1))) / 4;
  return values.map(
    (own, i) => own - courant * (leaving(i) - leaving(i - 1)) + diffusion * (at(i + 1) - 2 * own + at(i - 1)),
  );
}
