import { fastMarching } from "@isofront/level-set";
import { expect, it } from "vitest";
import { circle, measured, moving } from "./support.js";

it("serves as the level set's reinitialiser, and as its start", async () => {
  const options = { reinitialise: 5, reinitialiser: fastMarching({ band: 6 }) };
  const { volume } = await measured({
    shape: circle(0.3, 0.4, 0.2),
    motion: { velocity: [1, 0.5] },
    time: { end: 0.4 },
    options,
  });
  expect(volume / (0.04 * Math.PI)).toBeCloseTo(1, 2.5);
  const simulation = await moving({ shape: "(x - 0.5)^2 + (y - 0.5)^2 - 0.01" });
  expect(simulation.mesh.sample(simulation.field("distance"), [0.5, 0.7])).toBeCloseTo(0.1, 2.5);
});
