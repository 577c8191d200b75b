import { openCase } from "@isofront/cli";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { convergenceOrder } from "@isofront/testkit";
import { phaseField } from "isofront-plugin-phase-field";
import { join } from "node:path";
import { expect, it } from "vitest";

it("raises the bubble as Hysing et al. (2009) found, and conserves the phase [long]", async () => {
  const simulation = await openCase(join(import.meta.dirname, "../rising-bubble.yaml"), {
    set: ["output=[]"],
  });
  const { conservedVolume } = simulation.diagnostics();
  let fastest = 0;
  await simulation.run({
    onProgress: () => (fastest = Math.max(fastest, simulation.diagnostics().meanVelocityY)),
  });
  const end = simulation.diagnostics();
  await simulation.dispose();
  expect(Math.abs(fastest / 0.2417 - 1)).toBeLessThan(0.01);
  expect(Math.abs(end.centroidY / 1.0818 - 1)).toBeLessThan(0.01);
  expect(end).toMatchObject({ pieces: 1, centroidX: expect.closeTo(0.5, 5) });
  expect(Math.abs(end.conservedVolume / conservedVolume - 1)).toBeLessThan(1e-5);
});

it("carries a circle round a periodic box within bounds, conserving to round-off and converging", async () => {
  const sizes = [24, 48, 96];
  const errors = [];
  for (const n of sizes) {
    const simulation = await createSimulation({
      mesh: grid({ min: [0, 0], max: [1, 1], cells: [n, n], periodic: ["x", "y"] }),
      interface: phaseField({ shape: { circle: { center: [0.5, 0.5], radius: 0.25 } } }),
      physics: [prescribedMotion({ velocity: [1, 1] })],
      time: { end: 1 },
    });
    const read = () => simulation.mesh.read(simulation.field("phase"));
    const [before, { conservedVolume }] = [read(), simulation.diagnostics()];
    await simulation.run();
    expect(read().every((c) => c > -1e-12 && c < 1 + 1e-12)).toBe(true);
    expect(simulation.diagnostics().conservedVolume).toBeCloseTo(conservedVolume, 12);
    errors.push(read().reduce((sum, c, i) => sum + Math.abs(c - before[i]), 0) / n ** 2);
    await simulation.dispose();
  }
  // The width shrinks with the cells, so the error in the profile is of first order.
  expect(convergenceOrder(sizes, errors)).toBeGreaterThan(0.9);
});
