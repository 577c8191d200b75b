import { grid } from "@isofront/grid";
import { levelSet } from "@isofront/level-set";
import { representationConformance } from "@isofront/testkit";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => levelSet({ shape }),
  environment: { backend: "wasm" },
};
for (const { name, run } of representationConformance(subject)) it(name, run);
