import { STOKES_EFFORT } from "@isofront/stokes";
import { describe, expect, it } from "vitest";
import { ball, drop, errorOf, finished, flow, fluid, measured } from "./support.js";

const riseOf = async (settings) => (await measured(settings)).meanVelocityY;
const effortOf = async (settings) => (await flow(settings)).get(STOKES_EFFORT);

describe("two fluids", () => {
  it.each([1, 1e-10, 1e4])("stay at rest in layers, with a viscosity of %s", async (viscosity) => {
    const layers = {
      shape: "0.703 - y",
      inside: fluid(viscosity, 1),
      outside: fluid(1, 1000),
      gravity: [0, -9.81],
    };
    const simulation = await finished({ ...layers, time: { end: 1e-3 } });
    expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-5);
    const [low, high] = [0.1, 0.9].map((y) => simulation.mesh.sample(simulation.field("pressure"), [0.3, y]));
    expect(low - high).toBeCloseTo(9.81 * (603 + 0.197), 3);
  });

  it("are sheared exactly in layers, wherever the front lies in its cell", async () => {
    for (const height of [0.25, 0.26, 0.27]) {
      const simulation = await flow({
        mesh: { periodic: ["x"] },
        shape: `y - ${height}`,
        inside: fluid(0.01),
        boundaries: { ymax: { type: "wall", velocity: [99 * height + 1, 0] } },
        tolerance: 1e-9,
      });
      expect(errorOf(simulation, "velocityX", (_, y) => y + 99 * Math.min(y, height))).toBeLessThan(1e-6);
    }
  });

  // With the speed of Hadamard and Rybczynski on the walls, the drop stands still in its exact flow.
  it.each([1e-6, 0.3, 10, 1e4])("hold a sphere of viscosity %s against its exact flow", async (m) => {
    const [a, speed] = [0.3, ((2 / 9) * 0.09 * (3 + 3 * m)) / (2 + 3 * m)];
    const [first, third] = [((2 + 3 * m) / (4 + 4 * m)) * a, (m / (4 + 4 * m)) * a ** 3];
    const hold = (across, up) => {
      const r = "hypot(x, y, z)".replace(", z", across.length > 1 ? ", z" : "");
      const radial = `${speed} * ${up} * (${first} / ${r}^3 - ${3 * third} / ${r}^5)`;
      const along = `${radial} * ${up} + ${speed} * (${first} / ${r} + ${third} / ${r}^3 - 1)`;
      return { type: "inflow", velocity: [...across.map((x) => `${radial} * ${x}`), along] };
    };
    const sides = (names, boundary) => Object.fromEntries(names.split(" ").map((name) => [name, boundary]));
    const ring = drop(m, {
      cells: [32, 64],
      mesh: { axisymmetric: true, min: [0, -0.7], max: [0.7, 0.7] },
      shape: ball([0, 0], a),
      boundaries: sides("xmax ymin ymax", hold(["x"], "y")),
    });
    expect(Math.abs(await riseOf(ring)) / speed).toBeLessThan(0.02);
    const quarter = drop(m, {
      cells: [12, 12, 24],
      mesh: { min: [0, 0, -0.7], max: [0.7, 0.7, 0.7] },
      shape: ball([0, 0, 0], a),
      gravity: [0, 0, -1],
      boundaries: { xmin: "slip", ymin: "slip", ...sides("xmax ymax zmin zmax", hold(["x", "y"], "z")) },
    });
    expect(Math.abs((await measured(quarter)).meanVelocityZ) / speed).toBeLessThan(0.06);
  });

  it("turn a stiff disc at half the rate of shear", async () => {
    const belt = (speed) => ({ type: "wall", velocity: [speed, 0] });
    const simulation = await flow({
      cells: [64, 64],
      mesh: { periodic: ["x"] },
      shape: "hypot(min(abs(x - 0.02), 1.02 - x), y - 0.5) - 0.1",
      inside: fluid(1e8),
      boundaries: { ymin: belt(-0.5), ymax: belt(0.5) },
    });
    expect(simulation.mesh.sample(simulation.field("velocityX"), [0.02, 0.55]) / 0.05).toBeCloseTo(0.5, 1);
    expect(simulation.get(STOKES_EFFORT).viscosityJump).toBe("stepped");
  });

  it.each([1e-3, 1e3])(
    "flow alike in other units, turned, or with the sides swapped, at ratio %s",
    async (m) => {
      const rise = await riseOf(drop(m));
      const mantle = { mesh: { max: [1e6, 1e6] }, shape: ball([4.7e5, 5.2e5], 2e5), gravity: [0, -10] };
      const rocks = { inside: fluid(m * 1e21, 3270), outside: fluid(1e21, 3300) };
      expect((await riseOf({ ...mantle, ...rocks })) / (3e-7 * rise)).toBeCloseTo(1, 4);
      const turned = await measured(drop(m, { shape: ball([0.48, 0.47], 0.2), gravity: [1, 0] }));
      expect(-turned.meanVelocityX / rise).toBeCloseTo(1, 4);
      const swapped = { shape: "0.2 - hypot(x - 0.47, y - 0.52)", inside: fluid(1, 2), outside: fluid(m, 1) };
      const [one, other] = [await measured(drop(m)), await measured(drop(m, swapped))];
      expect(other.rmsSpeed / one.rmsSpeed).toBeCloseTo(1, 4);
    },
  );

  it.each([1e-6, 1e3])("flow alike wherever a drop of viscosity %s lies in a periodic box", async (m) => {
    const at = (x, y) => {
      const shape = `hypot(min(abs(x - ${x}), 1 - abs(x - ${x})), min(abs(y - ${y}), 1 - abs(y - ${y}))) - 0.2`;
      return riseOf(drop(m, { mesh: { periodic: ["x", "y"] }, shape }));
    };
    expect((await at(0.01, 0.97)) / (await at(0.51, 0.47))).toBeCloseTo(1, 3);
  });

  it("take about as many iterations on a finer grid, at any contrast", async () => {
    for (const m of [1, 1e-3, 1e-10, 1e3, 1e10]) {
      const [coarse, fine] = [await effortOf(drop(m)), await effortOf(drop(m, { cells: [100, 73] }))];
      expect(fine.iterations).toBeLessThan(Math.min(1.5 * coarse.iterations, 70));
    }
  });

  it("overturn at a ratio of 1e-10, through the pinching of a film on the floor", async () => {
    const simulation = await finished(
      drop(1e-10, {
        cells: [24, 26],
        shape: "y - 0.2 - 0.1 * cos(pi * x)",
        boundaries: { xmin: "slip", xmax: "slip" },
        time: { end: 20 },
      }),
    );
    const { volume, centroidY } = simulation.diagnostics();
    const { iterations, solves } = simulation.get(STOKES_EFFORT);
    expect(volume / 0.2).toBeCloseTo(1, 1);
    expect(centroidY).toBeGreaterThan(0.2);
    expect(iterations / solves).toBeLessThan(35);
  });

  it("round an ellipse off by tension, and keep its area", async () => {
    const ellipse = {
      shape: "hypot((x - 0.5) / 1.2, (y - 0.5) * 1.2) - 0.2",
      inside: fluid(0.01),
      surfaceTension: 1,
    };
    const { volume, maxX, maxY } = await measured({ ...ellipse, time: { end: 3 } });
    expect(volume / (await measured(ellipse)).volume).toBeCloseTo(1, 1);
    expect(maxX - maxY).toBeCloseTo(0, 2);
  });

  it("are solved once per stage, and go on when the inside has left", async () => {
    const boundaries = {
      xmin: { type: "inflow", velocity: [1, 0] },
      xmax: "outflow",
      ymin: "slip",
      ymax: "slip",
    };
    const simulation = await finished(drop(1e-3, { cells: [20, 20], boundaries, time: { end: 1.5 } }));
    expect(simulation.diagnostics().volume).toBe(0);
    expect(simulation.diagnostics().rmsSpeed).toBeCloseTo(1, 4);
    expect(simulation.get(STOKES_EFFORT).solves).toBeLessThanOrEqual(3 * simulation.steps + 2);
  });
});
