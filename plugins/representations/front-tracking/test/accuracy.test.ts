import { forwardEuler, rk4 } from "@isofront/integrators";
import { navierStokes } from "@isofront/navier-stokes";
import { convergenceOrder } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { ball, edgeLengths, finished, measured, surfaceOf, tracked } from "./support.js";

describe("prescribed motion", () => {
  it("keeps the corners and the area of a polygon that turns", async () => {
    const polygon = [
      [0.31, 0.3],
      [0.72, 0.3],
      [0.72, 0.52],
      [0.5, 0.52],
      [0.5, 0.71],
      [0.31, 0.71],
    ];
    const motion = { velocity: ["0.5 - y", "x - 0.5"] };
    const { volume, surface } = await measured({ cells: [32, 32], shape: { polygon }, motion, end: 1 });
    expect(volume).toBeCloseTo(0.41 * 0.22 + 0.19 * 0.19, 5);
    expect(surface).toBeCloseTo(4 * 0.41, 4);
  });

  it("shrinks an ellipse's area at 2π by curvature, to second order", async () => {
    const [sizes, errors] = [[16, 32, 64], []];
    for (const n of sizes) {
      const shape = "hypot((x - 0.5) / 0.4, (y - 0.5) / 0.25) - 1";
      const { volume } = await measured({ cells: [n, n], shape, motion: { curvature: 1 }, end: 0.01 });
      errors.push(Math.abs(volume - 0.08 * Math.PI));
    }
    expect(convergenceOrder(sizes, errors)).toBeGreaterThan(1.7);
  });

  it("moves a circle alike for a formula, a function and an array", async () => {
    const ones = new Float64Array(32 * 32).fill(1);
    for (const u of ["1 + 0*x", (x) => 1 + 0 * x, ones]) {
      const found = await measured({
        cells: [32, 32],
        shape: ball([0.3, 0.5], 0.2),
        motion: { velocity: [u, 0] },
        end: 0.25,
      });
      expect(found.centroidX).toBeCloseTo(0.55, 8);
    }
  });

  it("uses the integrator that the case names", async () => {
    const growth = async (integrator) => {
      const settings = {
        cells: [32, 32],
        shape: ball([0.5, 0.5], 0.3),
        motion: { velocity: ["0.5 - y", "x - 0.5"] },
      };
      const { volume } = await measured({ ...settings, end: 1, time: { step: 0.05, integrator } });
      return volume / (0.09 * Math.PI);
    };
    expect(await growth(forwardEuler())).toBeCloseTo((1 + 0.05 ** 2) ** 20, 4);
    expect(await growth(rk4())).toBeCloseTo(1, 4);
  });

  it("respaces whole curves if asked to", async () => {
    const settings = {
      cells: [50, 50],
      shape: ball([0.5, 0.5], 0.2),
      motion: { velocity: ["x - 0.5", "0.5 - y"] },
      end: 0.3,
    };
    const lengths = edgeLengths(surfaceOf(await finished({ ...settings, options: { redistribute: 1 } })));
    for (const length of lengths) expect(50 * length).toBeCloseTo(0.75, 1.5);
  });

  it("names what is wrong with a motion, a step or an axis", async () => {
    const settings = { cells: [16, 16], shape: ball([0.5, 0.5], 0.3), end: 1 };
    await expect(tracked({ ...settings, motion: { velocity: ["sqrt(x - 0.5)", 0] } })).rejects.toThrow(
      /velocityX: the value is not finite at/,
    );
    await expect(tracked({ ...settings, motion: { curvature: "x - 0.5" } })).rejects.toThrow(
      /coefficient is negative/,
    );
    await expect(tracked({ ...settings, motion: { velocity: [1, 0] }, time: { step: 0.5 } })).rejects.toThrow(
      /front speed limit/,
    );
    await expect(
      tracked({ ...settings, cells: [16, 2], mesh: { max: [1, 0.125], periodic: ["y"] } }),
    ).rejects.toThrow(/axis y is too short/);
  });
});

describe("under navier-stokes", () => {
  const fluid = (density, viscosity) => ({ density, viscosity });
  const flowing = (flow, settings) =>
    tracked({ ...settings, physics: [navierStokes({ surfaceTension: 1, ...flow })] });

  it("holds a drop at rest with the Laplace pressure, in any units", async () => {
    const flow = { inside: fluid(1000, 0.01), outside: fluid(1000, 0.01), surfaceTension: 0.07 };
    const simulation = await flowing(flow, {
      cells: [32, 32],
      mesh: { max: [4e-3, 4e-3] },
      shape: ball([2e-3, 2e-3], 1e-3),
      end: 0.02,
    });
    await simulation.run();
    const [within, without] = [2e-3, 2e-4].map((x) =>
      simulation.mesh.sample(simulation.field("pressure"), [x, x]),
    );
    expect(Math.abs((within - without) / 70 - 1)).toBeLessThan(0.015);
    expect((simulation.diagnostics().maxSpeed * 0.01) / 0.07).toBeLessThan(1e-4);
  });

  it("lets a quarter of a drop swing at Rayleigh's period with almost no viscosity, and stay smooth [long]", async () => {
    const flow = {
      inside: fluid(1, 1e-4),
      outside: fluid(1e-3, 1e-6),
      boundaries: { xmin: "slip", ymin: "slip" },
    };
    const period = 2 * Math.PI * Math.sqrt((1.001 * 0.5 ** 3) / 6);
    const simulation = await flowing(flow, {
      cells: [24, 24],
      shape: "hypot(x / 1.05, y * 1.05) - 0.5",
      end: 4.2 * period,
    });
    const first = simulation.diagnostics();
    let widest = { maxX: 0 };
    while (!simulation.finished) {
      simulation.step();
      const now = simulation.diagnostics();
      if (now.time > 3.7 * period && now.maxX > widest.maxX) widest = now;
    }
    expect(Math.abs(widest.time / (4 * period) - 1)).toBeLessThan(0.03);
    expect(Math.abs((widest.maxX - 0.5) / 0.025 - 1)).toBeLessThan(0.1);
    expect(Math.abs(widest.volume / first.volume - 1)).toBeLessThan(1e-3);
  });

  it("keeps the volume of a bubble that rises along an axis or a wall", async () => {
    const flow = {
      inside: fluid(100, 1),
      outside: fluid(1000, 10),
      surfaceTension: 24.5,
      gravity: [0, -0.98],
    };
    for (const axisymmetric of [true, false]) {
      const mesh = { max: [0.5, 2], axisymmetric };
      const simulation = await flowing(flow, { cells: [16, 64], mesh, shape: ball([0, 0.5], 0.25), end: 2 });
      const first = simulation.diagnostics();
      await simulation.run();
      const { volume, centroidY, minX } = simulation.diagnostics();
      expect([centroidY > 0.6, minX]).toEqual([true, 0]);
      expect(Math.abs(volume / first.volume - 1)).toBeLessThan(5e-4);
    }
  });

  it("calms an eighth of a drop in 3D, and keeps its volume [long]", async () => {
    const boundaries = { xmin: "slip", ymin: "slip", zmin: "slip" };
    const flow = { inside: fluid(1, 0.05), outside: fluid(0.1, 0.005), boundaries };
    const simulation = await flowing(flow, {
      cells: [10, 10, 10],
      shape: "hypot(x / 1.1, y * 1.1, z) - 0.55",
      end: 3,
    });
    const first = simulation.diagnostics();
    await simulation.run();
    const { volume, maxX, maxY } = simulation.diagnostics();
    expect(Math.abs(volume / first.volume - 1)).toBeLessThan(1e-3);
    expect(Math.abs(maxX - maxY)).toBeLessThan(0.015);
  });
});
