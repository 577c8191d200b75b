import { conservativeLevelSet } from "@isofront/conservative-level-set";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { convergenceOrder, representationConformance } from "@isofront/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

describe("conformance", () => {
  const representation = (shape) => conservativeLevelSet({ shape });
  const subject = {
    mesh: grid,
    representation,
    refuses: ["normalSpeed", "curvature"],
    environment: { backend: "wasm" },
  };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});

async function carried({ cells, mesh = {}, velocity, end, ...options }) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: conservativeLevelSet({
      shape: { sphere: { center: cells.map(() => 0.5), radius: 0.25 } },
      ...options,
    }),
    physics: [prescribedMotion({ velocity })],
    time: { end },
  };
  const simulation = await createSimulation(description, { backend: "wasm" });
  const before = simulation.diagnostics();
  await simulation.run();
  return { simulation, before, after: simulation.diagnostics() };
}

it("conserves the sum of ψ with every method, size and direction, and keeps ψ bounded", async () => {
  const sizes = fc.array(fc.integer({ min: 9, max: 17 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    sizes,
    fc.constantFrom("ok05", "ok07", "acls", "cd17"),
    fc.integer({ min: -3, max: 3 }),
    async (cells, method, slant) => {
      const mesh = { periodic: ["x", "y", "z"].slice(0, cells.length) };
      const { simulation, before, after } = await carried({
        cells,
        mesh,
        method,
        velocity: [1, slant, "sin(2*pi*x)"].slice(0, cells.length),
        end: 0.3,
      });
      expect(Math.abs(after.conservedVolume / before.conservedVolume - 1)).toBeLessThan(1e-13);
      expect(
        Math.max(...simulation.mesh.read(simulation.field("psi")).map((psi) => Math.abs(psi - 0.5))),
      ).toBeLessThan(0.55);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 30 });
});

it("conserves a volume that converges at second order, and keeps a carried circle's symmetry", async () => {
  const sizes = [24, 48, 96];
  const runs = await Promise.all(
    sizes.map((n) => carried({ cells: [n, n], mesh: { periodic: ["x", "y"] }, velocity: [1, 1], end: 1 })),
  );
  expect(
    convergenceOrder(
      sizes,
      runs.map(({ after }) => Math.abs(after.conservedVolume - Math.PI / 16)),
    ),
  ).toBeGreaterThan(1.9);
  for (const { after } of runs)
    expect([after.centroidX, after.volume]).toEqual([
      expect.closeTo(after.centroidY, 8),
      expect.closeTo(Math.PI / 16, 2.6),
    ]);
});

it("swells in a velocity that has divergence", async () => {
  const { after } = await carried({ cells: [48, 48], velocity: ["x - 0.5", "y - 0.5"], end: 0.4 });
  expect(after.volume / ((Math.PI / 16) * Math.exp(0.8))).toBeCloseTo(1, 1.7);
});
