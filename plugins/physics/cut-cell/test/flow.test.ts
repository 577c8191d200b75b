import { amr } from "@isofront/amr";
import { cutCell } from "@isofront/cut-cell";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { scalarTransport } from "@isofront/scalar-transport";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it, onTestFinished } from "vitest";

const box = (cells, more = {}) => ({ min: [0, 0], max: [1, 1], cells, ...more });
const fluids = { inside: { density: 1, viscosity: 0.02 }, outside: { density: 4, viscosity: 0.05 } };
const bubble = { ...fluids, surfaceTension: 0.1, gravity: [0, -1] };
const round = "hypot(x - 0.5, y - 0.45) - 0.25";

const caseOf = (mesh, shape, flow, end = 1) => ({
  mesh,
  interface: shape && levelSet({ shape }),
  physics: [cutCell(flow)],
  time: { end },
});

async function start(description) {
  const simulation = await createSimulation(description, { backend: "wasm" });
  onTestFinished(() => simulation.dispose());
  return simulation;
}

function advance(simulation, steps = Infinity) {
  while (!simulation.finished && simulation.steps < steps) simulation.step();
  return simulation;
}

const read = (simulation, name) => simulation.mesh.read(simulation.field(name));

describe.each([
  ["on a grid", caseOf(grid(box([16, 16])), round, { ...bubble, boundaries: { ymax: "outflow" } })],
  ["on amr", caseOf(amr({ ...box([8, 32]), max: [1, 4], periodic: ["x"] }), round, bubble)],
])("cut-cell %s", (_, description) => {
  for (const { name, run } of physicsConformance({ case: description, steps: 5 })) it(name, run);
});

describe("cut-cell", () => {
  it.each(["sim3", "sim2"])(
    "keeps water still under air, with a hydrostatic pressure, by %s",
    async (method) => {
      const flow = {
        inside: { density: 1000, viscosity: 1e-3 },
        outside: { density: 1 },
        gravity: [0, -9.81],
        method,
      };
      const simulation = advance(await start(caseOf(grid(box([8, 16])), "y - 0.503", flow)), 100);
      expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-12);
      const at = (y) => simulation.mesh.sample(simulation.field("pressure"), [0.5, y]);
      expect(at(0.1) - at(0.9)).toBeCloseTo(9.81 * (403 + 0.397), 6);
    },
  );

  it("drives one fluid to a parabola", async () => {
    const flow = { outside: { density: 1, viscosity: 1 }, force: [8, 0] };
    const simulation = advance(
      await start(caseOf(grid(box([4, 9], { periodic: ["x"] })), undefined, flow, 1.5)),
    );
    // The middle cell holds its mean.
    expect(simulation.diagnostics().maxSpeed).toBeCloseTo(1 - 1 / 243, 5);
  });

  it("holds a sheared pair of layers exactly, wherever the front cuts the cells", async () => {
    const velocity = "y < 0.43 ? 10 * y : 4.3 + 4 * (y - 0.43)";
    const flow = {
      ...fluids,
      velocity: [velocity, 0],
      boundaries: { ymax: { type: "wall", velocity: [6.58, 0] } },
    };
    const simulation = await start(caseOf(grid(box([6, 14], { periodic: ["x"] })), "y - 0.43", flow));
    const before = read(simulation, "velocityX");
    const after = read(advance(simulation, 50), "velocityX");
    // The cut cells show the fluid at their centres.
    after.forEach((value, n) => Math.floor(n / 6) === 6 || expect(value).toBeCloseTo(before[n], 10));
    expect(simulation.diagnostics().maxY).toBeCloseTo(0.43, 12);
  });

  it("carries a heavy drop through periodic sides without stirring it", async () => {
    const flow = {
      inside: { density: 100, viscosity: 0.1 },
      outside: fluids.inside,
      velocity: [1, 0.5],
      soundSpeed: 4,
    };
    const simulation = await start(caseOf(grid(box([20, 20], { periodic: ["x", "y"] })), round, flow, 0.4));
    const { volume } = simulation.diagnostics();
    advance(simulation);
    for (const u of read(simulation, "velocityX")) expect(u).toBeCloseTo(1, 10);
    expect(simulation.diagnostics().volume / volume).toBeCloseTo(1, 1.9);
    expect(simulation.mesh.sample(simulation.field("distance"), [0.15, 0.65])).toBeCloseTo(0, 2);
  });

  it("gives the same rise in other units, between slip walls, and without ringing [long]", async () => {
    const rise = async (length, mass) => {
      const scaled = ({ density, viscosity }) => ({
        density: (density * mass) / length ** 3,
        viscosity: (viscosity * mass) / length,
      });
      const flow = {
        inside: scaled(fluids.inside),
        outside: scaled(fluids.outside),
        surfaceTension: 0.1 * mass,
        gravity: [0, -length],
      };
      const shape = { circle: { center: [0.5 * length, 0.45 * length], radius: 0.25 * length } };
      const mesh = grid({ ...box([20, 20]), max: [length, length] });
      const simulation = await start(
        caseOf(mesh, shape, { ...flow, boundaries: { xmin: "slip", xmax: "slip" } }),
      );
      return [40, 80, 120, 160, 200].map(
        (steps) => advance(simulation, steps).diagnostics().meanVelocityY / length,
      );
    };
    const [plain, tiny] = [await rise(1, 1), await rise(2 ** -14, 2 ** -30)];
    plain.forEach((speed, n) => expect(tiny[n] / speed).toBeCloseTo(1, 5));
    const gains = plain.map((speed, n) => speed - (plain[n - 1] ?? 0));
    expect(gains).toEqual(gains.toSorted((a, b) => b - a));
    expect(gains.at(-1)).toBeGreaterThan(0);
  });

  it("takes the divergence out of its first velocity, and lets in what an inflow brings", async () => {
    const inflow = { type: "inflow", velocity: [1, 0], shape: "abs(y - 0.5) - 0.25" };
    const flow = {
      ...fluids,
      surfaceTension: 0.1,
      boundaries: { xmin: inflow, xmax: "outflow", ymin: "slip", ymax: "slip" },
    };
    const simulation = await start(caseOf(grid(box([16, 16])), "1", flow, 0.3));
    expect(simulation.mesh.sample(simulation.field("velocityX"), [0.6, 0.3])).toBeCloseTo(1, 3);
    expect(advance(simulation).diagnostics().volume / 0.15).toBeCloseTo(1, 0.8);
  });

  it("keeps the mass of one fluid across the levels of amr", async () => {
    const mesh = amr({
      ...box([16, 16], { periodic: ["x"] }),
      refine: { where: "hypot(x - 0.3, y - 0.3) < 0.1" },
    });
    const flow = {
      outside: fluids.outside,
      boundaries: { ymax: { type: "wall", velocity: ["1 + sin(2 * pi * x)", 0] } },
    };
    const simulation = advance(await start(caseOf(mesh, undefined, flow)), 40);
    expect(Math.max(...read(simulation, "compression"))).toBeGreaterThan(1e-4);
    expect(Math.abs(simulation.mesh.integrate(simulation.field("compression")))).toBeLessThan(1e-15);
  });

  it.each([0.6, 1, 1.4])(
    "lets no sound grow in a film of air %f cells to each side [long]",
    async (width) => {
      const flow = {
        inside: { density: 1 },
        outside: { density: 1000 },
        soundSpeed: 1,
        velocity: [0, "1e-6 * sin(6 * pi * x)"],
      };
      const shape = `abs(y - 0.52 - 0.1 * sin(2 * pi * x)) - ${width / 12}`;
      const simulation = advance(
        await start(caseOf(grid(box([12, 12], { periodic: ["x", "y"] })), shape, flow, 100)),
        300,
      );
      expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-5);
    },
  );

  it.each([0, 0.05, 0.2])(
    "lets no sound grow on a diagonal front, %f cells from the corners [long]",
    async (offset) => {
      const flow = {
        inside: { density: 1 },
        outside: { density: 100 },
        soundSpeed: 1,
        pressure: "1e-6 * sin(997 * x * y)",
      };
      const shape = `sin(2 * pi * (x + y - ${offset / 12})) / (2 * pi * sqrt(2))`;
      const description = caseOf(grid(box([12, 12], { periodic: ["x", "y"] })), shape, flow, 100);
      expect(advance(await start(description), 200).diagnostics().maxSpeed).toBeLessThan(1e-6);
    },
  );

  it("goes on when the inside vanishes", async () => {
    const description = caseOf(grid(box([12, 12])), round, { ...fluids, soundSpeed: 5 }, 0.35);
    description.physics.push(prescribedMotion({ normalSpeed: -1 }));
    expect(advance(await start(description)).diagnostics()).toMatchObject({ volume: 0, maxSpeed: 0 });
  });

  it("stops with a cure when the fluid is squeezed, or the smearing is wider than the band", async () => {
    const closed = {
      outside: fluids.outside,
      soundSpeed: 2,
      boundaries: { xmin: { type: "inflow", velocity: [1, 0] } },
    };
    const squeezed = await start(caseOf(grid(box([8, 8])), undefined, closed));
    expect(() => advance(squeezed)).toThrow(/density: .* at \(.*Raise soundSpeed/);
    const wide = await start(
      caseOf(grid(box([8, 32], { max: [1, 4] })), "y - 2", {
        ...fluids,
        method: "diffuse",
        smearing: { width: 9 },
      }),
    );
    expect(() => advance(wide)).toThrow("band of 13 cells");
  });

  it.each([
    [grid({ min: [0, 0, 0], max: [1, 1, 1], cells: [4, 4, 4] }), fluids, "needs a 2D mesh"],
    [grid(box([3, 16])), fluids, "at least 4 cells"],
    [grid(box([8, 8])), { outside: fluids.outside }, "inside: missing"],
    [grid(box([8, 8])), { ...fluids, smearing: {} }, "smears nothing"],
    [grid(box([8, 8])), { ...fluids, velocity: ["sqrt(-x)", 0] }, "velocity: it is not finite"],
    [grid(box([8, 8])), { ...fluids, pressure: "1 / (x - x)" }, "pressure: it is not finite"],
  ])("refuses at set-up what it cannot serve (%#)", async (mesh, flow, message) => {
    await expect(start(caseOf(mesh, round, flow))).rejects.toThrow(message);
  });

  it("refuses a scalar, which it would neither carry nor feel", async () => {
    const description = caseOf(grid(box([8, 8])), round, fluids);
    const physics = [...description.physics, scalarTransport({ outside: { initial: "x" } })];
    await expect(start({ ...description, physics })).rejects.toThrow("carries no scalar");
  });
});
