import { component } from "@isofront/kernel";
import { REINITIALISER } from "@isofront/level-set";
import { expect, it } from "vitest";
import { z } from "zod";
import { circle, finished, measured, moving } from "./support.js";

const VORTEX = {
  velocity: ["-sin(pi*x)^2 * sin(2*pi*y) * cos(pi*t/2)", "sin(pi*y)^2 * sin(2*pi*x) * cos(pi*t/2)"],
};
const ball = { sphere: { center: [0.7, 0.6, 0.5], radius: 0.25 } };
const SCENES = {
  "a vortex": { cells: [75, 70], shape: circle(0.5, 0.75, 0.15), motion: VORTEX, time: { end: 2 } },
  "a periodic corner": {
    cells: [49, 45],
    mesh: { periodic: ["x", "y"] },
    shape: circle(0.5, 0.5, 0.2),
    motion: { velocity: [1, -1] },
    time: { end: 1 },
  },
  "three turns": {
    cells: [64, 64],
    shape: circle(0.5, 0.75, 0.15),
    motion: { velocity: ["0.5 - y", "x - 0.5"] },
    time: { end: 6 * Math.PI },
  },
  "growth into walls": {
    cells: [61, 50],
    shape: circle(0.3, 0.4, 0.1),
    motion: { normalSpeed: 1, curvature: 0.01 },
    time: { end: 0.5 },
    options: { symmetry: ["xmin", "ymin"] },
  },
  "three dimensions": {
    cells: [33, 30, 29],
    shape: ball,
    motion: { velocity: ["-x", 1, "z + 0.5"] },
    time: { end: 0.3 },
  },
};

it.each(Object.keys(SCENES))("gives the front of the whole grid in %s", async (name) => {
  const scene = SCENES[name];
  const [banded, whole] = [
    await measured(scene),
    await measured({ ...scene, options: { ...scene.options, band: "none" } }),
  ];
  for (const key of ["volume", "surface", "centroidX", "centroidY"])
    expect(banded[key] / whole[key]).toBeCloseTo(1, 2.3);
});

it.each(Object.keys(SCENES).flatMap((name) => ["subcell", "constrained-pde"].map((type) => [name, type])))(
  "keeps every ghost filled and restarts bit for bit in %s, with %s",
  async (name, type) => {
    const scene = SCENES[name];
    const settings = { ...scene, options: { ...scene.options, reinitialiser: type, reinitialise: 5 } };
    const [first, second] = [await moving(settings), await moving(settings)];
    const phi = first.interface.regions[0].distance();
    while (first.time < 0.6 * scene.time.end) {
      first.step();
      const before = phi.values.slice();
      first.mesh.fillGhosts(phi);
      expect(before.every((value, n) => value === phi.values[n])).toBe(true);
    }
    second.restore(first.snapshot());
    for (const simulation of [first, second]) await simulation.run();
    expect(second.snapshot()).toEqual(first.snapshot());
  },
);

it("evaluates the motion in a number of cells that follows the length of the front", async () => {
  const visits = async (n) => {
    let count = 0;

    const settings = { cells: [n, n], shape: circle(0.5, 0.5, 0.2), time: { end: 1e-3, step: 1e-3 } };
    await finished({ ...settings, motion: { velocity: [(x, y, z, t) => ++count && t, 0] } });
    return count;
  };
  expect((await visits(400)) / (await visits(200))).toBeCloseTo(2, 0.4);
});

it("caps the distance from the first step on, also after a reinitialiser that knows no band", async () => {
  const doubling = component({
    kind: REINITIALISER,
    type: "doubling",
    description: "Changes every cell.",
    options: z.strictObject({}),
    create: () => ({ prepare: (phi) => () => phi.values.forEach((value, n) => (phi.values[n] = 2 * value)) }),
  });
  const options = { band: 6, reinitialise: 1, reinitialiser: doubling() };
  const simulation = await moving({ shape: circle(0.5, 0.5, 0.3), time: { end: 1, step: 0.5 }, options });
  const most = () => Math.max(...simulation.mesh.read(simulation.interface.regions[0].distance()));
  expect(most()).toBeGreaterThan(0.35);
  await simulation.run();
  expect(most()).toBeCloseTo(6 / 48, 12);
});

it("still stops at a distance that is not finite", async () => {
  const simulation = await moving({
    shape: circle(0.5, 0.5, 0.3),
    motion: { velocity: [1, 0] },
    time: { end: 1 },
  });
  simulation.step();
  const values = simulation.mesh.read(simulation.interface.regions[0].distance());
  values[24 * 48 + 10] = NaN;
  simulation.mesh.write(simulation.interface.regions[0].distance(), values);
  await expect(simulation.run()).rejects.toThrow("distance: the value is not finite");
});
