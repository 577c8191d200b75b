import { atMost, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { flowCase, historyOf, slip, type FlowSetUp } from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";

/** Ghia, Ghia and Shin (1982): the extrema among their tabulated points, each with its place on the centre line. */
const CAVITY = [
  {
    reynolds: 100,
    end: 20,
    extrema: [
      [-0.2109, 0.4531],
      [0.17527, 0.2344],
      [-0.24533, 0.8047],
    ],
  },
  {
    reynolds: 1000,
    end: 50,
    extrema: [
      [-0.38289, 0.1719],
      [0.37095, 0.1563],
      [-0.5155, 0.9063],
    ],
  },
];

function cavity(
  cells: number,
  { reynolds, end, extrema }: (typeof CAVITY)[number],
  share: number,
): Promise<Check[]> {
  const flow = {
    outside: { density: 1, viscosity: 1 / reynolds },
    boundaries: { ymax: { type: "wall", velocity: [1, 0] } },
  };
  return withSimulation(
    flowCase({ mesh: { cells: [cells, cells] }, flow, time: { end } }),
    async (simulation) => {
      await simulation.run();
      return extrema.map(([reference, place], n) => {
        const [name, point] = n === 0 ? ["velocityX", [0.5, place]] : ["velocityY", [place, 0.5]];
        const value = simulation.mesh.sample(simulation.field(name), point);
        return withinShare(
          `Re ${reynolds}: ${["least u", "greatest v", "least v"][n]}`,
          value,
          reference,
          share,
        );
      });
    },
  );
}

const WAVE = { viscosity: 0.0182571749236, k: 2 * Math.PI, frequency: Math.sqrt((2 * Math.PI) ** 3 / 2) };

/**
 * The amplitude, over its first value, of a linear wave between two equal fluids (Prosperetti, 1981). Its Laplace
 * transform is (1 − ω²/D)/s with D = s²λ/(λ − k) + ω² and λ² = k² + s/ν, and is inverted along the line Re s = 1.
 */
function exactAmplitude(): (time: number) => number {
  const { viscosity, k, frequency } = WAVE;
  type Complex = readonly [number, number];
  const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
  const inverse = ([a, b]: Complex): Complex => [a / (a * a + b * b), -b / (a * a + b * b)];
  const gap = 0.25;
  const terms = Array.from({ length: 12_000 }, (_, n): Complex => {
    const s: Complex = [1, (n + 0.5) * gap];
    const [re, im] = [k * k + 1 / viscosity, s[1] / viscosity];
    const root = Math.sqrt((Math.hypot(re, im) + re) / 2);
    const lambda: Complex = [root, im / (2 * root)];
    const inertia = times(times(s, s), times(lambda, inverse([lambda[0] - k, lambda[1]])));
    return inverse(times(s, [inertia[0] + frequency ** 2, inertia[1]]));
  });
  return (time) => {
    const sum = terms.reduce(
      (total, [re, im], n) =>
        total + re * Math.cos((n + 0.5) * gap * time) - im * Math.sin((n + 0.5) * gap * time),
      0,
    );
    return 1 - (frequency ** 2 * Math.exp(time) * gap * sum) / Math.PI;
  };
}

async function capillaryWave(resolutions: readonly number[]): Promise<Check[]> {
  const exact = exactAmplitude();
  const fluid = { density: 1, viscosity: WAVE.viscosity };
  const end = 25 / WAVE.frequency;
  const samples = Array.from({ length: 200 }, (_, n) => (end * n) / 200).map((time) => [
    time,
    Math.abs(exact(time)),
  ]);
  const errors: number[] = [];
  for (const n of resolutions) {
    const history = await historyOf(
      {
        mesh: { min: [0, -1], max: [0.5, 1], cells: [n / 2, 2 * n] },
        front: { shape: "y - 0.01 * cos(2*pi*x)" },
        flow: { inside: fluid, outside: fluid, surfaceTension: 1, boundaries: slip("x", "y") },
        time: { end },
      },
      (_, { maxY }) => ({ amplitude: maxY / 0.01 }),
    );
    errors.push(
      100 *
        Math.sqrt(
          samples.reduce((sum, [time, size]) => sum + (history.at("amplitude", time) - size) ** 2, 0) /
            samples.length,
        ),
    );
  }
  return [
    within("the exact solution at its first peak", Math.abs(exact(3.389 / WAVE.frequency)), 0.72993, 2e-5),
    atMost("RMS error at 64 cells per wavelength, %", errors[resolutions.indexOf(64)], 1, 0),
    ...errors
      .slice(1)
      .map((error, n) =>
        atMost(`error at ${resolutions[n + 1]} over that at ${resolutions[n]}`, error / errors[n], 1),
      ),
  ];
}

/** Test case 2 of Hysing et al. (2009), on the half domain. */
function skirtedBubble(cells: number, type: string): FlowSetUp {
  return {
    mesh: { max: [0.5, 2], cells: [cells / 2, 2 * cells] },
    front: { type, shape: { circle: { center: [0, 0.5], radius: 0.25 } } },
    flow: {
      inside: { density: 1, viscosity: 0.1 },
      outside: { density: 1000, viscosity: 10 },
      surfaceTension: 1.96,
      gravity: [0, -0.98],
      boundaries: slip("x"),
    },
    time: { end: 3 },
  };
}

async function staticDrop(type: string, bound: number, share: number): Promise<Check> {
  const diameter = 0.8;
  const fluid = { density: 1, viscosity: Math.sqrt(diameter / 12_000) };
  const end = (share * diameter ** 2) / fluid.viscosity;
  const history = await historyOf(
    {
      mesh: { cells: [32, 32] },
      front: { type, shape: { circle: { center: [0, 0], radius: diameter / 2 } } },
      flow: { inside: fluid, outside: fluid, surfaceTension: 1, boundaries: slip("x", "y") },
      time: { end },
    },
    undefined,
    20,
  );
  return atMost(
    `${type}: capillary number in the last tenth`,
    fluid.viscosity * history.most("maxSpeed", 0.9 * end),
    bound,
    0,
  );
}

export default [
  {
    id: "cavity-ghia",
    title:
      "The lid-driven cavity, against the centre-line extrema of Ghia, Ghia and Shin (1982), which are themselves about 3% from converged. 128² cells; quick: Re 100 on 48².",
    run: async (size) =>
      size === "quick"
        ? cavity(48, CAVITY[0], 0.04)
        : [...(await cavity(128, CAVITY[0], 0.04)), ...(await cavity(128, CAVITY[1], 0.04))],
  },
  {
    id: "capillary-wave",
    title:
      "A damped capillary wave at a Laplace number of 3000, against Prosperetti (1981), on half a wavelength. 16 to 128 cells per wavelength; quick: to 64.",
    run: (size) => capillaryWave(size === "quick" ? [16, 32, 64] : [16, 32, 64, 128]),
  },
  {
    id: "hysing-2",
    title:
      "The skirted bubble of Hysing et al. (2009), test case 2, with default settings, on half the domain. h = 1/128; quick: 1/64.",
    async run(size) {
      const checks: Check[] = [];
      for (const [type, label] of [
        ["level-set", ""],
        ["volume-of-fluid", "volume-of-fluid: "],
      ]) {
        const history = await historyOf(skirtedBubble(size === "quick" ? 64 : 128, type));
        checks.push(
          withinShare(
            `${label}first peak of the rise speed`,
            history.most("meanVelocityY", 0, 1.2),
            0.25022,
            0.015,
          ),
          withinShare(`${label}final centroid height`, history.last("centroidY"), 1.1377, 0.03),
        );
      }
      return checks;
    },
  },
  {
    id: "static-drop",
    title:
      "Currents around a resting drop of 12.8 cells per radius at a Laplace number of 12,000, after one viscous time D²/ν; quick: a quarter of that.",
    run: async (size) => [
      await staticDrop("level-set", 1e-6, size === "quick" ? 0.25 : 1),
      await staticDrop("conservative-level-set", 1e-4, size === "quick" ? 0.25 : 1),
    ],
  },
] satisfies VerificationCase[];
