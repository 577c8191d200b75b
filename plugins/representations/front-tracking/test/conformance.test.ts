import { grid } from "@isofront/grid";
import { frontTracking } from "@isofront/front-tracking";
import { representationConformance } from "@isofront/testkit";
import { it } from "vitest";

const subject = {
  mesh: grid,
  representation: (shape) => frontTracking({ shape }),
  environment: { backend: "wasm" },
};
for (const { name, run } of representationConformance(subject))
  it(/carries a sphere|two threads/.test(name) ? `${name} [long]` : name, run);
