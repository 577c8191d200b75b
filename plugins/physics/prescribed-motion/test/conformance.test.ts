import { grid } from "@isofront/grid";
import { levelSet } from "@isofront/level-set";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { physicsConformance } from "@isofront/testkit";
import { it } from "vitest";

const description = {
  mesh: grid({ min: [0, 0], max: [1, 1], cells: [32, 28] }),
  interface: levelSet({ shape: "hypot(x - 0.5, y - 0.6) - 0.2" }),
  physics: [prescribedMotion({ velocity: ["y * cos(t)", "-x"], normalSpeed: 0.1, curvature: 0.01 })],
  time: { end: 1 },
};
for (const { name, run } of physicsConformance({ case: description })) it(name, run);
