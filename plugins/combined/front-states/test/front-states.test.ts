import { FRONT_FLOW, SUBDOMAIN } from "@isofront/front-states";
import { FRONT_POINTS } from "@isofront/front-tracking";
import { solveRiemann } from "@isofront/gas-dynamics";
import { createSimulation } from "@isofront/kernel";
import { physicsConformance } from "@isofront/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { AIR, caseOf, HELIUM, largest, OPEN, plugins, read, run, start } from "./support.js";

const water = (pressure) => ({ gamma: 4.4, stiffness: 6e8, density: 1000, pressure });
const air = (pressure) => ({ gamma: 1.4, density: 1, pressure });
const atRest = (fluid) => ({ stiffness: 0, velocity: 0, ...fluid });

describe.each([
  ["water bursts into air", water(1e9), air(1e5), 1.5e-4],
  ["air strikes water", air(1e9), water(1e5), 1e-5],
])("%s in SI units", (_, high, low, end) => {
  const exact = solveRiemann(atRest(high), atRest(low));
  it.each([{}, { corrector: "moc" }, { corrector: "cheap-moc" }, { profile: "limited" }])(
    "with %o, either way round",
    async (options) => {
      const physics = {
        inside: high,
        outside: low,
        boundaries: OPEN,
        coupling: { type: "front-states", ...options },
      };
      const [right, left] = [
        await run([200], "x - 0.5", physics, { end }),
        await run([200], "0.5 - x", physics, { end }),
      ];
      expect(Math.abs(right.diagnostics().maxX - 0.5 - exact.velocity * end)).toBeLessThan(0.25 / 200);
      expect(right.get(FRONT_FLOW).statesOn("outside")[0].velocity[0] / exact.velocity).toBeCloseTo(1, 1);
      const mirrored = read(left, "pressure").reverse();
      expect(largest(read(right, "pressure").map((p, n) => p - mirrored[n]))).toBeLessThan(1e-7 * 1e9);
    },
  );
});

it("passes a sound wave through the front with the share that the impedances give", async () => {
  const pulse = "1e-3 * exp(-((x - 0.25) / 0.05)^2)";
  const inside = {
    gamma: 1.4,
    density: `1 + ${pulse} / 1.4`,
    velocity: [`${pulse} / sqrt(1.4)`],
    pressure: `1 + ${pulse}`,
  };
  const errors = [];
  for (const cells of [200, 400, 800]) {
    const simulation = await run(
      [cells],
      "x - 0.5003",
      { inside, outside: { ...AIR, density: 4 } },
      { end: 0.45 },
    );
    errors.push(Math.abs((Math.max(...read(simulation, "pressure")) - 1) / (1e-3 * (4 / 3)) - 1));
  }
  expect(errors[2]).toBeLessThan(0.02);
  expect(errors[0] / errors[2]).toBeGreaterThan(3);
});

it.each([
  [2, 24, 0.5],
  [3, 12, 0.15],
])("carries a ball across periodic sides in %iD, and disturbs nothing [long]", async (dimension, n, end) => {
  const each = (value) => Array(dimension).fill(value);
  const velocity = [1, -0.7, 0.4].slice(0, dimension);
  const simulation = await start(
    each(n),
    { sphere: { center: each(0.62), radius: 0.3 } },
    { inside: { ...HELIUM, density: 20, velocity }, outside: { ...AIR, velocity } },
    { end, mesh: { periodic: ["x", "y", "z"].slice(0, dimension) } },
  );
  const before = simulation.diagnostics();
  await simulation.run();
  expect(largest(read(simulation, "pressure").map((p) => p - 1))).toBeLessThan(1e-10);
  expect(largest(read(simulation, "density").map((rho) => rho - (rho > 10 ? 20 : 1)))).toBeLessThan(1e-10);
  expect(simulation.diagnostics().volume / before.volume).toBeCloseTo(1, 2);
});

it("keeps tilted layers at rest under gravity, on oblong cells", async () => {
  const level = "(0.6 * x + 0.8 * y - 0.7)";
  const layer = (density) => ({
    gamma: 7,
    stiffness: 100,
    density,
    pressure: `1 - 0.5 * ${density} * ${level}`,
  });
  const simulation = await run(
    [20, 30],
    level,
    { inside: layer(3), outside: layer(1), gravity: [-0.3, -0.4] },
    { end: 0.1 },
  );
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(0.03 * 0.5 * 0.1);
});

it("lets the sound in a drop die away [long]", async () => {
  const inside = water("1e5 + 1e4 * (1 - 16 * ((x - 0.5)^2 + (y - 0.5)^2)) * (1 + 5 * (x - 0.5))");
  const simulation = await run(
    [20, 20],
    "hypot(x - 0.5, y - 0.5) - 0.25",
    { inside, outside: air(1e5) },
    { end: 0.015 },
  );
  expect(simulation.diagnostics().maxSpeed).toBeLessThan((0.5 * 1e4) / (1000 * 1625));
});

it("holds Laplace's jump on a sphere about an axis", async () => {
  const physics = { inside: { ...AIR, density: 10, pressure: 1.4 }, outside: AIR, surfaceTension: 0.06 };
  const simulation = await run([20, 20], "hypot(x, y) - 0.3", physics, {
    end: 0.5,
    mesh: { axisymmetric: true },
  });
  expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-6);
});

it("goes on once the inside has left the domain", async () => {
  const velocity = [1, 0.3];
  const boundaries = { ...OPEN, ymin: "outflow", ymax: "outflow" };
  const physics = { inside: { ...HELIUM, velocity }, outside: { ...AIR, velocity }, boundaries };
  const simulation = await run([20, 20], "hypot(x - 0.6, y - 0.5) - 0.2", physics, { end: 0.8 });
  expect(simulation.diagnostics().volume).toBe(0);
  expect(largest(read(simulation, "density").map((rho) => rho - 1))).toBeLessThan(1e-10);
});

it.each([1, 2, 3])("interpolates each side from its own data in %iD", async (dimension) => {
  const each = (value) => Array(dimension).fill(value);
  const fields = {
    inside: (x, y = 0, z = 0) => 2 + x - y + z / 2,
    outside: (x, y = 0, z = 0) => 9 - 2 * x + y - z,
  };
  const [inside, outside] = Object.values(fields).map((field) => ({
    ...AIR,
    density: (...x) => field(...x.slice(0, dimension)),
  }));
  const simulation = await start(
    each(14),
    { sphere: { center: each(0.51), radius: 0.27 } },
    { inside, outside },
  );
  const [front, flow] = [simulation.get(FRONT_POINTS), simulation.get(FRONT_FLOW)];
  const places = fc.array(
    fc.integer({ min: 100, max: 900 }).map((n) => n / 1000),
    { minLength: dimension, maxLength: dimension },
  );
  const errors = fc.sample(places, { seed: 1, numRuns: 2000 }).map((place) => {
    const side = front.sideOf(place);
    return Math.abs(flow.stateAt(place, side).density - fields[side](...place));
  });
  // In 3D a place that no tetrahedron holds takes the state of the nearest front.
  expect(errors.filter((error) => error > 1e-11).length).toBeLessThanOrEqual(dimension === 3 ? 40 : 0);
  expect(largest(errors)).toBeLessThan(0.3);
});

it("gives back the front that was cut into parcels, and refuses one with a part missing", async () => {
  const simulation = await start([20, 20], "hypot(x - 0.5, y - 0.5) - 0.3", { inside: HELIUM, outside: AIR });
  const [part, { volume }] = [simulation.get(SUBDOMAIN), simulation.interface.regions[0].measures()];
  const [low, high] = [0, 0.45].map((x) => ({ min: [x, 0], max: [x ? 1 : 0.45, 1] }));
  const parcel = structuredClone(part.send(high));
  part.trim(low);
  expect(() => part.settle()).toThrow(/hole/);
  part.receive(parcel);
  part.settle();
  expect(simulation.interface.regions[0].measures().volume).toBeCloseTo(volume, 14);
});

it.each([
  [{ scheme: "eno-lf" }, {}, /sweeps the axes in turn/],
  [{ inside: { ...AIR, viscosity: 1 } }, {}, /without viscosity/],
  [{}, { type: "level-set" }, /front-tracking/],
  [{ coupling: { type: "front-states", predictor: "hll" } }, {}, /no state at the front/],
  [{ fluids: { third: AIR } }, { regions: { third: "0.8 - x" } }, /two materials/],
  [{ inside: { ...AIR, density: "x < 0.485 ? 1 : -1" } }, {}, /up to the front/],
])("refuses %o %o", async (physics, front, message) => {
  await expect(start([20], "x - 0.5", { inside: AIR, outside: AIR, ...physics }, { front })).rejects.toThrow(
    message,
  );
});

it("names the place of a vacuum at the front", async () => {
  const physics = { inside: { ...AIR, velocity: [-20] }, outside: { ...AIR, velocity: [20] } };
  await expect(run([20], "x - 0.5", physics)).rejects.toThrow(/vacuum at \(0\.5\)/);
});

describe("as a physics", () => {
  const physics = {
    inside: { ...HELIUM, pressure: 2 },
    outside: { ...AIR, velocity: [0.5, 0] },
    gravity: [0, -0.2],
    surfaceTension: 0.01,
  };
  const subject = caseOf([24, 20], "hypot(x - 0.3, y - 0.1) - 0.2", physics, { mesh: { periodic: ["x"] } });
  for (const { name, run } of physicsConformance({ case: subject, steps: 24, environment: { plugins } }))
    it(name, run);
});

describe("beside a wall close to the axis", () => {
  const onRing = (radius, shape, physics) =>
    createSimulation(
      {
        mesh: { type: "grid", min: [radius, 0], max: [radius + 1, 1], cells: [20, 20], axisymmetric: true },
        interface: { type: "front-tracking", shape },
        physics: [{ type: "euler", coupling: "front-states", ...physics }],
        time: { end: 1, step: 1e-3 },
      },
      { plugins },
    );
  const innermost = (simulation) => {
    const { points } = simulation.get(FRONT_POINTS).surface();
    return points.findIndex((x, n) => n % 2 === 0 && x === simulation.mesh.bounds.min[0]) / 2;
  };

  it("the curvature tends to that on the axis", async () => {
    const found = [];
    for (const radius of [0, 1e-5]) {
      const simulation = await onRing(radius, `hypot(x - ${radius}, y) - 0.6`, { inside: AIR, outside: AIR });
      found.push(simulation.get(FRONT_POINTS).curvatures()[innermost(simulation)]);
    }
    expect(found).toEqual([expect.closeTo(2 / 0.6, 1), expect.closeTo(2 / 0.6, 1)]);
  });

  it("a gas that expands evenly loses as much pressure there as elsewhere", async () => {
    const gas = { ...AIR, velocity: ["0.05 * (x - 0.025^2 / x)", 0] };
    const simulation = await onRing(0.025, "y - 0.51", { inside: gas, outside: gas });
    simulation.step();
    const { pressure } = simulation.get(FRONT_FLOW).statesOn("inside")[innermost(simulation)];
    expect((1 - pressure / AIR.pressure) / (1.4 * 0.1 * 1e-3)).toBeCloseTo(1, 1);
  });
});
