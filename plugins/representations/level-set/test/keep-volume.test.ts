import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { expect, it } from "vitest";

function carried(
  shape,
  motion,
  { cells = [48, 32], periodic = ["x", "y"], end = 1, keepVolume = true } = {},
) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map((n) => n / 32), cells, periodic }),
    interface: levelSet({ shape, keepVolume }),
    physics: [prescribedMotion(motion)],
    time: { end },
  };
  return createSimulation(description, { backend: "wasm", onWarning() {} });
}

/** The volume in the cells on the low and on the high side of x = 0.5, on the default grid. */
function halves(simulation) {
  const totals = [0, 0];
  simulation.mesh.read(simulation.field("fraction")).forEach((c, n) => (totals[Number(n % 48 >= 16)] += c));
  return totals;
}

const TWO_DROPS = "min(hypot(x - 0.25, y - 0.5) - 0.07, hypot(x - 1, y - 0.5) - 0.3)";

it("keeps a small drop from feeding a large one, and says what it corrected", async () => {
  const [kept, plain] = await Promise.all(
    [true, false].map((keepVolume) => carried(TWO_DROPS, { velocity: [0, 1] }, { end: 3, keepVolume })),
  );
  const [before, { volume }] = [halves(kept), kept.diagnostics()];
  await kept.run();
  await plain.run();
  expect(halves(plain)[0] / before[0]).toBeLessThan(0.8);
  expect(Math.abs(halves(kept)[0] / before[0] - 1)).toBeLessThan(0.02);
  expect(kept.diagnostics().volume / volume).toBeCloseTo(1, 5);
  expect(kept.diagnostics().correctedVolume).toBeGreaterThan((0.2 * before[0]) / 32 ** 2);
  expect(plain.diagnostics()).not.toHaveProperty("correctedVolume");
});

it("measures a sphere of six cells' radius to a thousandth, and keeps that", async () => {
  const simulation = await carried(
    "hypot(x - 0.37, y - 0.4, z - 0.33) - 6/32",
    { velocity: [1, 0.5, 0] },
    { cells: [24, 24, 24], end: 0.2 },
  );
  const { volume } = simulation.diagnostics();
  expect(Math.abs(volume / ((4 / 3) * Math.PI * (6 / 32) ** 3) - 1)).toBeLessThan(1e-3);
  await simulation.run();
  expect(simulation.diagnostics().volume / volume).toBeCloseTo(1, 5);
});

it("lets one drop leave through an open side, and gives the other none of it", async () => {
  const simulation = await carried(
    TWO_DROPS.replace("0.07", "0.2"),
    { velocity: [1, 0] },
    { periodic: [], end: 0.95 },
  );
  await simulation.run();
  const { volume, pieces } = simulation.diagnostics();
  expect(pieces).toBe(1);
  expect(Math.abs(volume / (Math.PI * 0.04) - 1)).toBeLessThan(0.01);
});

it("warns when a filament is kept only by large corrections", async () => {
  const velocity = ["sin(pi*x)^2 * sin(2*pi*y)", "-sin(2*pi*x) * sin(pi*y)^2"];
  const simulation = await carried(
    "hypot(x - 0.5, y - 0.75) - 0.15",
    { velocity },
    { cells: [32, 32], periodic: [], end: 3 },
  );
  await simulation.run();
  expect(simulation.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/corrections that add up to 10%/),
  ]);
});

it("refuses a motion that changes the volume", async () => {
  await expect(carried(TWO_DROPS, { normalSpeed: 1 })).rejects.toThrow(
    /interface.keepVolume: expected false/,
  );
});
