import { grid } from "@isofront/grid";
import { nonLocalLevelSet, splineLevelSet } from "@isofront/non-local-level-set";
import { representationConformance } from "@isofront/testkit";
import { describe, it } from "vitest";

describe.each([
  ["differences", nonLocalLevelSet, []],
  ["splines", splineLevelSet, ["3D"]],
])("by %s", (_, make, refuses) => {
  const subject = {
    representation: (shape) => make({ shape }),
    mesh: grid,
    refuses,
    environment: { backend: "wasm" },
  };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});
