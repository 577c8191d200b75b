import { navierStokes } from "@isofront/navier-stokes";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { describe, expect, it } from "vitest";
import { ball, finish, start } from "./support.js";

const water = { density: 1000, viscosity: 1e-3 };
const air = { density: 1.2, viscosity: 1.8e-5 };
const flow = (more) => navierStokes({ inside: water, outside: air, ...more });
const slip = { xmin: "slip", xmax: "slip", ymin: "slip", ymax: "slip" };
const energy = (row) => row.kineticEnergy + row.potentialEnergy + row.surfaceEnergy;

/** The columns at the start and after each step. */
async function rowsOf(scene) {
  const { simulation } = await start(scene);
  const rows = [simulation.diagnostics()];
  while (!simulation.finished) {
    simulation.step();
    rows.push(simulation.diagnostics());
  }
  return rows;
}

/** The greatest kinetic energy in each of some equal parts of a run. */
function peaks(rows, count) {
  const size = Math.ceil(rows.length / count);
  return Array.from({ length: count }, (_, n) =>
    Math.max(...rows.slice(n * size, (n + 1) * size).map((row) => row.kineticEnergy)),
  );
}

describe("momentum by the volume fluxes", () => {
  it.each([[[24, 24]], [[12, 12, 12]]])("is conserved by a heavy drop on %j cells", async (cells) => {
    const axes = ["x", "y", "z"].slice(0, cells.length);
    const inside = { density: 1e6 };
    const velocity = axes.map((_, a) => `hypot(${axes.map((x) => `${x} - 0.5`)}) < 0.4 ? ${1 - 0.3 * a} : 0`);
    const physics = [flow({ inside, outside: { density: 1 }, velocity, tolerance: 1e-11 })];
    const shape = ball(
      axes.map(() => 0.5),
      0.25,
    );
    const rows = await rowsOf({ cells, mesh: { periodic: axes }, shape, physics, end: 0.6 });
    const [first, last] = [rows[0], rows.at(-1)];
    expect(Math.abs(last.meanVelocityX / first.meanVelocityX - 1)).toBeLessThan(2e-5);
    expect(Math.abs(last.kineticEnergy / first.kineticEnergy - 1)).toBeLessThan(1e-4);
    expect(Math.abs(last.volume / first.volume - 1)).toBeLessThan(1e-9);
  });

  it("carries just the density of the new fractions, about an axis too", async () => {
    const physics = [
      flow({ gravity: [0, -10], momentum: { type: "consistent", keepDensity: true }, tolerance: 1e-12 }),
    ];
    const scene = {
      cells: [12, 16],
      mesh: { axisymmetric: true },
      shape: "y - 0.4 - 0.2 * cos(3 * x)",
      physics,
    };
    const { simulation, fractions } = await finish({ ...scene, end: 0.2 });
    const density = fractions().map((c) => 1.2 + 998.8 * c);
    const carried = simulation.mesh.read(simulation.field("carriedDensityY"));
    for (let n = 12; n < density.length; n++)
      expect(carried[n]).toBeCloseTo((density[n] + density[n - 12]) / 2, 7);
  });

  const obstacle = { box: { min: [0.4, 0.1], max: [0.6, 0.2] } };
  const splash = (more) => ({
    cells: [20, 20],
    shape: ball([0.5, 0.5], 0.23),
    physics: [flow({ gravity: [0, -10], boundaries: { ymin: "outflow" }, tolerance: 1e-11, ...more })],
    end: 0.4,
  });

  // With both, the contact lines at the obstacle's corners part the two halves by up to a tenth of a cell.
  it.each([{ surfaceTension: 5 }, { obstacle }])("keeps a splash symmetric with %j", async (more) => {
    const { simulation, fractions } = await start(splash(more));
    while (simulation.time < 0.2) simulation.step();
    const c = fractions();
    expect(Math.max(...c.map((each, n) => Math.abs(each - c[n + 19 - 2 * (n % 20)])))).toBeLessThan(1e-6);
  });

  it("resumes a splash bit for bit through an outflow and past an obstacle", async () => {
    const scene = splash({ surfaceTension: 5, obstacle });
    const [first, second] = [await start(scene), await start(scene)];
    const { volume } = first.simulation.diagnostics();
    while (first.simulation.time < 0.2) first.simulation.step();
    second.simulation.restore(first.simulation.snapshot());
    for (const { simulation } of [first, second]) await simulation.run();
    const columns = first.simulation.diagnostics();
    expect(columns.inflowVolume).toBeLessThan(-0.05 * volume);
    expect(columns.volume - columns.inflowVolume).toBeCloseTo(volume, 9);
    expect(second.simulation.diagnostics()).toEqual(columns);
    expect(second.fractions()).toEqual(first.fractions());
  });

  it("leaves a flow at rest while another physics moves the front", async () => {
    const physics = [flow({}), prescribedMotion({ velocity: [1, 0] })];
    const { columns } = await finish({ cells: [16, 16], shape: ball([0.3, 0.5], 0.2), physics, end: 0.3 });
    expect(columns).toMatchObject({ centroidX: expect.closeTo(0.6, 2), maxSpeed: 0 });
  });
});

describe("gravity at the front", () => {
  it.each([0.41, 0.47, 0.5])(
    "leaves a pool %d deep at rest beside an outflow, with its true pressure",
    async (depth) => {
      const pressure = `10 * (y < ${depth} ? 1000 : 1.2) * (${depth} - y)`;
      const boundaries = { xmax: { type: "outflow", pressure } };
      const physics = [flow({ gravity: [0, -10], surfaceTension: 0.07, boundaries, tolerance: 1e-10 })];
      const { simulation, columns } = await finish({
        cells: [10, 10],
        shape: `y - ${depth}`,
        physics,
        end: 0.5,
      });
      expect(columns.maxSpeed).toBeLessThan(1e-7);
      const at = (y) => simulation.mesh.sample(simulation.field("pressure"), [0.25, y]);
      for (const y of [0.05, 0.45, 0.95])
        expect(at(y)).toBeCloseTo(10 * (y < depth ? 1000 : 1.2) * (depth - y), 3);
    },
  );

  it("lets a drop fall freely along a periodic axis", async () => {
    const physics = [flow({ gravity: [0, -1], boundaries: { xmin: "slip", xmax: "slip" } })];
    const scene = { cells: [16, 16], mesh: { periodic: ["y"] }, shape: ball([0.5, 0.6], 0.2), physics };
    expect((await finish({ ...scene, end: 0.5 })).columns.meanVelocityY).toBeCloseTo(-0.5, 5);
  });

  it("keeps the energy of a wave under a cell high, as the columns show", async () => {
    const physics = [flow({ gravity: [0, -9.81], surfaceTension: 0.072, boundaries: slip })];
    const rows = await rowsOf({ cells: [32, 32], shape: "y - 0.3 - 0.02 * cos(pi * x)", physics, end: 3 });
    const exact = (998.8 * 9.81 * 0.02 ** 2) / 4;
    expect(peaks(rows, 1)[0] / exact).toBeCloseTo(1, 1);
    for (const row of rows) expect(Math.abs(energy(row) - energy(rows[0])) / exact).toBeLessThan(0.03);
  });
});

describe("surface tension from the fractions", () => {
  it.each([22, 29])("feeds no energy to an inviscid drop on %d cells [long]", async (n) => {
    const physics = [
      flow({ inside: { density: 1 }, outside: { density: 1e-3 }, surfaceTension: 1, boundaries: slip }),
    ];
    const shape = "hypot(x, y) - 0.4 * (1 + 0.05 * cos(2 * atan2(y, x)))";
    const [first, ...later] = peaks(await rowsOf({ cells: [n, n], shape, physics, end: 3.3 }), 5);
    expect(Math.max(...later) / first).toBeLessThan(1.02);
  });

  it("lets a drop of water rest in 3D [long]", async () => {
    const physics = [flow({ surfaceTension: 0.072 })];
    const mesh = { max: [0.004, 0.004, 0.004] };
    const shape = ball([0.00203, 0.00198, 0.00207], 0.0013);
    const rows = await rowsOf({ cells: [22, 22, 22], mesh, shape, physics, end: 0.015 });
    const [first, second] = peaks(rows, 2);
    expect(second).toBeLessThan(first);
    expect(rows.at(-1).maxSpeed).toBeLessThan(0.01);
  });

  it("does not take the corner of a column for a small drop", async () => {
    const shape = { box: { min: [0, 0], max: [0.25, 0.5] } };
    const { simulation } = await start({
      cells: [40, 40],
      shape,
      physics: [flow({ surfaceTension: 0.072 })],
    });
    expect(simulation.warnings).toEqual([]);
  });

  it("grows a bubble calmly from an orifice three cells in radius", async () => {
    const ymin = { type: "inflow", shape: "x - 0.85e-3", velocity: [0, "x < 0.85e-3 ? 0.2 : 0"] };
    const physics = [
      flow({ inside: air, outside: water, surfaceTension: 0.072, boundaries: { ymin, ymax: "outflow" } }),
    ];
    const mesh = { max: [4e-3, 5e-3], axisymmetric: true };
    const rows = await rowsOf({ cells: [16, 20], mesh, shape: "1", physics, end: 0.02 });
    expect(Math.max(...rows.map((row) => row.maxSpeed))).toBeLessThan(1);
    expect(rows.at(-1).volume / (Math.PI * 0.85e-3 ** 2 * 0.2 * 0.02)).toBeCloseTo(1, 4);
  });

  it("brings no water back in after a splash at the open top", async () => {
    const velocity = [0, "hypot(x - 0.5, y - 0.7) < 0.27 ? 2 : 0"];
    const physics = [flow({ velocity, gravity: [0, -9.81], boundaries: { ymax: "outflow" } })];
    const rows = await rowsOf({ cells: [24, 24], shape: ball([0.5, 0.7], 0.2), physics, end: 0.55 });
    const least = Math.min(...rows.map(({ volume }) => volume));
    expect(least).toBeLessThan(0.9 * rows[0].volume);
    expect(rows.at(-1).volume).toBeCloseTo(least, 8);
    expect(rows.at(-1).volume - rows.at(-1).inflowVolume).toBeCloseTo(rows[0].volume, 6);
  });

  it.each([
    [0.01, true],
    [0.1, false],
  ])("with a sheet of half-width %d on 24 cells, warns of spray: %s", async (width, warns) => {
    const { simulation } = await start({
      cells: [24, 24],
      shape: `abs(y - 0.52) - ${width}*0.8`,
      physics: [flow({ gravity: [0, -9.81] })],
      end: 10,
    });
    for (let n = 0; n < 50; n++) simulation.step();
    expect(simulation.warnings.some(({ id }) => id === "unresolved spray")).toBe(warns);
  });

  it("warns of a drop in 3D that is too coarse to rest", async () => {
    const { simulation } = await start({
      cells: [12, 12, 12],
      shape: ball([0.5, 0.5, 0.5], 0.3),
      physics: [flow({ surfaceTension: 1 })],
    });
    expect(simulation.warnings.map(({ id }) => id)).toContain("coarse curvature");
  });

  it.each([
    [0.2, 1e-3, ["coarse drop"]],
    [0.2, 1, []],
    [0.35, 1e-3, []],
  ])("at a radius of %d and a viscosity of %d warns of %j", async (radius, viscosity, expected) => {
    const physics = [flow({ inside: { density: 1000, viscosity }, surfaceTension: 1 })];
    const { simulation } = await start({ cells: [30, 30], shape: ball([0.5, 0.5], radius), physics });
    expect(simulation.warnings.map(({ id }) => id)).toEqual(expected);
  });
});

describe("the options of the flow", () => {
  const rising = (more) => ({
    cells: [16, 32],
    mesh: { max: [0.5, 1] },
    shape: ball([0, 0.4], 0.25),
    physics: [
      flow({
        inside: { density: 10, viscosity: 1 },
        outside: { density: 1000, viscosity: 10 },
        surfaceTension: 24.5,
        gravity: [0, -1],
        boundaries: slip,
        ...more,
      }),
    ],
    end: 0.4,
  });

  it.each([
    { pressureJump: "ghost-fluid" },
    { pressureJump: "continuum-force" },
    { momentum: "non-conservative" },
    { momentum: "extended" },
    { momentum: { type: "consistent", scheme: "weno" } },
    { viscousStress: "sharp" },
    { viscousStress: "smoothed" },
    { viscousStep: "maximisation" },
  ])("honours %j", async (more) => {
    const [usual, other] = [await finish(rising({})), await finish(rising(more))];
    const change = Math.abs(other.columns.meanVelocityY / usual.columns.meanVelocityY - 1);
    expect(change).toBeGreaterThan(1e-6);
    expect(change).toBeLessThan(0.15);
    expect(other.drift).toBeLessThan(1e-4);
  });

  it.each([
    [{ viscousStress: "sharp" }, /since the viscous stress is sharp/],
    [{ momentum: "extended" }, /a momentum other than extended/],
  ])("refuses balanced-force with %j", async (more, message) => {
    await expect(start(rising({ pressureJump: "balanced-force", ...more }))).rejects.toThrow(message);
  });
});
