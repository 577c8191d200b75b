import { dgLevelSet } from "@isofront/dg";
import { grid } from "@isofront/grid";
import { representationConformance } from "@isofront/testkit";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => dgLevelSet({ shape }),
  refuses: ["normalSpeed", "curvature"],
  environment: { backend: "wasm" },
};
for (const { name, run } of representationConformance(subject))
  it(/carries a sphere|two threads/.test(name) ? `${name} [long]` : name, run);
