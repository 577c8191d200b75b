import { Expression } from "@isofront/expression";
import { GRID, grid } from "@isofront/grid";
import { DIVERGENCE_SOURCE } from "@isofront/incompressible";
import { component, createSimulation, PHYSICS } from "@isofront/kernel";
import { navierStokes } from "@isofront/navier-stokes";
import { stokes } from "@isofront/stokes";
import { expect, it } from "vitest";
import { z } from "zod";

const spring = component({
  kind: PHYSICS,
  type: "spring",
  description: "Makes fluid.",
  options: z.strictObject({ rate: z.string() }),
  needs: { grid: GRID },
  provides: { source: DIVERGENCE_SOURCE },
  create({ rate }, { grid }) {
    const divergence = grid.field("made");
    const assign = grid.assignment(divergence, Expression.parse(rate));
    return { source: { divergence }, start: assign, afterMove: ({ time, dt }) => assign(time + dt) };
  },
});

const outside = { density: 2, viscosity: 0.01 };
const flowWith = (flow, axisymmetric = false) =>
  createSimulation({
    mesh: grid({ min: [0, 0], max: [1, 0.25], cells: [32, 8], periodic: ["y"], axisymmetric }),
    physics: [flow, spring({ rate: "1" }), spring({ rate: "2*t" })],
    time: { end: 0.5 },
  });

it.each([1, 2])("adds the sources, and drives their fluid out over %i directions", async (ways) => {
  const simulation = await flowWith(navierStokes({ outside, boundaries: { xmax: "outflow" } }), ways === 2);
  await simulation.run();
  const at = (name, x) => simulation.mesh.sample(simulation.field(name), [x, 0.1]);
  // u = ax with a = (1 + 2t)/ways, so that ∂p/∂x = −ρ(a′ + a²)x.
  const a = 2 / ways;
  expect(at("velocityX", 0.5)).toBeCloseTo(a / 2, 4);
  expect((at("pressure", 0.25) - at("pressure", 0.75)) / ((2 / ways + a * a) / 2)).toBeCloseTo(1, 2);
  await simulation.dispose();
});

it("refuses a source in a closed box, or in Stokes flow", async () => {
  await expect(flowWith(navierStokes({ outside }))).rejects.toThrow(/boundaries.*outflow/);
  await expect(flowWith(stokes({ outside }))).rejects.toThrow(/expand.*navier-stokes/);
});
