import { grid } from "@isofront/grid";
import { bdf2, merson } from "@isofront/integrators";
import { createSimulation } from "@isofront/kernel";
import { nonlinearDiffusion, optionPrice, porousMedium } from "@isofront/nonlinear-diffusion";
import { convergenceOrder, physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";

const environment = { backend: "wasm" };
const line = (cells, min = 0, max = 1) => grid({ min: [min], max: [max], cells: [cells] });
const MARKET = { strike: 25, volatility: 0.3, interest: 0.05, dividend: 0.02 };

async function run(mesh, physics, time, field = "u") {
  const simulation = await createSimulation({ mesh, physics: [physics], time }, environment);
  const first = simulation.diagnostics();
  await simulation.run();
  const result = {
    ...simulation.diagnostics(),
    first,
    steps: simulation.steps,
    values: simulation.mesh.read(simulation.field(field)),
  };
  await simulation.dispose();
  return result;
}

const general = nonlinearDiffusion({
  beta: "(1 + x*t) * u^2",
  initial: 1,
  boundaries: { xmin: { value: "1 + t" }, xmax: { flux: "t" } },
});
describe.each([
  ["nonlinear-diffusion", line(12), general, {}],
  ["nonlinear-diffusion under bdf2", line(12), general, { integrator: bdf2() }],
  ["option-price", line(20, -2, 2), optionPrice({ ...MARKET, risk: 0.1 }), {}],
])("%s", (_, mesh, physics, time) => {
  const subject = { case: { mesh, physics: [physics], time: { end: 1, ...time } }, environment, steps: 6 };
  for (const { name, run } of physicsConformance(subject)) it(name, run);
});

it.each([
  ["crank-nicolson", {}, 2],
  ["implicit", {}, 1],
  ["semi-implicit", {}, 1],
  [undefined, { integrator: bdf2() }, 2],
])("with every term and both kinds of end, %s %j is of order %i", async (stepping, time, order) => {
  // u = e^(x − t) and β = (1 + t) eˣ u² = (1 + t) e^(3x − 2t).
  const beta = "(1 + t) * exp(3*x - 2*t)";
  const physics = nonlinearDiffusion({
    stepping,
    beta: "(1 + t) * exp(x) * u^2",
    firstOrder: true,
    drift: "x + t",
    growth: "-x",
    source: `-(1 + t) * exp(x - t) - 12 * ${beta}`,
    initial: "exp(x)",
    boundaries: { xmin: { value: "exp(-t)" }, xmax: { flux: `4 * ${beta}` } },
  });
  const [sizes, errors] = [[200, 400], []];
  for (const n of sizes) {
    const { values } = await run(line(n), physics, { end: 0.5, step: 2 / n, ...time });
    errors.push(Math.max(...values.map((u, i) => Math.abs(u - Math.exp(i / n - 0.5)))));
  }
  expect(Math.abs(convergenceOrder(sizes, errors) - order)).toBeLessThan(0.2);
});

it.each([
  [{}, {}],
  [{ stepping: "explicit" }, {}],
  [{}, { integrator: merson() }],
])(
  "gains what flows into a dry medium, in steps of its own choice and in any units: %j %j",
  async (options, time) => {
    const [small, large] = await Promise.all(
      [2 ** -30, 2 ** 30].map(async (unit) => {
        const physics = porousMedium({
          exponent: 2,
          coefficient: 0.1 / unit,
          initial: 0,
          boundaries: { xmin: { flux: unit } },
          ...options,
        });
        const found = await run(line(40), physics, { end: 0.5, ...time });
        expect(found["u.total"] / unit).toBeCloseTo(0.5, 8);
        expect(found["u.min"]).toBeGreaterThanOrEqual(0);
        return found["u.max"] / unit;
      }),
    );
    expect(small).toBeCloseTo(large, 6);
  },
);

it("follows a sudden value at the boundary, as the error function does", async () => {
  const { values } = await run(
    line(200),
    nonlinearDiffusion({ beta: "u", initial: 0, boundaries: { xmin: { value: 1 } } }),
    { end: 0.01 },
  );
  for (const [node, erfc] of [
    [1, 0.9718],
    [20, 0.4795],
    [40, 0.1573],
  ])
    expect(values[node]).toBeCloseTo(erfc, 3);
});

it("follows a small spike on a large constant as it does one on zero", async () => {
  const [plain, raised] = await Promise.all(
    [0, 300].map((base) =>
      run(line(100), nonlinearDiffusion({ beta: "u", initial: `${base} + (abs(x - 0.5) < 0.005)` }), {
        end: 0.05,
      }),
    ),
  );
  expect((raised["u.max"] - 300) / plain["u.max"]).toBeCloseTo(1, 2);
});

it("refuses two fields of one name", async () => {
  const physics = [1, 2].map((exponent) => porousMedium({ exponent, initial: 1 }));
  await expect(createSimulation({ mesh: line(4), physics, time: { end: 1 } }, environment)).rejects.toThrow(
    /another physics has a field "u"/,
  );
});

it("prices by default as Black and Scholes do, and keeps the parity of put and call", async () => {
  const [call, put] = await Promise.all(
    ["call", "put"].map((payoff) =>
      run(line(640, -2, 2), optionPrice({ ...MARKET, payoff }), { end: 1 }, "price"),
    ),
  );
  expect(call.priceAtStrike).toBeCloseTo(3.25507, 2);
  expect(call.priceAtStrike - put.priceAtStrike).toBeCloseTo(25 * (Math.exp(-0.02) - Math.exp(-0.05)), 2);
});

it("smooths a bid's payoff enough by default, and says so if the user does not", async () => {
  const bid = (own) =>
    run(
      line(1280, -2, 2),
      optionPrice({ strike: 25, volatility: 0.3, interest: 0.011, risk: -0.2, ...own }),
      { end: 1 },
      "price",
    );
  expect(Math.abs((await bid()).priceAtStrike - 2.691)).toBeLessThan(0.01);
  await expect(bid({ smoothing: 1e-4 })).rejects.toThrow(
    /diffusivity is negative at \(-?0\.00.*Raise smoothing/,
  );
});

it.each([
  [
    grid({ min: [0, 0], max: [1, 1], cells: [4, 4] }),
    porousMedium({ exponent: 2, initial: 0 }),
    /1D Cartesian grid/,
  ],
  [line(4), nonlinearDiffusion({ beta: "v", initial: 0 }), /beta: unknown name "v"/],
  [
    line(4),
    nonlinearDiffusion({ beta: "u", initial: 0, boundaries: { left: { value: 0 } } }),
    /no boundary "left"/,
  ],
  [line(4), nonlinearDiffusion({ beta: "sqrt(u)", initial: -1 }), /u: .*not finite at/],
  [line(4, 10, 50), optionPrice(MARKET), /must hold 0/],
])("refuses bad input %#", (mesh, physics, message) =>
  expect(run(mesh, physics, { end: 1 })).rejects.toThrow(message),
);
