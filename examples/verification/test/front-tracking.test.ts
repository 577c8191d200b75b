import { convergenceOrder } from "@isofront/testkit";
import { expect, it } from "vitest";
import { runBubble } from "../src/support/rising-bubble.js";
import { withSimulation } from "../src/support/simulate.js";
import {
  DEFORMATION,
  interpolant,
  overlap,
  percentChange,
  transportCase,
  vortex,
  zalesak,
} from "../src/support/transport.js";

/** Errors in % after a period, and the most pieces on the way. */
const errors = (problem, cells) =>
  withSimulation(transportCase(problem, cells, { type: "front-tracking" }), async (simulation) => {
    const { volume } = simulation.diagnostics();
    let pieces = 1;
    await simulation.run({
      onProgress: ({ steps }) => steps % 20 || (pieces = Math.max(pieces, simulation.diagnostics().pieces)),
    });
    return {
      pieces,
      volume: Math.abs(percentChange(volume, simulation.diagnostics().volume)),
      shape: overlap(simulation.mesh, interpolant(simulation), problem.distance).shapeError,
    };
  });

it("a tracked front brings Zalesak's disc back with no more error than the grid has in showing it", async () => {
  const atStart = await withSimulation(
    transportCase(zalesak(), 50, { type: "front-tracking" }),
    (simulation) => overlap(simulation.mesh, interpolant(simulation), zalesak().distance),
  );
  const { shape, volume } = await errors(zalesak(), 50);
  expect(shape).toBeLessThan(Math.min(1, 1.05 * atStart.shapeError));
  expect(volume).toBeLessThan(0.001);
});

it("a tracked front comes back from the vortex in one piece, and converges [long]", async () => {
  const [coarse, fine] = [await errors(vortex(8), 32), await errors(vortex(8), 128)];
  expect([coarse.pieces, fine.pieces]).toEqual([1, 1]);
  expect(coarse.volume).toBeLessThan(0.5);
  expect(fine.shape).toBeLessThan(0.15);
  expect(convergenceOrder([32, 128], [coarse.shape, fine.shape])).toBeGreaterThan(1.5);
});

it("a tracked front holds the deformed sphere's sheet, though it is thinner than a cell [long]", async () => {
  const { pieces, volume, shape } = await errors(DEFORMATION, 32);
  expect(pieces).toBe(1);
  expect(volume).toBeLessThan(1);
  expect(shape).toBeLessThan(4);
});

it("the bubble rises on a tracked front [long]", async () => {
  const { peakSpeed, centroid, drift } = await runBubble(["interface.type=front-tracking"]);
  expect(Math.abs(peakSpeed / 0.2417 - 1)).toBeLessThan(0.015);
  expect(Math.abs(centroid / 1.0818 - 1)).toBeLessThan(0.007);
  expect(drift).toBeLessThan(0.005);
});
