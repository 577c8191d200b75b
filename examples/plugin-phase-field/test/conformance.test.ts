import { grid } from "@isofront/grid";
import { representationConformance } from "@isofront/testkit";
import { phaseField } from "isofront-plugin-phase-field";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => phaseField({ shape }),
  refuses: ["normalSpeed", "curvature"],
};
for (const { name, run } of representationConformance(subject)) it(name, run);
