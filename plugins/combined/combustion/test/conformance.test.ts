import { gEquation, peters, premixedFlame } from "@isofront/combustion";
import { grid } from "@isofront/grid";
import { navierStokes } from "@isofront/navier-stokes";
import { physicsConformance, representationConformance } from "@isofront/testkit";
import { describe, it } from "vitest";

const environment = { backend: "wasm" };
const stretched = (domain) => grid({ ...domain, stretch: { x: "1 + 0.2 * cos(2*pi*x)", y: "1 + y/2" } });

describe.each([
  ["equal cells", grid],
  ["stretched cells", stretched],
])("g-equation on %s", (_, mesh) => {
  const subject = { representation: (shape) => gEquation({ shape }), mesh, environment };
  for (const { name, run } of representationConformance(subject)) it(name, run);
});

describe("a filtered flame with heat release, held on a rod", () => {
  const subject = {
    environment,
    case: {
      mesh: grid({ min: [0, 0], max: [2, 1], cells: [40, 20] }),
      interface: gEquation({
        shape: { circle: { center: [0.5, 0.5], radius: 0.2 } },
        anchor: { circle: { center: [0.5, 0.5], radius: 0.1 } },
      }),
      physics: [
        navierStokes({
          inside: { density: 0.25, viscosity: 0.003 },
          outside: { density: 1, viscosity: 0.001 },
          boundaries: { xmin: { type: "inflow", velocity: ["3 + y", 0] }, xmax: "outflow" },
        }),
        premixedFlame({
          speed: "1 + t",
          diffusivity: 0.01,
          heatRelease: true,
          closure: peters({ thickness: 0.01 }),
        }),
      ],
      time: { start: 0.1, end: 1 },
    },
  };
  for (const { name, run } of physicsConformance(subject)) it(name, run);
});
