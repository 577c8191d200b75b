import { grid } from "@isofront/grid";
import { representationConformance } from "@isofront/testkit";
import { volumeOfFluid } from "@isofront/volume-of-fluid";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => volumeOfFluid({ shape }),
  refuses: ["normalSpeed", "curvature"],
  environment: { backend: "wasm" },
};
for (const { name, run } of representationConformance(subject)) it(name, run);
