import { frontTracking } from "@isofront/front-tracking";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { describe, expect, it } from "vitest";

describe.each([
  ["axisymmetric", 1, (r) => Math.PI * r ** 2, (r) => 2 * Math.PI * r],
  ["spherical", 2, (r) => (4 / 3) * Math.PI * r ** 3, (r) => 4 * Math.PI * r ** 2],
])("a 1D grid that is %s", (metric, revolutions, volume, area) => {
  const mesh = grid({ min: [0], max: [1], cells: [50], [metric]: true });

  it.each([levelSet, frontTracking])(
    "measures a ball, and shrinks it by its curvature",
    async (representation) => {
      const simulation = await createSimulation({
        mesh,
        interface: representation({ shape: "x - 0.603" }),
        physics: [prescribedMotion({ curvature: 1 })],
        time: { end: 0.04 },
      });
      const ones = simulation.mesh.field("ones");
      ones.values.fill(1);
      expect(simulation.mesh.integrate(ones)).toBeCloseTo(volume(1), 12);
      expect(simulation.diagnostics().volume).toBeCloseTo(volume(0.603), 9);
      expect(simulation.diagnostics().surface).toBeCloseTo(area(0.603), 9);
      const curvature = simulation.interface.regions[0].curvature();
      expect(simulation.mesh.sample(curvature, [0.603])).toBeCloseTo(revolutions / 0.603, 6);
      await simulation.run();
      expect(
        Math.abs(simulation.diagnostics().maxX - Math.sqrt(0.603 ** 2 - 0.08 * revolutions)),
      ).toBeLessThan(2e-3);
      await simulation.dispose();
    },
  );
});

it("refuses a spherical grid in 2D", async () => {
  const mesh = grid({ min: [0, 0], max: [1, 1], cells: [4, 4], spherical: true });
  await expect(createSimulation({ mesh, time: { end: 0 } })).rejects.toThrow(
    "mesh.spherical: expected a 1D grid",
  );
});
