import { createSimulation } from "@isofront/kernel";
import { grid } from "@isofront/grid";
import { fastMarching, levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";
import { expect, it } from "vitest";
import { errorNearFront, moving } from "./support.js";

it("makes a distance of a formula at the start, unless it is to keep the values", async () => {
  const shape = (x, y) => (x - 0.5) ** 2 + (y - 0.5) ** 2 - 0.09;
  const errorFrom = async (exact, keepValues) =>
    errorNearFront(
      (await moving({ shape, options: { reinitialise: "never", keepValues } })).field("distance"),
      exact,
      0.1,
    );
  expect(await errorFrom((x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.3)).toBeLessThan(1e-3);
  expect(await errorFrom(shape, true)).toBe(0);
});

it("lets a front wait at an inflow while fast marching restores the distance", async () => {
  const fluid = { density: 1, viscosity: 0.1 };
  const boundaries = {
    xmin: { type: "inflow", velocity: [1, 0], phase: "inside" },
    xmax: "outflow",
    ymin: "slip",
    ymax: "slip",
  };
  const simulation = await createSimulation({
    mesh: grid({ min: [0, 0], max: [1, 0.5], cells: [24, 12] }),
    interface: levelSet({ shape: 1, reinitialise: 1, reinitialiser: fastMarching() }),
    physics: [navierStokes({ inside: fluid, outside: fluid, boundaries })],
    time: { end: 0.2, maxStep: 0.004 },
  });
  await simulation.run();
  expect(simulation.diagnostics().maxX).toBeCloseTo(0.2, 2);
});

it("moves a junction of named regions at the speed that angles of 120° give", async () => {
  const below = "0.3 - y - 3/pi * log(cos(pi/3 * min(x, 1 - x)))";
  const simulation = await moving({
    cells: [32, 32],
    shape: `max(x - 0.5, ${below})`,
    options: { regions: { other: `max(0.5 - x, ${below})` }, symmetry: ["xmin", "xmax", "ymin", "ymax"] },
    motion: { curvature: 1 },
    time: { end: 0.15 },
  });
  // The volume is whole just after each sharing.
  const shared = [];
  while (!simulation.finished) {
    simulation.step();
    if (simulation.interface.state.save().rounding === 0) shared.push(simulation.diagnostics());
  }
  const [first, last] = [shared[4], shared.at(-1)];
  expect((first.volume - last.volume) / (last.time - first.time) / (Math.PI / 6)).toBeGreaterThan(0.98);
  expect((first.volume - last.volume) / (last.time - first.time) / (Math.PI / 6)).toBeLessThan(1.01);
});
