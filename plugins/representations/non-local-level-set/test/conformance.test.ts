import { grid } from "@isofront/grid";
import { nonLocalLevelSet, splineLevelSet } from "@isofront/non-local-level-set";
import { representationConformance } from "@isofront/testkit";
import { describe, it } from "vitest";

describe.each([
  ["differences", nonLocalLevelSet, []],
  ["splines [long]", splineLevelSet, ["3D"]],
])("by %s", (_, make, refuses) => {
  // The one check with over 100 cells has them so that the grid is split between threads. Few elements will do there.
  let coarse;
  const mesh = (domain) => {
    coarse = make === splineLevelSet && domain.cells[0] > 100 && { elements: [12, 10], thickness: 0.2 };
    return grid(domain);
  };
  const subject = {
    representation: (shape) => make({ shape, ...coarse }),
    mesh,
    refuses,
    environment: { backend: "wasm" },
  };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});
