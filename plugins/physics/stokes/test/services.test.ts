import { layer, tracers, TRACERS } from "@isofront/stokes";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { ball, drop, finished, flow, flowCase, fluid, measured } from "./support.js";

describe.each([0.01, 100])("conformance at a viscosity of %s", (viscosity) => {
  const settings = drop(viscosity, {
    cells: [20, 20],
    surfaceTension: 0.01,
    boundaries: { ymax: { type: "wall", velocity: ["0.01 * sin(t)", 0] } },
    services: [layer({ height: 0.5 }), tracers({ count: 20 })],
    time: { end: 100 },
  });
  for (const { name, run } of physicsConformance({ case: flowCase(settings), steps: 5 })) it(name, run);
});

describe("tracers", () => {
  it("start evenly inside, and stay there", async () => {
    const settings = drop(1, { services: [tracers({ on: "inside", count: 400 })], time: { end: 30 } });
    const simulation = await finished(settings);
    const { tracersInside, centroidY } = simulation.diagnostics();
    const heights = simulation.get(TRACERS).filter((_, n) => n % 2);
    expect(centroidY).toBeGreaterThan(0.58);
    expect(heights.reduce((sum, y) => sum + y) / 400).toBeCloseTo(centroidY, 2);
    expect(tracersInside).toBeGreaterThan(0.97);
    expect(simulation.mesh.read(simulation.field("tracers")).reduce((sum, n) => sum + n)).toBe(400);
  });

  it("cover a sphere evenly, and pass through a periodic side", async () => {
    const belt = { type: "wall", velocity: [1, 0, 0] };
    const simulation = await flow({
      cells: [12, 12, 12],
      mesh: { periodic: ["x", "y"] },
      shape: ball([0.5, 0.5, 0.5], 0.3),
      inside: fluid(1),
      boundaries: { zmin: belt, zmax: belt },
      services: [tracers({ count: 600 })],
      time: { end: 1 },
    });
    const start = simulation.get(TRACERS).slice();
    expect(start.reduce((sum, x) => sum + (x - 0.5) ** 2, 0) / 600).toBeCloseTo(0.09, 2);
    expect(start.filter((x, n) => n % 3 === 0 && x > 0.65).length / 600).toBeCloseTo(0.25, 1);
    await simulation.run();
    expect(Math.max(...simulation.get(TRACERS).map((x, n) => Math.abs(x - start[n])))).toBeLessThan(1e-4);
  });
});

describe("layer", () => {
  const wavy = (amplitude, height = 0.3) =>
    drop(1, {
      cells: [24, 96],
      shape: `y - 0.3 - ${amplitude} * cos(pi * x)`,
      services: [layer({ height })],
    });

  it("measures what lies above it, and leaves the growth of a flat one undefined", async () => {
    expect((await measured(wavy(0.1))).entrainment).toBeCloseTo(0.1 / Math.PI / 0.3, 3);
    expect((await measured(wavy(0))).growthRate).toBeUndefined();
  });

  it("refuses a height outside the domain", () =>
    expect(flow(wavy(0.1, 2))).rejects.toThrow(/between 0 and 1/));
});
