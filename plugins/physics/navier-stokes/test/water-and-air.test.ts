import { expect, it } from "vitest";
import { AIR, finished, flow, REPRESENTATIONS, sample, WATER } from "./support.js";

const REAL = { inside: WATER, outside: AIR, surfaceTension: 0.072 };

it.each([
  ...Object.keys(REPRESENTATIONS).flatMap((type) => [1e-6, 1].map((radius) => [type, radius, false])),
  ["level-set", 1e-3, false],
  ["level-set", 1, true],
])(
  "keeps a drop of %s at rest for five capillary times, at a radius of %d m (axisymmetric: %s) [long]",
  async (type, radius, axisymmetric) => {
    const center = [axisymmetric ? 0 : 1.27 * radius, 1.23 * radius];
    const simulation = await finished({
      type,
      cells: [40, 40],
      mesh: { max: [2.5 * radius, 2.5 * radius], axisymmetric },
      shape: { circle: { center, radius } },
      ...REAL,
      time: { end: 5 * Math.sqrt((1000 * radius ** 3) / 0.072) },
    });
    const { centroidX, centroidY } = simulation.diagnostics();
    expect(
      Math.hypot(axisymmetric ? 0 : centroidX - center[0], centroidY - center[1]) / (radius / 16),
    ).toBeLessThan(0.1);
    const jump =
      sample(simulation, "pressure", center) - sample(simulation, "pressure", [2.4 * radius, 0.1 * radius]);
    expect(Math.abs((jump * radius) / 0.072 / (axisymmetric ? 2 : 1) - 1)).toBeLessThan(0.01);
  },
);

it.each(Object.keys(REPRESENTATIONS))(
  "lets a coarse drop of %s swing for ten periods, and never faster",
  async (type) => {
    const speeds = [];
    const simulation = await flow({
      type,
      cells: [16, 16],
      mesh: { max: [0.005, 0.005] },
      shape: "hypot(x / 0.003, y / 0.002) - 1",
      ...REAL,
      boundaries: { xmin: "slip", ymin: "slip" },
      time: { end: 0.4 },
    });
    await simulation.run({ onProgress: () => speeds.push(simulation.diagnostics().rmsSpeed) });
    expect(Math.max(...speeds.slice(-100))).toBeLessThan(1.05 * Math.max(...speeds.slice(0, 100)));
  },
);

it("keeps a drop at rest in 3D [long]", async () => {
  const simulation = await finished({
    cells: [19, 19, 38],
    mesh: { min: [0, 0, -19 / 16], max: [19 / 16, 19 / 16, 19 / 16] },
    shape: "hypot(x, y, z - 0.02) - 1",
    ...REAL,
    boundaries: { xmin: "slip", ymin: "slip" },
    time: { end: 5 * Math.sqrt(1000 / 0.072) },
    environment: { backend: "auto" },
  });
  expect(16 * Math.abs(simulation.diagnostics().centroidZ - 0.02)).toBeLessThan(0.1);
});

it.each(["line", "volume"])(
  "keeps a pool still whose surface slants across the grid, by the %s density",
  async (density) => {
    const simulation = await finished({
      cells: [24, 24],
      shape: "y - 0.5 - 0.3 * (x - 0.5)",
      inside: WATER,
      outside: AIR,
      gravity: [3, -10],
      pressureJump: { type: "ghost-fluid", density },
      time: { end: 1 },
    });
    expect(simulation.diagnostics().maxSpeed).toBeLessThan(1e-7);
  },
);

it("lets a drop fall freely", async () => {
  const simulation = await finished({
    cells: [16, 64],
    mesh: { max: [4e-3, 16e-3] },
    shape: "hypot(x, y - 0.012) - 0.002",
    ...REAL,
    gravity: [0, -9.81],
    boundaries: { xmin: "slip", xmax: "outflow" },
    time: { end: 0.03 },
  });
  expect((0.012 - simulation.diagnostics().centroidY) / (4.905 * 0.03 ** 2)).toBeCloseTo(1, 1.6);
});

it("rocks a tank at the period of its longest wave", async () => {
  const period = (2 * Math.PI) / Math.sqrt(9.81 * Math.PI * Math.tanh(0.503 * Math.PI));
  const simulation = await finished({
    cells: [32, 32],
    shape: "y - 0.503 - 0.005 * cos(pi*x)",
    inside: WATER,
    outside: AIR,
    gravity: [0, -9.81],
    boundaries: { xmin: "slip", xmax: "slip", ymin: "slip", ymax: "outflow" },
    time: { end: 1.25 * period, maxStep: 0.01 },
  });
  const amplitude = (2 * 0.005) / (0.503 * Math.PI ** 2);
  expect(Math.abs(simulation.diagnostics().centroidX - 0.5) / amplitude).toBeLessThan(0.15); // an error of 2% in the period
});
