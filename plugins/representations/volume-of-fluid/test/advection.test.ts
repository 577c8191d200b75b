import { GRID, VOLUME_FLUXES } from "@isofront/grid";
import { component, SERVICE } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { convergenceOrder } from "@isofront/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ball, finish, start } from "./support.js";

const moving = (...velocity) => [prescribedMotion({ velocity })];
const VORTEX = moving("-sin(pi*x)^2 * sin(2*pi*y) * cos(pi*t)", "sin(pi*y)^2 * sin(2*pi*x) * cos(pi*t)");
/** Hill's vortex, with a further strain whose samples have a divergence. */
const RING = moving("4 * x * (y - 0.5) + x * cos(3*y)", "0.5 - 8 * x^2 - 4 * (y - 0.5)^2 - 2 * sin(3*y) / 3");

it("is of second order, and keeps volume and bounds where the samples of a vortex have a divergence", async () => {
  const errors = [];
  for (const n of [20, 40, 80]) {
    const run = await finish({ cells: [n, 0.8 * n], shape: ball([0.5, 0.7], 0.2), physics: VORTEX, end: 1 });
    expect(Math.max(run.drift, run.columns.overshoot)).toBeLessThan(1e-12);
    errors.push(run.change);
  }
  expect(convergenceOrder([20, 40, 80], errors)).toBeGreaterThan(1.8);
});

it("keeps volume and bounds for any disc in any cellular flow, at the longest stable step", async () => {
  const [wave, share] = [fc.integer({ min: 1, max: 4 }), fc.integer({ min: 0, max: 99 }).map((n) => n / 100)];
  const keeps = async (k, l, x, y) => {
    const physics = moving(
      `0.3 + ${l} * sin(2*pi*${k}*x) * cos(2*pi*${l}*y)`,
      `-${k} * cos(2*pi*${k}*x) * sin(2*pi*${l}*y)`,
    );
    const scene = { cells: [21, 18], mesh: { periodic: ["x", "y"] }, shape: ball([x, y], 0.3), physics };
    const { drift, columns } = await finish({ ...scene, end: 0.5, time: { cfl: 0.5 } });
    expect(Math.max(drift, columns.overshoot)).toBeLessThan(1e-12);
  };
  await fc.assert(fc.asyncProperty(wave, wave, share, share, keeps), { seed: 2, numRuns: 6 });
});

it("keeps volume about an axis, in a flow through the boundaries", async () => {
  const scene = { cells: [24, 28], mesh: { axisymmetric: true }, shape: ball([0, 0.5], 0.2), physics: RING };
  const { drift, columns, change } = await finish({ ...scene, end: 0.3 });
  expect(change).toBeGreaterThan(0.01);
  expect(Math.max(drift, columns.overshoot)).toBeLessThan(1e-12);
});

it("carries a slab in 1D and an oblique layer in 2D exactly", async () => {
  const slab = { cells: [25], mesh: { periodic: ["x"] }, shape: "abs(x - 0.41) - 0.2", physics: moving(-1) };
  expect((await finish({ ...slab, end: 1 })).change).toBeLessThan(1e-14);
  const layer = { cells: [30, 30], mesh: { periodic: ["x", "y"] }, shape: "abs(mod(x + y, 1) - 0.5) - 0.21" };
  expect((await finish({ ...layer, physics: moving(1, 2), end: 1 })).change).toBeLessThan(1e-12);
});

it("leaves no trail of flotsam", async () => {
  const scene = { cells: [32, 32], mesh: { periodic: ["x", "y"] }, shape: ball([0.5, 0.5], 0.2) };
  const { fractions } = await finish({ ...scene, physics: moving(1, 0.37), end: 8 });
  expect(fractions().filter((c) => c > 1e-12 && c < 1 - 1e-12).length).toBeLessThan(8 * 0.2 * 32 + 6);
});

describe("a velocity with a divergence", () => {
  const swelling = { cells: [40, 40], shape: ball([0.5, 0.5], 0.2), end: 0.5 };

  it("swells the inside, to first order", async () => {
    const errors = [];
    for (const n of [40, 160]) {
      const { drift, columns } = await finish({
        ...swelling,
        physics: moving("x - 0.5", "y - 0.5"),
        cells: [n, n],
        time: { step: 0.5 / n },
      });
      expect(columns.overshoot).toBeLessThan(1e-12);
      errors.push(Math.abs((1 + drift) / Math.E - 1));
    }
    expect(errors[0]).toBeLessThan(0.02);
    expect(errors[1]).toBeLessThan(errors[0] / 3);
  });

  it("does so even if it is a sheet of sources", async () => {
    const { drift } = await finish({ ...swelling, physics: moving("x < 0.51 ? -0.1 : 0.1", 0) });
    expect(drift).toBeCloseTo((0.1 * 0.4) / (Math.PI * 0.04), 1);
  });

  it("is projected on request, and a solenoidal one is left alone on request", async () => {
    const physics = moving("0.1 * sin(2*pi*x)", 0);
    expect((await finish({ ...swelling, physics, project: true })).drift).toBeLessThan(1e-12);
    const sampled = { cells: [20, 16], shape: ball([0.4, 0.7], 0.2), physics: VORTEX, end: 0.5 };
    expect((await finish({ ...sampled, project: false })).drift).toBeGreaterThan(1e-5);
  });
});

it("warns if steps are so long that it has to clip", async () => {
  // The flow is at rest whenever a step is planned.
  const physics = moving("sin(pi*t/0.15)", 0);
  const scene = { cells: [20, 20], shape: ball([0.3, 0.7], 0.2), physics, end: 0.15 };
  const { simulation, columns } = await finish({ ...scene, time: { step: 0.15 } });
  expect(columns.overshoot).toBeGreaterThan(0.01);
  expect(simulation.warnings.map(({ id }) => id)).toContain("clipped fractions");
});

it("says where a velocity is not finite", async () => {
  const run = finish({
    cells: [16, 16],
    shape: ball([0.5, 0.5], 0.2),
    physics: moving("sqrt(x - 0.5)", 0),
    end: 1,
  });
  await expect(run).rejects.toThrow(/velocity.*not finite/s);
});

describe("the volume fluxes", () => {
  /** A service that hands out what `use` makes of the token at set-up. */
  function taking(use) {
    const taken = {};
    const service = component({
      kind: SERVICE,
      type: "taking",
      description: "Takes the volume fluxes.",
      options: z.strictObject({}),
      needs: { grid: GRID, fluxes: VOLUME_FLUXES },
      create: (_, { grid, fluxes }) => (Object.assign(taken, use(grid, fluxes)), {}),
    });
    return { taken, services: [service({})] };
  }

  it("lead from the fractions before a step to those after it, in every cell", async () => {
    const { taken, services } = taking((grid, fluxes) => {
      const velocity = grid.field("carrier", { location: "faces" });
      return { velocity, ...fluxes.record(velocity) };
    });
    const [nx, ny, dt] = [40, 36, 0.002];
    const scene = {
      cells: [nx, ny],
      mesh: { axisymmetric: true },
      shape: ball([0, 0.5], 0.35),
      physics: RING,
    };
    const { simulation } = await start({ ...scene, services, end: 1, time: { step: dt } });
    const read = (field) => simulation.mesh.read(field);
    const orders = [];
    for (let step = 0; step < 6; step++) {
      simulation.step();
      orders.push(taken.sweeps().join());
      const [before, after] = [read(taken.before), read(taken.after)];
      const [u, flux] = [taken.velocity, taken.flux].map(({ components }) => components.map(read));
      const errors = before.map((c, n) => {
        const [i, j] = [n % nx, Math.floor(n / nx)];
        const net = (a, face) => flux[a][face] - taken.compression(c) * u[a][face];
        const radial = (nx * (i * net(0, n + j) - (i + 1) * net(0, n + j + 1))) / (i + 0.5);
        return Math.abs(c + dt * (radial + ny * (net(1, n) - net(1, n + nx))) - after[n]);
      });
      expect(Math.max(...errors)).toBeLessThan(1e-14);
    }
    expect(orders.slice(0, 2)).toEqual(["0,1", "1,0"]);
  });

  it("give the elevation of the front on both sides of it", async () => {
    const { taken, services } = taking((grid, fluxes) => {
      const elevation = grid.field("elevation");
      return { elevation, find: fluxes.prepareElevation([-0.3, 1], elevation) };
    });
    const { simulation } = await start({ cells: [20, 16], shape: "y - 0.3 * x - 0.37", services });
    taken.find();
    for (const x of [0.2, 0.43, 0.8])
      expect(simulation.mesh.sample(taken.elevation, [x, 0.37 + 0.3 * x])).toBeCloseTo(0.37, 12);
  });
});
