import { grid } from "@isofront/grid";
import { component, createSimulation, PHYSICS } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { expect, it } from "vitest";
import { z } from "zod";

/** The volume of the inside, once a jet of width 0.8 has run for a time of 1. */
async function afterJet(side, sign, options) {
  const brought = { variesInTime: false, at: (point) => sign * (Math.abs(point[1]) - 0.4) };
  const jet = component({
    kind: PHYSICS,
    type: "jet",
    description: "A uniform stream whose middle is the other fluid.",
    options: z.strictObject({}),
    create: () => ({ motion: { velocity: [side === "xmin" ? 1 : -1, 0], inflows: { [side]: brought } } }),
  });
  const simulation = await createSimulation(
    {
      mesh: grid({ min: [-1, -1], max: [1, 1], cells: [40, 40] }),
      interface: levelSet({ shape: sign, reinitialise: 1, reinitialiser: "fast-marching", ...options }),
      physics: [jet()],
      time: { end: 1, cfl: 0.2 },
    },
    { backend: "wasm" },
  );
  await simulation.run();
  return simulation.diagnostics().volume;
}

it.each([
  ["xmin", 1, {}, 0.8],
  ["xmax", 1, { band: "none" }, 0.8],
  ["xmin", -1, {}, 3.2],
  ["xmin", 1, { shape: "hypot(x + 0.5, y - 0.75) - 0.2" }, 0.8 + 0.04 * Math.PI],
])(
  "fast marching keeps a front that waits at %s, with the sign %d and %j",
  async (side, sign, options, volume) => {
    expect(await afterJet(side, sign, options)).toBeCloseTo(volume, 1);
  },
);
