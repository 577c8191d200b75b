import { TRACKED_SHOCKS } from "@isofront/front-states";
import { solveRiemann } from "@isofront/gas-dynamics";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { AIR, caseOf, HELIUM, largest, OPEN, plugins, read, run, start } from "./support.js";

const collision = {
  inside: { ...HELIUM, velocity: [6] },
  outside: AIR,
  boundaries: OPEN,
  coupling: "shock-monitor",
};

it.each(["front-tracking", "level-set"])("keeps both shocks of a collision exact, with %s", async (type) => {
  const coupling = { type: "shock-monitor", coupling: "sgfm" };
  const simulation = await run([100], "x - 0.403", { ...collision, coupling }, { end: 0.1, front: { type } });
  const exact = solveRiemann({ ...HELIUM, stiffness: 0, velocity: 6 }, { ...AIR, stiffness: 0, velocity: 0 });
  expect(simulation.get(TRACKED_SHOCKS)()).toHaveLength(2);
  const errors = read(simulation, "density").map(
    (rho, n) => rho - exact.at(((n + 0.5) / 100 - 0.403) / 0.1).density,
  );
  expect(largest(errors)).toBeLessThan(1e-7);
});

it("leaves a shock to the scheme before it meets a wall", async () => {
  const physics = { ...collision, boundaries: { xmin: "outflow" } };
  const [monitored, plain] = [
    await run([200], "x - 0.403", physics, { end: 0.25 }),
    await run([200], "x - 0.403", { ...physics, coupling: "rgfm" }, { end: 0.25 }),
  ];
  expect(read(monitored, "pressure").at(-1)).toBeGreaterThan(10);
  expect(read(monitored, "pressure").at(-1) / read(plain, "pressure").at(-1)).toBeCloseTo(1, 1);
});

it("refuses two dimensions, and a coupling that is no ghost fluid method", async () => {
  await expect(start([16, 16], "x - 0.5", { ...collision, inside: AIR })).rejects.toThrow(/1D only/);
  const coupling = { type: "shock-monitor", coupling: "front-states" };
  await expect(start([16], "x - 0.5", { ...collision, coupling })).rejects.toThrow(/ghost fluid method/);
});

describe("with three gases", () => {
  const physics = { ...collision, fluids: { third: { ...AIR, density: 3 } } };
  const subject = caseOf([80], "x - 0.403", physics, { front: { regions: { third: "0.7 - x" } } });
  for (const { name, run } of physicsConformance({ case: subject, steps: 60, environment: { plugins } }))
    it(name, run);
});
