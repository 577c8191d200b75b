import { expect, it } from "vitest";
import { finished } from "./support.js";

const SAME = { inside: { density: 1, viscosity: 0.01 }, outside: { density: 1, viscosity: 0.01 } };
const environment = { onWarning() {} };
const through = (inflow) => ({
  xmin: { type: "inflow", velocity: [1, 0], ...inflow },
  xmax: "outflow",
  ymin: "slip",
  ymax: "slip",
});

it.each([
  [
    "a drop that leaves",
    { shape: "hypot(x - 0.6, y - 0.5) - 0.25", boundaries: through({ phase: "outside" }) },
  ],
  ["a stream that fills an empty box", { shape: 1, boundaries: through({ phase: "inside" }) }],
  ["a layer that passes through", { shape: "y - 0.43", boundaries: through({ shape: "y - 0.43" }) }],
])("does not take %s for a drift in volume", async (_, settings) => {
  const simulation = await finished({
    ...SAME,
    ...settings,
    cells: [24, 24],
    velocity: [1, 0],
    time: { end: 1.2 },
    environment,
  });
  expect(simulation.warnings).toEqual([]);
});

it("notices the loss of a small drop that is the outside", async () => {
  const simulation = await finished({
    ...SAME,
    cells: [24, 24],
    mesh: { periodic: ["x", "y"] },
    shape: "0.08 - hypot(x - 0.5, y - 0.5)",
    velocity: [1, 1],
    time: { end: 2 },
    environment,
  });
  expect(simulation.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"outside" .* lost over 2%/),
  ]);
});
