import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { AIR, caseOf, finished, flow, WATER } from "./support.js";

const REAL = { inside: WATER, outside: AIR, surfaceTension: 0.072 };
const QUIET = { onWarning() {} };

/** The diagnostics at the start and after each step. */
async function rowsOf(settings) {
  const simulation = await flow({ environment: QUIET, ...settings });
  const rows = [simulation.diagnostics()];
  await simulation.run({ onProgress: () => rows.push(simulation.diagnostics()) });
  return rows;
}
const energyOf = ({ kineticEnergy, potentialEnergy, surfaceEnergy }) =>
  kineticEnergy + potentialEnergy + surfaceEnergy;
const greatest = (rows, name) => Math.max(...rows.map((row) => row[name]));

const TANK = { cells: [32, 20], mesh: { max: [0.4, 0.25] }, gravity: [0, -9.81], time: { end: 6 } };
const WAVE = "y - 0.12 - 0.01*cos(pi*x/0.4)";

it.each([
  ["level-set", { ...REAL, shape: WAVE }],
  ["conservative-level-set", { ...REAL, shape: WAVE, type: "conservative-level-set" }],
  ["front-tracking", { ...REAL, shape: WAVE, type: "front-tracking" }],
  ["air as the inside", { ...REAL, inside: AIR, outside: WATER, shape: `-(${WAVE})` }],
  [
    "a second liquid on top",
    {
      ...REAL,
      shape: "y - 0.05",
      front: { regions: { upper: WAVE } },
      fluids: { upper: { ...WATER, density: 800 } },
    },
  ],
])("lets a wave lose a little energy and gain none: %s", async (_, settings) => {
  const rows = await rowsOf({ ...TANK, ...settings });
  const during = (from, to) =>
    greatest(
      rows.filter(({ time }) => time > from && time < to),
      "kineticEnergy",
    );
  expect(during(5, 6) / during(0, 1)).toBeLessThan(1);
  expect(during(5, 6) / during(0, 1)).toBeGreaterThan(0.7);
});

it("has columns of energy that add up to that of the wave", async () => {
  const rows = await rowsOf({ ...TANK, ...REAL, shape: WAVE, time: { end: 0.8 } });
  const ofWave =
    (((WATER.density - AIR.density) * 9.81 + 0.072 * (Math.PI / 0.4) ** 2) * 0.01 ** 2 * 0.4) / 4;
  expect(greatest(rows, "kineticEnergy") / ofWave).toBeCloseTo(1, 1);
  expect(Math.max(...rows.map((row) => Math.abs(energyOf(row) - energyOf(rows[0])))) / ofWave).toBeLessThan(
    0.1,
  );
  expect(rows[0].surfaceEnergy).toBeCloseTo(0.072 * rows[0].surface, 12);
});

it("keeps the wiggles of a coarse tracked drop from growing [long]", async () => {
  const rows = await rowsOf({
    type: "front-tracking",
    cells: [16, 16],
    mesh: { max: [0.25, 0.25] },
    shape: "hypot(x, y) - 0.1*(1 + 0.05*cos(2*atan2(y, x)))",
    inside: { density: 1 },
    outside: { density: 1e-3 },
    surfaceTension: 1,
    boundaries: { xmin: "slip", xmax: "slip", ymin: "slip", ymax: "slip" },
    time: { end: 1.5 },
  });
  const [early, late] = [rows.slice(0, 100), rows.slice(-100)].map((part) => greatest(part, "kineticEnergy"));
  expect(late / early).toBeLessThan(0.6);
});

it("gives the same wave in 3D as in 2D", async () => {
  const settings = { ...TANK, ...REAL, shape: WAVE, boundaries: {}, time: { end: 0.3, step: 0.01 } };
  const flat = (await finished(settings)).diagnostics();
  const mesh = { max: [0.4, 0.25, 0.05], periodic: ["z"] };
  const deep = (
    await finished({ ...settings, cells: [32, 20, 4], mesh, gravity: [0, -9.81, 0] })
  ).diagnostics();
  expect(deep.kineticEnergy / 0.05 / flat.kineticEnergy).toBeCloseTo(1, 3);
});

describe.each(["ghost-fluid", "continuum-force"])("with the %s jump", (pressureJump) => {
  it("surface tension gives no momentum to a lopsided drop across a periodic end", async () => {
    const drift = async (cancelNetTension) => {
      const simulation = await finished({
        cells: [24, 24],
        mesh: { periodic: ["x", "y"] },
        shape: "hypot(sin(pi*(x - 0.03))/pi, y - 0.51) - 0.17 - 0.1*sin(2*pi*x)*(y - 0.4)",
        inside: { density: 1, viscosity: 0.01 },
        outside: { density: 1, viscosity: 0.01 },
        surfaceTension: 1,
        pressureJump,
        cancelNetTension,
        time: { end: 1e-4 },
      });
      const mean = (name) =>
        simulation.mesh.readAtCells(simulation.field(name)).reduce((sum, u) => sum + u) / 24 ** 2;
      return Math.hypot(mean("velocityX"), mean("velocityY"));
    };
    expect(await drift(true)).toBeLessThan(1e-3 * (await drift(false)));
  });
});

describe("an inlet whose edge lies within a face", () => {
  const inlet = (radial, { cells, mesh }, profile = "1") => ({
    ...REAL,
    cells,
    mesh,
    shape: 1,
    boundaries: {
      ymin: {
        type: "inflow",
        shape: `${radial} - 0.31`,
        velocity: cells.map((_, a) => (a === 1 ? `${radial} < 0.31 ? ${profile} : 0` : 0)),
      },
      ymax: "outflow",
    },
    time: { end: 0.25 },
  });
  it.each([
    ["a slot", inlet("abs(x - 0.5)", { cells: [16, 16], mesh: {} }), 0.62],
    [
      "a pipe",
      inlet("x", { cells: [16, 16], mesh: { axisymmetric: true } }, "1 - (x/0.31)^2"),
      (Math.PI * 0.31 ** 2) / 2,
    ],
    [
      "a hole in 3D",
      inlet("hypot(x - 0.5, z - 0.5)", { cells: [10, 10, 10], mesh: {} }),
      Math.PI * 0.31 ** 2,
    ],
  ])("brings its exact flow rate: %s", async (_, settings, rate) => {
    const { volume, inflowVolume } = (await rowsOf(settings)).at(-1);
    expect(Math.abs(inflowVolume / (0.25 * rate) - 1)).toBeLessThan(3e-4);
    expect(Math.abs(volume / inflowVolume - 1)).toBeLessThan(1e-3);
  });
});

it.each([
  ["inside", "high", 1, "level-set"],
  ["outside", "low", -1, "level-set"],
  ["inside", "high", 1, "conservative-level-set"],
])(
  "lets a bubble that is the %s out through the %s side at the stream's speed",
  async (bubble, _, sign, type) => {
    const [upstream, downstream] = sign > 0 ? ["xmin", "xmax"] : ["xmax", "xmin"];
    const rows = await rowsOf({
      ...REAL,
      ...(bubble === "inside" && { inside: AIR, outside: WATER }),
      type,
      cells: [32, 28],
      mesh: { max: [3.2e-3, 2.8e-3] },
      shape: `${sign} * (hypot(x - 1.6e-3, y - 1.4e-3) - 0.8e-3)`,
      velocity: [0.1 * sign, 0],
      boundaries: {
        [upstream]: { type: "inflow", velocity: [0.1 * sign, 0] },
        [downstream]: "outflow",
        ymin: "slip",
        ymax: "slip",
      },
      time: { end: 0.026 },
    });
    expect(greatest(rows, "rmsSpeed")).toBeLessThan(0.101);
    expect(greatest(rows, "maxSpeed")).toBeLessThan(0.15);
    expect(rows.at(-1).surface).toBe(0);
  },
);

it.each(["level-set", "conservative-level-set"])(
  "brings no water back in after a splash at the open top: %s",
  async (type) => {
    const rows = await rowsOf({
      ...REAL,
      type,
      cells: [24, 24],
      shape: "hypot(x - 0.5, y - 0.7) - 0.2",
      velocity: [0, "hypot(x - 0.5, y - 0.7) < 0.27 ? 2 : 0"],
      gravity: [0, -9.81],
      boundaries: { ymax: "outflow" },
      time: { end: 0.55 },
    });
    const least = -greatest(
      rows.map(({ volume }) => ({ less: -volume })),
      "less",
    );
    expect(least).toBeLessThan(0.9 * rows[0].volume);
    expect(rows.at(-1).volume - least).toBeLessThan(0.08 * rows[0].volume);
  },
);

it.each([
  [{}, []],
  [{ type: "dg-level-set" }, [/^with this interface, .* may gain energy/]],
  [{ momentum: "consistent" }, [/^with this momentum/]],
  [{ momentum: "consistent", inside: { density: 1000, viscosity: 10 } }, []],
])("warns at set-up of a choice that may feed waves: %j", async (changes, expected) => {
  const { warnings } = await flow({ ...TANK, ...REAL, shape: WAVE, environment: QUIET, ...changes });
  expect(warnings.map(({ message }) => message)).toEqual(expected.map((text) => expect.stringMatching(text)));
});

const SPLASH = {
  ...REAL,
  cells: [20, 16],
  shape: "min(y - 0.3, hypot(x - 0.4, y - 0.6) - 0.17)",
  gravity: [1, -9.81],
  time: { end: 1 },
};
describe.each([
  ["an open, periodic pool", { mesh: { periodic: ["x"] }, boundaries: { ymax: "outflow" } }],
  ["a tracked front and an obstacle", { type: "front-tracking", obstacle: "hypot(x - 0.8, y - 0.3) - 0.1" }],
  [
    "an axisymmetric profile",
    { type: "conservative-level-set", mesh: { axisymmetric: true }, gravity: [0, -9.81] },
  ],
])("conformance of water and air with %s", (_, changes) => {
  for (const { name, run } of physicsConformance(caseOf({ ...SPLASH, ...changes }))) it(name, run);
});

it.each([
  ["hypot(x, y - 3e-3) - 0.75e-3", 1e-3, ["slow bubble"]],
  ["hypot(x, y - 3e-3) - 0.75e-3", 0.1, []],
  ["3e-3 - y", 1e-3, []],
])(
  "warns only of a bubble whose layer of shear is under a cell: %s, viscosity %d",
  async (shape, viscosity, ids) => {
    const { warnings } = await flow({
      cells: [24, 72],
      mesh: { max: [2e-3, 6e-3], axisymmetric: true },
      shape,
      inside: AIR,
      outside: { ...WATER, viscosity },
      surfaceTension: 0.072,
      gravity: [0, -9.81],
      time: { end: 0 },
      environment: { onWarning() {} },
    });
    expect(warnings.map(({ id }) => id)).toEqual(ids);
  },
);
