import { amr } from "@isofront/amr";
import { enoLf, euler } from "@isofront/euler";
import { frontTracking } from "@isofront/front-tracking";
import { grid } from "@isofront/grid";
import { component, createSimulation, MESH, PHYSICS } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";

async function start(description) {
  const simulation = await createSimulation(description);
  onTestFinished(() => simulation.dispose());
  return simulation;
}

async function run(description) {
  const simulation = await start(description);
  await simulation.run();
  return simulation;
}

const square = (cells, dimension = 2) => ({
  min: Array(dimension).fill(0),
  max: Array(dimension).fill(1),
  cells: Array(dimension).fill(cells),
});
const blast = (place, more = {}) =>
  euler({
    outside: { gamma: 1.4, density: `1 + 0.2 * x`, pressure: `hypot(${place}) < 0.1 ? 5 : 1` },
    ...more,
  });
const steep = { change: { pressure: 0.2 } };

describe("a single gas", () => {
  const viscous = {
    gamma: 1.4,
    density: 1,
    viscosity: 1e-3,
    pressure: "hypot(x - 0.1, y - 0.9) < 0.09 ? 5 : 1",
  };
  it.each([
    ["on three levels", { ...square(32), levels: 3 }, blast("x - 0.3, y - 0.4")],
    ["at ratio 4, on odd counts", { ...square(1), cells: [37, 29], ratio: 4 }, blast("x - 0.3, y - 0.4")],
    ["across periodic sides", { ...square(45), periodic: ["x", "y"] }, blast("x - 0.12, y - 0.88")],
    ["round an axis", { ...square(48), axisymmetric: true }, blast("x - 0.2, y - 0.5")],
    ["in a ball", { ...square(200, 1), spherical: true, levels: 3 }, blast("x - 0.2")],
    ["in 3D [long]", square(20, 3), blast("x, y - 0.1, z")],
    [
      "by stages [long]",
      { ...square(48), periodic: ["x", "y"] },
      euler({ outside: viscous, scheme: enoLf() }),
    ],
  ])("keeps its mass and energy %s", async (_, shape, physics) => {
    const simulation = await start({
      mesh: amr({ ...shape, refine: steep }),
      physics: [physics],
      time: { end: 0.1 },
    });
    const before = simulation.diagnostics();
    const counts = new Set();
    await simulation.run({ onProgress: () => counts.add(simulation.mesh.cellCount) });
    const after = simulation.diagnostics();
    expect(counts.size).toBeGreaterThan(2);
    expect(after.mass / before.mass).toBeCloseTo(1, 13);
    expect(after.energy / before.energy).toBeCloseTo(1, 13);
    expect(simulation.mesh.integrate(simulation.field("density")) / after.mass).toBeCloseTo(1, 13);
  });

  it("carries a wave through the edges of patches at second order", async () => {
    const errors = [];
    for (const cells of [64, 128]) {
      const simulation = await run({
        mesh: amr({
          ...square(cells),
          periodic: ["x", "y"],
          refine: { where: "hypot(x - 0.5, y - 0.5) < 0.15" },
        }),
        physics: [
          euler({
            outside: { gamma: 1.4, density: "2 + sin(2 * pi * (x + y))", velocity: [1, 0.5], pressure: 1 },
          }),
        ],
        time: { end: 0.4 },
      });
      const { mesh, time } = simulation;
      const places = Array.from({ length: 400 }, (_, n) => [(n * 0.618034) % 1, (n + 0.5) / 400]);
      const exact = ([x, y]) => 2 + Math.sin(2 * Math.PI * (x + y - 1.5 * time));
      errors.push(
        places.reduce(
          (sum, at) => sum + Math.abs(mesh.sample(simulation.field("density"), at) - exact(at)),
          0,
        ),
      );
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  });

  it("runs on with no patches, and gains them when a formula asks", async () => {
    const simulation = await start({
      mesh: amr({ ...square(32), levels: 3, refine: { where: "t > 0.05 ? 0.1 - x : 0" } }),
      physics: [blast("x - 0.3, y - 0.4")],
      time: { end: 0.15 },
    });
    const { mesh } = simulation;
    const own = mesh.field("own");
    mesh.write(own, new Float64Array(32 * 32).fill(3));
    let remeshes = 0;
    mesh.onRemesh(() => remeshes++);
    await simulation.run();
    expect(mesh.topology().levels.map(({ patches }) => patches.length)).toEqual([1, 1, 1]);
    expect(remeshes).toBeGreaterThan(0);
    expect(new Set(mesh.read(own))).toEqual(new Set([3]));
  });
});

describe("a front", () => {
  const ball = (centre, radius) => levelSet({ shape: { sphere: { center: centre, radius } } });
  it.each([
    [
      "carried round periodic sides",
      { periodic: ["x"] },
      [0.8, 0.5],
      0.12,
      { velocity: ["1 + y", "0.2 * t"] },
    ],
    ["that grows from less than a coarse cell", {}, [0.5, 0.5], 0.03, { normalSpeed: 0.5 }],
    ["that shrinks by curvature", {}, [0.5, 0.5], 0.25, { curvature: 0.05 }],
  ])("%s moves as on the finest grid", async (_, more, centre, radius, motion) => {
    const rest = {
      interface: levelSet({ shape: { circle: { center: centre, radius } } }),
      physics: [prescribedMotion(motion)],
      time: { end: 0.3 },
    };
    const refined = await run({ mesh: amr({ ...square(16), ...more, levels: 4 }), ...rest });
    const uniform = await run({ mesh: grid({ ...square(128), ...more }), ...rest });
    for (const name of ["volume", "surface", "centroidY"])
      expect(refined.diagnostics()[name] / uniform.diagnostics()[name]).toBeCloseTo(1, 2);
    expect(refined.mesh.integrate(refined.field("fraction")) / refined.diagnostics().volume).toBeCloseTo(
      1,
      2,
    );
  });

  it("is followed in 3D at ratio 4 [long]", async () => {
    const simulation = await run({
      mesh: amr({ ...square(8, 3), max: [3, 1, 1], cells: [24, 8, 8], ratio: 4 }),
      interface: ball([0.4, 0.5, 0.5], 0.25),
      physics: [prescribedMotion({ velocity: [1, 0, 0] })],
      time: { end: 1.2 },
    });
    const { volume, centroidX } = simulation.diagnostics();
    expect(volume / ((4 / 3) * Math.PI * 0.25 ** 3)).toBeCloseTo(1, 1.5);
    expect(centroidX).toBeCloseTo(1.6, 2);
    expect(simulation.mesh.topology().levels[1].patches.every(({ from }) => from[0] > 0)).toBe(true);
  });

  it("leaves no patch behind when it vanishes", async () => {
    const simulation = await run({
      mesh: amr({ ...square(16), levels: 3 }),
      interface: levelSet({ shape: "hypot(x - 0.5, y - 0.5) - 0.1" }),
      physics: [prescribedMotion({ normalSpeed: -1 })],
      time: { end: 0.4 },
    });
    expect(simulation.diagnostics()).toMatchObject({ volume: 0, cells: 256 });
  });
});

describe("two gases on three levels", () => {
  const description = {
    mesh: amr({
      ...square(1),
      max: [3, 1],
      cells: [48, 16],
      levels: 3,
      refine: { change: { pressure: 0.5 } },
    }),
    interface: levelSet({ shape: "hypot(x - 0.7, y) - 0.25" }),
    physics: [
      euler({
        inside: { gamma: 5 / 3, density: 0.2, pressure: 1 },
        outside: { gamma: 1.4, density: 1, pressure: "x < 0.35 ? 4 : 1" },
      }),
    ],
    time: { end: 1 },
  };
  for (const { name, run } of physicsConformance({ case: description, steps: 8 }))
    it(/^changes|checkpoint/.test(name) ? `${name} [long]` : name, run);
});

describe("refuses", () => {
  const mesh = amr(square(16));
  const shape = "x - 0.5";
  const keepsToItself = component({
    kind: PHYSICS,
    type: "own",
    description: "Has a state that it does not carry.",
    options: z.strictObject({}),
    needs: { mesh: MESH },
    create: (_, { mesh }) => ({ state: { fields: [mesh.field("own")] } }),
  });
  it.each([
    [
      { physics: [navierStokes({ outside: { density: 1, viscosity: 1 } })] },
      /physics\[0\].*navier-stokes cannot run/,
    ],
    [{ interface: frontTracking({ shape }) }, /interface.*front-tracking cannot run on a mesh of type amr/],
    [{ physics: [keepsToItself()] }, /physics\[0\].*own cannot run/],
    [{ interface: levelSet({ shape, band: 6 }) }, /interface.band.*patches take its place/],
    [{ interface: levelSet({ shape: "x + 1" }) }, /^interface.shape.*no surface/],
    [
      { mesh: amr({ ...square(16), refine: { change: { presure: 1 } } }), physics: [blast("x, y")] },
      /^mesh.refine.change.presure.*Did you mean.*pressure/,
    ],
    [{ mesh: amr({ ...square(64, 3), levels: 6 }) }, /mesh.levels.*addresses of a whole grid/],
    [{ mesh: amr({ ...square(16), ratio: 3 }) }, /mesh.ratio/],
  ])("case %#", async (entries, message) => {
    await expect(createSimulation({ mesh, time: { end: 1 }, ...entries })).rejects.toThrow(message);
  });
});
