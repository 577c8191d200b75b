import { characteristicLevelSet, coVolumeLevelSet, inflowLevelSet } from "@isofront/finite-volume";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { tetrahedra, triangles, voronoi } from "@isofront/unstructured";
import { expect, it } from "vitest";

const box = (size, n, more = {}) => ({ min: [-size, -size], max: [size, size], cells: [n, n], ...more });

async function run(mesh, method, motion, time) {
  const simulation = await createSimulation(
    { mesh, interface: method, physics: [prescribedMotion(motion)], time },
    { backend: "wasm" },
  );
  await simulation.run();
  return simulation;
}

const volumeAfter = async (...parts) => (await run(...parts)).diagnostics().volume;

it.each([characteristicLevelSet, coVolumeLevelSet, inflowLevelSet])(
  "gives the same answer in other units (%#)",
  async (method) => {
    const inUnits = async (size) => {
      const motion = { normalSpeed: 0.5 * size, curvature: method === inflowLevelSet ? 0 : 0.1 * size ** 2 };
      return (
        (await volumeAfter(
          triangles(box(size, 16)),
          method({ shape: `x^2 + 2 * y^2 - ${0.3 * size ** 2}` }),
          motion,
          { end: 0.2 },
        )) /
        size ** 2
      );
    };
    expect(await inUnits(2 ** -24)).toBeCloseTo(await inUnits(1), 8);
  },
);

it.each([
  [characteristicLevelSet, {}],
  [inflowLevelSet, {}],
  [inflowLevelSet, { stepping: "explicit" }],
])("lets a front in through the boundary (%#)", async (method, options) => {
  const front = method({ shape: "x + 0.7", inflow: "abs(x - t + 0.9) - 0.2", ...options });
  const { minX, maxX } = (
    await run(triangles(box(1, 24)), front, { velocity: [1, 0] }, { end: 0.6 })
  ).diagnostics();
  expect([minX, maxX]).toEqual([expect.closeTo(-0.5, 1), expect.closeTo(-0.1, 1)]);
});

it.each([
  ["triangles", characteristicLevelSet, triangles],
  ["triangles", inflowLevelSet, triangles],
  ["polygons", inflowLevelSet, voronoi],
])(
  "turns a circle on jittered %s with no inflow given, and makes no false front (%#)",
  async (_, method, mesh) => {
    const circle = method({ shape: "hypot(x - 0.4, y) - 0.4" });
    const { volume, pieces } = (
      await run(mesh(box(1, 20, { jitter: 0.15 })), circle, { velocity: ["-y", "x"] }, { end: Math.PI })
    ).diagnostics();
    expect([pieces, volume]).toEqual([1, expect.closeTo(0.16 * Math.PI, 1)]);
  },
);

it("grows a sphere on tetrahedra", async () => {
  const mesh = tetrahedra({ min: [0, 0, 0], max: [1, 1, 1], cells: [8, 8, 8], jitter: 0.1 });
  const volume = await volumeAfter(
    mesh,
    inflowLevelSet({ shape: "hypot(x, y, z) - 0.5" }),
    { normalSpeed: 1 },
    { end: 0.2 },
  );
  expect(Math.cbrt((6 * volume) / Math.PI)).toBeCloseTo(0.7, 1.7);
});

it("makes a distance of a formula that is none", async () => {
  const simulation = await run(
    voronoi(box(1, 16)),
    inflowLevelSet({ shape: "9 * (x^2 + y^2 - 0.25)", redistance: true }),
    {},
    { end: 0 },
  );
  expect(simulation.mesh.sample(simulation.field("levelSet"), [0.72, -0.54])).toBeCloseTo(0.4, 2);
});

it("takes a surface energy α as the anisotropy α + α″", async () => {
  const shrunk = async (options) =>
    (
      await run(
        triangles(box(1, 16)),
        coVolumeLevelSet({ shape: "hypot(x, y) - 0.7", ...options }),
        { curvature: 1 },
        { end: 0.1 },
      )
    ).diagnostics().maxX;
  const expected = await shrunk({ anisotropy: (theta) => 1 - 0.6 * Math.cos(2 * theta) });
  expect(await shrunk({ surfaceEnergy: "1 + 0.2 * cos(2 * theta)" })).toBeCloseTo(expected, 5);
  expect(await shrunk({})).not.toBeCloseTo(expected, 2);
});

it.each([
  [
    triangles(box(1, 4, { jitter: 0.2 })),
    {},
    /no angle over 90°, but element \d+, at \(.*\), has one of \d+/,
  ],
  [voronoi(box(1, 4)), {}, /works on triangles in 2D, but element 0, at .* has \d corners/],
  [
    triangles(box(1, 4)),
    { surfaceEnergy: "1 + 0.2 * cos(4 * theta)" },
    /surfaceEnergy: α \+ α″ must be positive/,
  ],
  [triangles(box(1, 4)), { anisotropy: "1 + x" }, /anisotropy: it may depend on theta only/],
])("refuses what the co-volume scheme cannot serve (%#)", async (mesh, options, message) => {
  await expect(
    run(mesh, coVolumeLevelSet({ shape: "x - 0.1", ...options }), { curvature: 1 }, { end: 0 }),
  ).rejects.toThrow(message);
});
