import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { physicsConformance } from "@isofront/testkit";
import assert from "node:assert/strict";
import { it } from "node:test";
import { IDENTIFIER } from "../dist/index.js";

const circle = {
  mesh: grid({ min: [-1, -1], max: [1, 1], cells: [48, 48] }),
  interface: levelSet({ shape: "hypot(x, y) - 0.8" }),
  physics: [IDENTIFIER({ rate: 2 })],
  time: { end: 0.1 },
};

for (const { name, run } of physicsConformance({ case: circle })) it(name, run);

it("takes a ring of the exact area", async () => {
  const simulation = await createSimulation(circle);
  await simulation.run();
  assert.ok(Math.abs(simulation.diagnostics().removedVolume - Math.PI * (0.8 ** 2 - 0.6 ** 2)) < 0.005);
  await simulation.dispose();
});
