import { LeastSquares } from "@isofront/linalg";
import { expect, it } from "vitest";

it("fits a weighted mean, and a polynomial whose normal equations would lose all digits", () => {
  const mean = new LeastSquares(1);
  mean.add([1], 2, 3);
  mean.add([1], 6);
  expect(mean.solve()[0]).toBeCloseTo(3, 14);

  const fit = new LeastSquares(12);
  for (let n = 0; n <= 40; n++) {
    const powers = Array.from({ length: 12 }, (_, k) => (n / 40) ** k);
    fit.add(
      powers,
      powers.reduce((sum, power, k) => sum + k * power, 0),
    );
  }
  fit.solve().forEach((coefficient, k) => expect(coefficient).toBeCloseTo(k, 5));
});

it("gives nothing where the equations leave an unknown free", () => {
  const fit = new LeastSquares(2);
  for (const factor of [1, 2, 3]) fit.add([factor, 2 * factor], 1);
  expect(fit.solve()).toBeUndefined();
});
