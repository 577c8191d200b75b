import type { Case, Simulation } from "@isofront/kernel";
import { atMost, within, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { curve, radialMode, trefoil } from "../support/radii.js";
import { finished, withSimulation } from "../support/simulate.js";

function cube(half: number, cells: number, dimension = 2): Case["mesh"] {
  const each = (value: number): number[] => Array<number>(dimension).fill(value);
  return { type: "grid", min: each(-half), max: each(half), cells: each(cells) };
}

const distanceOf = (simulation: Simulation): ReturnType<Simulation["field"]> =>
  simulation.interface!.regions[0].distance();

/** From the ordinary differential equations of two radii: a time, the radii then, when the small one vanishes, and what is left. */
const RIPENING = new Map([
  [2, { time: 0.02, radii: [0.31563, 0.17428], vanishes: 0.05336, left: 0.36056 }],
  [3, { time: 0.01, radii: [0.31131, 0.16904], vanishes: 0.02327, left: 0.32711 }],
]);

async function ripening(
  dimension: number,
  cells: number,
  timeShare: number,
  volumeShare: number,
): Promise<Check[]> {
  const { time, radii, vanishes, left } = RIPENING.get(dimension)!;
  const centres = [-0.45, 0.5];
  const balls = [0.3, 0.2].map((radius, n) => ({
    sphere: { center: [centres[n], 0, 0].slice(0, dimension), radius },
  }));
  const until = (end: number): Case => ({
    mesh: cube(1, cells, dimension),
    interface: { type: "level-set", shape: { union: balls } },
    physics: [{ type: "volume-preserving-flow" }],
    time: { end },
  });
  /** The mean distance of each ball's front from its centre. */
  const radiiOf = (simulation: Simulation): number[] => {
    const { points } = simulation.interface!.regions[0].surface();
    const [sums, counts] = [
      [0, 0],
      [0, 0],
    ];
    for (let first = 0; first < points.length; first += dimension) {
      const n = +(points[first] > 0.1);
      sums[n] += Math.hypot(points[first] - centres[n], ...points.subarray(first + 1, first + dimension));
      counts[n]++;
    }
    return sums.map((sum, n) => sum / counts[n]);
  };
  const [label, bound] = [`${dimension}D, N = ${cells}`, (0.3 * 2) / cells];
  const [early, saved] = await finished(until(time), (run) => [radiiOf(run), run.snapshot()] as const);
  return withSimulation(until(1.3 * vanishes), (simulation) => {
    const before = simulation.diagnostics().volume!;
    simulation.restore(saved);
    const smallCentre = [centres[1], 0, 0].slice(0, dimension);
    let vanished = NaN;
    while (!simulation.finished) {
      simulation.step();
      // The front is traced only once the small ball is nearly gone.
      const isNearlyGone = simulation.mesh.sample(distanceOf(simulation), smallCentre) > -2 / cells;
      if (Number.isNaN(vanished) && isNearlyGone && simulation.diagnostics().pieces === 1)
        vanished = simulation.time;
    }
    return [
      ...radii.map((radius, n) =>
        within(`${label}: ${["large", "small"][n]} radius at t = ${time}`, early[n], radius, bound),
      ),
      withinShare(`${label}: time at which the small one vanishes`, vanished, vanishes, timeShare),
      within(`${label}: last radius`, radiiOf(simulation)[0], left, bound),
      withinShare(
        `${label}: last volume over the first`,
        simulation.diagnostics().volume! / before,
        1,
        volumeShare,
      ),
    ];
  });
}

/** The period is twice the time between the first two zeros of the amplitude. */
function ringing(cells: number, share: number): Promise<Check> {
  const description = {
    mesh: cube(1.5, cells),
    interface: { type: "level-set", shape: trefoil(0.03) },
    physics: [{ type: "volume-preserving-acceleration" }],
    time: { end: 2.2 },
  };
  return withSimulation(description, (simulation) => {
    const zeros: number[] = [];
    for (let before = 0.03; !simulation.finished && zeros.length < 2;) {
      const { time, dt } = simulation.step();
      const now = radialMode(distanceOf(simulation), 3);
      if (now * before < 0) zeros.push(time - (dt * now) / (now - before));
      before = now;
    }
    return withinShare(
      `period under acceleration, N = ${cells}`,
      2 * (zeros[1] - zeros[0]),
      (2 * Math.PI) / Math.sqrt(8),
      share,
    );
  });
}

/** x + iy = e^(t + is) + 0.05 e^(3(t + is)). */
function analytic(s: number, t: number): number[] {
  return [Math.cos, Math.sin].map((part) => Math.exp(t) * part(s) + 0.05 * Math.exp(3 * t) * part(3 * s));
}

/** The parameter of the point of the first curve that has the same polar angle. */
function parameter(x: number, y: number): number {
  const angle = Math.atan2(y, x);
  let s = angle;
  for (let turn = 0; turn < 20; turn++)
    s = angle - Math.atan2(0.05 * Math.sin(2 * s), 1 + 0.05 * Math.cos(2 * s));
  return s;
}

function cauchyRiemann(name: string, motion: object, bound: number): Promise<Check> {
  const description = {
    mesh: cube(3, 60),
    interface: {
      type: "level-set",
      shape: curve((s) => analytic(s, 0)),
      band: "none",
      reinitialise: 1,
      reinitialiser: { type: "pde", iterations: 1 },
    },
    physics: [{ type: "parametric-flow", parameter, ...motion }],
    time: { end: 0.3, step: 0.015 },
  };
  return finished(description, (simulation) => {
    const misses = curve((s) => analytic(s, 0.3)).polygon.map((point) =>
      simulation.mesh.sample(distanceOf(simulation), point),
    );
    return atMost(`greatest |φ| on the exact curve, ${name}`, Math.max(...misses.map(Math.abs)), bound);
  });
}

/** The speed is the rate at which the lower region gains area. */
function junction(type: string, cells: number, step: number | undefined, share: number): Promise<Check> {
  const shape = "y - 0.3 + 3/pi * ln(cos(pi/3 * min(x, 1 - x)))";
  const description = {
    mesh: { type: "grid", min: [0, 0], max: [1, 1.5], cells: [cells, 1.5 * cells] },
    interface: { type, shape, regions: { left: "x - 0.5" } },
    physics: [{ type: "prescribed-motion", curvature: 1 }],
    time: { end: 0.3, step },
  };
  return withSimulation(description, async (simulation) => {
    const before = simulation.diagnostics().volume!;
    await simulation.run();
    return withinShare(
      `speed by ${type}, h = 1/${cells}`,
      (simulation.diagnostics().volume! - before) / 0.3,
      Math.PI / 3,
      share,
    );
  });
}

async function junctions(size: Size): Promise<Check[]> {
  const [levelSets, diffusion] = ["projected-level-sets", "diffusion-generated"];
  return size === "quick"
    ? [await junction(levelSets, 32, undefined, 0.1), await junction(diffusion, 128, 0.004, 0.12)]
    : [await junction(levelSets, 96, undefined, 0.05), await junction(diffusion, 512, 0.001, 0.06)];
}

export default [
  {
    id: "osher-volume-preserving",
    title:
      "A large ball eats a small one under volume-preserving curvature flow, and a circle rings under its acceleration form (Osher, 1995). Exact solutions.",
    run: async (size) =>
      size === "quick"
        ? [
            ...(await ripening(2, 64, 0.15, 0.04)),
            ...(await ripening(3, 40, 0.15, 0.04)),
            await ringing(48, 0.08),
          ]
        : [
            ...(await ripening(2, 200, 0.06, 0.015)),
            ...(await ripening(3, 80, 0.06, 0.015)),
            await ringing(128, 0.03),
          ],
  },
  {
    id: "osher-cauchy-riemann",
    title:
      "A curve moves by the ill-posed Cauchy-Riemann equations, on 60² cells (Osher, 1995). Exact solution.",
    run: async () => [
      await cauchyRiemann("with the arclength", { normalRate: 1 }, 0.005),
      await cauchyRiemann("with a conjugate function", { velocity: ["ys", "-xs"] }, 0.03),
    ],
  },
  {
    id: "osher-triple-junction",
    title:
      "Three regions meet at 120° and rise without change of shape, by level sets and by diffusion (Osher, 1995). Exact speed.",
    run: junctions,
  },
] satisfies VerificationCase[];
