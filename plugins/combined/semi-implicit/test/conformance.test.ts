import { grid } from "@isofront/grid";
import { semiImplicitLevelSet } from "@isofront/semi-implicit";
import { representationConformance } from "@isofront/testkit";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => semiImplicitLevelSet({ shape }),
  environment: { backend: "wasm" },
};
for (const { name, run } of representationConformance(subject)) it(name, run);
