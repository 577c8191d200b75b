import { grid } from "@isofront/grid";
import { representationConformance } from "@isofront/testkit";
import { twoWayLevelSet } from "@isofront/two-way-level-set";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => twoWayLevelSet({ shape }),
  refuses: ["normalSpeed", "curvature"],
  environment: { backend: "wasm" },
};
for (const { name, run } of representationConformance(subject)) it(name, run);
