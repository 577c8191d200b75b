import { expect, it } from "vitest";
import { withSimulation } from "../src/support/simulate.js";
import { overlap, transportCase, vortex, zalesak } from "../src/support/transport.js";

it("measures the slotted disc, and the symmetric difference of two circles", () =>
  withSimulation(transportCase(vortex(1), 50, { type: "level-set" }), ({ mesh }) => {
    const circle = vortex(1).distance;
    expect(overlap(mesh, () => 1, zalesak().distance).exactVolume).toBeCloseTo(0.0582207, 4);
    expect(overlap(mesh, ([x, y]) => circle(x - 0.003, y), circle).shapeError).toBeCloseTo(
      (100 * 4 * 0.15 * 0.003) / (Math.PI * 0.15 ** 2),
      1,
    );
  }));
