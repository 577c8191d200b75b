import { prescribedMotion } from "@isofront/prescribed-motion";
import { scalarTransport } from "@isofront/scalar-transport";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";
import { AIR, caseOf, finished, flow, sample, WATER } from "./support.js";

const circle = (x, y, radius) => ({ circle: { center: [x, y], radius } });
const box = (min, max) => ({ box: { min, max } });
const syrup = { density: 1, viscosity: 1 };
const last = async (settings) => (await finished(settings)).diagnostics();

describe("a fixed solid", () => {
  const channel = (n, wall, more = {}) => ({
    cells: [8, n],
    mesh: { periodic: ["x"] },
    solids: { floor: { shape: "y - 0.137", ...wall } },
    outside: syrup,
    time: { end: 3 },
    ...more,
  });

  it("bears half of the force on a channel, at second order", async () => {
    const errors = [];
    for (const n of [12, 48])
      errors.push(Math.abs((await last(channel(n, {}, { force: [1, 0] })))["floor.forceX"] - 0.863 / 2));
    expect(errors[1]).toBeLessThan(Math.min(errors[0] / 4, 5e-3));
  });

  it.each([0, 0.2])("drags the fluid as a belt with a slip length of %d", async (slipLength) => {
    const belt = await finished(channel(16, { surfaceVelocity: [1, 0], slipLength }));
    expect(sample(belt, "velocityX", [0.5, 0.5])).toBeCloseTo(0.5 / (0.863 + slipLength), 4);
    expect(belt.diagnostics()["floor.forceX"]).toBeCloseTo(-1 / (0.863 + slipLength), 4);
  });

  it("lets a round surface slip, and warns of a slip length near its radius", async () => {
    const rotor = (slipLength) => ({
      cells: [40, 40],
      mesh: { max: [1.2, 1.2] },
      solids: {
        rotor: { shape: circle(0.6, 0.6, 0.25), surfaceVelocity: ["0.6 - y", "x - 0.6"], slipLength },
        casing: { shape: "0.5 - hypot(x - 0.6, y - 0.6)" },
      },
      outside: syrup,
      time: { end: 0.1 },
      environment: { onWarning() {} },
    });
    const [short, long] = [await finished(rotor(0.02)), await flow(rotor(0.2))];
    // u = B (1/r − 4r) slips by λ r ∂(u/r)/∂r on the inner circle, and the torque is −4πμB.
    expect(short.diagnostics()["rotor.torqueZ"]).toBeCloseTo(-Math.PI / (3 + 32 * 0.02), 1.7);
    expect([short, long].map(({ warnings }) => warnings.length)).toEqual([0, 1]);
  });

  it("gives probes on it the pressure of the fluid", async () => {
    const tank = await finished({
      cells: [20, 20],
      shape: "y - 0.5",
      inside: WATER,
      outside: AIR,
      gravity: [0, -9.81],
      obstacle: box([0.4, -1], [0.61, 0.25]),
      time: { end: 0.02 },
    });
    const [away, ...beside] = [0.2, 0.395, 0.4, 0.61].map((x) => sample(tank, "pressure", [x, 0.1]));
    expect(beside).toEqual(beside.map(() => expect.closeTo(away, 5)));
  });

  it("leaves an inviscid swirl no energy to gain", async () => {
    const swirl = await flow({
      cells: [24, 24],
      obstacle: "0.43 - hypot(x - 0.51, y - 0.5)",
      outside: { density: 1 },
      velocity: ["0.5 - y", "x - 0.51"],
      time: { end: 10 },
    });
    const first = swirl.diagnostics().kineticEnergy;
    await swirl.run();
    expect(swirl.diagnostics().kineticEnergy / first).toSatisfy((share) => share > 0.85 && share < 1);
  });
});

describe("a moving solid", () => {
  it("moves by the t in an obstacle as by the same velocity", async () => {
    const shared = {
      cells: [24, 24],
      outside: { density: 1, viscosity: 0.01 },
      time: { end: 0.1, step: 0.002 },
    };
    const fitted = await last({ ...shared, obstacle: "hypot(x - 0.3 - t, y - 0.5) - 0.15" });
    const given = await last({
      ...shared,
      solids: { obstacle: { shape: "hypot(x - 0.3, y - 0.5) - 0.15", velocity: [1, 0] } },
    });
    expect(fitted["obstacle.centerX"]).toBeCloseTo(0.4, 3);
    expect(fitted["obstacle.forceX"] / given["obstacle.forceX"]).toBeCloseTo(1, 2);
  });

  it("keeps a scalar within its bounds, and its total nearly", async () => {
    const stirred = await flow({
      cells: [32, 32],
      solids: { blade: { shape: box([0.25, 0.44], [0.75, 0.56]), angularVelocity: 2 } },
      outside: { density: 1, viscosity: 0.01 },
      others: [scalarTransport({ name: "dye", outside: { diffusivity: 1e-6, initial: "x < 0.4 ? 1 : 0" } })],
      time: { end: 1 },
    });
    const first = stirred.diagnostics()["dye.total"];
    await stirred.run();
    const row = stirred.diagnostics();
    expect([row["dye.min"], 1 - row["dye.max"]]).toSatisfy((gaps) => Math.min(...gaps) > -1e-3);
    expect(Math.abs(row["dye.total"] / first - 1)).toBeLessThan(0.01);
  });
});

describe("a free body", () => {
  it("rests in a fluid of its own density", async () => {
    const row = await last({
      cells: [24, 24],
      solids: { egg: { shape: "hypot(x - 0.43, 1.4*(y - 0.52) + 0.3*x - 0.1) - 0.22", density: 1000 } },
      outside: WATER,
      gravity: [0, -9.81],
      time: { end: 0.5 },
    });
    expect(Math.hypot(row["egg.velocityX"], row["egg.velocityY"])).toBeLessThan(1e-6);
  });

  it("shares its momentum with the fluid", async () => {
    const row = await last({
      cells: [24, 24],
      mesh: { periodic: ["x", "y"] },
      solids: { puck: { shape: circle(0.95, 0.5, 0.2), density: 10, velocity: [1, 0.5] } },
      outside: syrup,
      time: { end: 1 },
    });
    // The fluid starts with the potential flow that the body's first velocity demands, whose momentum is Rayleigh's for an array.
    const area = 0.04 * Math.PI;
    const momentum = 10 * area + (area * (1 - area)) / (1 + area);
    expect(row["puck.velocityX"] / (momentum / (9 * area + 1))).toBeCloseTo(1, 1.5);
    expect(row["puck.velocityY"] / row["puck.velocityX"]).toBeCloseTo(0.5, 2);
  });

  it("swings about a hinge with the period of a pendulum", async () => {
    const solids = {
      bob: { shape: circle(0.55, 0.3, 0.12), density: 1e4, center: [0.5, 0.9], locked: ["x", "y"] },
    };
    const length = Math.hypot(0.05, 0.6);
    const half = Math.PI * Math.sqrt((length ** 2 + 0.12 ** 2 / 2) / (9.81 * length));
    const row = await last({
      cells: [24, 24],
      solids,
      outside: { density: 1 },
      gravity: [0, -9.81],
      time: { end: half / 2, maxStep: 0.01 },
    });
    expect(row["bob.angleZ"]).toBeCloseTo(-Math.atan(0.05 / 0.6), 2);
  });

  it("keeps its angular momentum as it tumbles in 3D", async () => {
    const solids = {
      brick: {
        shape: box([0.25, 0.3125, 0.375], [0.75, 0.6875, 0.625]),
        density: 1e6,
        angularVelocity: [0.3, 2, 0.3],
      },
    };
    const row = await last({
      cells: [16, 16, 16],
      solids,
      outside: { density: 1 },
      time: { end: 0.6, maxStep: 0.02 },
    });
    // Kinetic energy is ω·L/2, and L stays as it was.
    const momentum = [
      (0.375 ** 2 + 0.25 ** 2) * 0.3,
      (0.5 ** 2 + 0.25 ** 2) * 2,
      (0.5 ** 2 + 0.375 ** 2) * 0.3,
    ];
    const energy = (spin) => spin.reduce((total, part, a) => total + part * momentum[a], 0);
    const spin = ["X", "Y", "Z"].map((axis) => row[`brick.angularVelocity${axis}`]);
    expect(Math.hypot(spin[0] - 0.3, spin[2] - 0.3)).toBeGreaterThan(0.1);
    expect(energy(spin) / energy([0.3, 2, 0.3])).toBeCloseTo(1, 2);
  });

  it("leaves the floor if it is light, and comes to rest under a curved lid", async () => {
    const warnings = [];
    const solids = {
      cork: { shape: circle(0.5, 0.15, 0.15), density: 1 },
      lid: { shape: "0.8 - y - (x - 0.5)^2" },
    };
    const environment = { onWarning: (warning) => warnings.push(warning) };
    const row = await last({
      cells: [32, 32],
      solids,
      outside: { density: 1000, viscosity: 20 },
      gravity: [0, -9.81],
      time: { end: 4 },
      environment,
    });
    expect(warnings).toHaveLength(1);
    expect(0.65 - row["cork.centerY"]).toSatisfy((gap) => gap > 1 / 32 && gap < 2 / 32);
    expect(Math.abs(row["cork.centerX"] - 0.5)).toBeLessThan(0.01);
    expect(row.maxSpeed).toBeLessThan(0.02);
  });
});

it.each([
  ["front-tracking", ["unwetted obstacle"]],
  ["level-set", []],
])("says whether %s knows of an obstacle", async (type, ids) => {
  const fluids = { inside: syrup, outside: syrup, environment: { onWarning() {} } };
  const { warnings } = await flow({
    cells: [16, 16],
    type,
    shape: "y - 0.6",
    obstacle: "y - 0.3*x - 0.1",
    ...fluids,
    time: { end: 0 },
  });
  expect(warnings.map(({ id }) => id)).toEqual(ids);
});

const inflow = { xmin: { type: "inflow", velocity: [1, 0] }, xmax: "outflow" };

it.each([
  [
    { solids: { plate: { shape: box([0.495, 0.2], [0.505, 0.8]) } } },
    /solids.plate.shape: the part at .* is thinner than a cell/,
  ],
  [
    {
      solids: {
        fin: { shape: "min(hypot(x - 0.2, y - 0.2) - 0.15, max(abs(x - y) - 0.005, abs(x - 0.5) - 0.3))" },
      },
    },
    /solids.fin.shape: .* thinner/,
  ],
  [
    { solids: { a: { shape: circle(0.4, 0.5, 0.2) }, b: { shape: circle(0.6, 0.5, 0.2), density: 2 } } },
    'solids.a.shape: it overlaps "b"',
  ],
  [
    { solids: { gate: { shape: "abs(x - 0.5) - 0.1" } }, boundaries: inflow },
    'boundaries.xmin: the solid "gate" seals it off',
  ],
  [
    { solids: { plug: { shape: "x - 0.2" } }, boundaries: inflow },
    'boundaries.xmin: the solid "plug" covers all of it',
  ],
  [{ solids: { piston: { shape: "x - 0.2", velocity: [1, 0] } } }, "changes the volume of a closed domain"],
  [{ solids: { ball: { shape: circle(0.5, 0.95, 0.2), density: 2 } } }, "reaches through ymax"],
  [
    { solids: { ball: { shape: circle(0.5, 0.5, 0.2), velocity: ["y", 0] } } },
    "solids.ball.velocity: expected formulas of t alone",
  ],
  [
    { solids: { ball: { shape: circle(0.5, 0.5, 0.2), velocity: ["t", 0], density: 2 } } },
    "list x under locked",
  ],
  [{ solids: { belt: { shape: "y - 0.2", surfaceVelocity: [0, 1] } } }, "none through it"],
  [{ obstacle: "hypot(x - 0.5, y - 0.5) - 0.2 - t" }, "does not move it as a rigid body"],
  [
    { solids: { ball: { shape: circle(0.5, 0.5, 0.2) } }, others: [prescribedMotion({ normalSpeed: 1 })] },
    "physics[1]: prescribed-motion cannot work with solids",
  ],
])("refuses %j", async (change, message) => {
  await expect(finished({ cells: [32, 32], outside: syrup, time: { end: 0.1 }, ...change })).rejects.toThrow(
    message,
  );
});

describe("conformance among solids", () => {
  const settings = caseOf({
    cells: [32, 24],
    shape: "y - 0.5",
    inside: { density: 100, viscosity: 0.1 },
    outside: { density: 1, viscosity: 0.01 },
    surfaceTension: 0.5,
    gravity: [0, -9.81],
    solids: {
      float: { shape: box([0.5, 0.42], [0.75, 0.6]), density: 60 },
      paddle: { shape: circle(0.2, 0.3, 0.1), velocity: ["0.1*sin(9*t)", 0] },
    },
    time: { end: 1 },
  });
  for (const { name, run } of physicsConformance(settings)) it(name, run);
});
