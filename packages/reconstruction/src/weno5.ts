/**
 * HJ-WENO5 (Jiang and Peng, 2000): the derivative from five consecutive slopes, listed from the upwind end.
 * Fifth order where smooth, third beside a kink. Its ε suits slopes near 1, as those of a distance are.
 */
export function weno5(a: number, b: number, c: number, d: number, e: number): number {
  const [p, q, r, s] = [b - a, c - b, d - c, e - d];
  const roughness = (bend: number, tilt: number): number => (1e-6 + 13 * bend ** 2 + 3 * tilt ** 2) ** 2;
  const [far, middle, near] = [
    roughness(p - q, p - 3 * q),
    roughness(q - r, q + r),
    roughness(r - s, 3 * r - s),
  ];
  // The weights 1/far, 6/middle and 3/near, over one denominator.
  const [first, second, third] = [middle * near, 6 * far * near, 3 * far * middle];
  const correction =
    (4 * first * (p - 2 * q + r) + (first + second - third) * (2 * r - q - s)) / (first + second + third);
  return (7 * (c + d) - b - e - correction) / 12;
}
