import { diffusionGenerated, projectedLevelSets } from "@isofront/geometric-flows";
import { grid } from "@isofront/grid";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { representationConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { cube, environment, run } from "./support.js";

const physics = [prescribedMotion({ curvature: 1 })];

describe.each([
  ["projected-level-sets", projectedLevelSets, ["normalSpeed"]],
  // The checks of other grids carry their shapes by a velocity. Those below move them by curvature.
  [
    "diffusion-generated",
    diffusionGenerated,
    ["velocity", "faceVelocity", "normalSpeed", "3D", "axisymmetric", "periodic"],
  ],
])("%s", (_, representation, refuses) => {
  const subject = { mesh: grid, representation: (shape) => representation({ shape }), refuses, environment };
  for (const { name, run } of representationConformance(subject)) it(name, run);

  it("shrinks a grain of four sides at 2π/3, as von Neumann's law has it, and leaves no gap", async () => {
    const regions = { first: "max(-x, -y)", second: "max(x, -y)", third: "max(x, y)" };
    const [early, late] = await Promise.all(
      [0.03, 0.13].map((end) =>
        run({
          mesh: cube(56),
          interface: representation({ shape: "hypot(x, y) - 0.55", regions }),
          physics,
          time: { end },
        }),
      ),
    );
    expect((early.volume - late.volume) / 0.1 / ((2 * Math.PI) / 3)).toBeCloseTo(1, 0.7);
    expect(late.volume + 4 * late["first.volume"]).toBeCloseTo(4, 1);
    expect(late["second.volume"]).toBeCloseTo(late["third.volume"], 3);
  });

  it.each([
    ["in 3D, across a periodic side", cube(28, 3, { periodic: ["x"] }), "hypot(1 - abs(x), y, z) - 0.8"],
    [
      "on an axisymmetric grid",
      grid({ min: [0, -1], max: [1, 1], cells: [24, 40], axisymmetric: true }),
      "hypot(x, y) - 0.8",
    ],
  ])("shrinks a sphere %s", async (_, mesh, shape) => {
    const { maxY } = await run({ mesh, interface: representation({ shape }), physics, time: { end: 0.06 } });
    expect(Math.abs(maxY / Math.sqrt(0.4) - 1)).toBeLessThan(0.03);
  });
});
