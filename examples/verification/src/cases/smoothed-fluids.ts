/** The smoothed two-phase solver that Osher (1995) surveys: ρ, μ and tension spread over ±1.5 cells, and ENO advection. */
import type { Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import {
  cellsOf,
  circularity,
  fitOscillation,
  historyOf,
  slip,
  type FlowSetUp,
  type History,
  type Observer,
} from "../support/flows.js";

const PARTS = {
  pressureJump: "continuum-force",
  viscousStress: "smoothed",
  momentum: { type: "non-conservative", scheme: "eno" },
  cancelNetTension: false,
};

async function drop(size: Size): Promise<Check[]> {
  const [n, jumpShare, periodShare] = size === "quick" ? [48, 0.05, 0.08] : [128, 0.02, 0.03];
  const checks = [];
  for (const axisymmetric of [false, true]) {
    const name = axisymmetric ? "axisymmetric" : "planar";
    const setUp = (amplitude: number, end: number): FlowSetUp => ({
      mesh: { max: [2.5, 2.5], cells: [n / 2, n / 2], axisymmetric },
      front: {
        shape: `hypot(x, y) - 1 - ${amplitude} * (${axisymmetric ? "1.5 * y^2 / (x^2 + y^2) - 0.5" : "(y^2 - x^2) / (x^2 + y^2)"})`,
      },
      flow: {
        inside: { density: 1, viscosity: 0.005 },
        outside: { density: 0.001, viscosity: 5e-6 },
        surfaceTension: 1,
        boundaries: slip("y", axisymmetric ? "xmax" : "x"),
        ...PARTS,
      },
      time: { end },
    });
    const pressureAt = (simulation: Simulation, x: number): number =>
      simulation.mesh.sample(simulation.field("pressure"), [x, x]);
    const still = await historyOf(
      setUp(0, 0.5),
      (simulation) => ({ jump: pressureAt(simulation, 0.2) - pressureAt(simulation, 2.3) }),
      Infinity,
    );
    const swinging = await historyOf(setUp(0.05, 5), (_, { maxX, maxY }) => ({ stretch: maxY - maxX }), 4);
    const exact = axisymmetric ? 2.222 : 2.566;
    checks.push(
      withinShare(`${name}: pressure jump`, still.last("jump"), axisymmetric ? 2 : 1, jumpShare),
      withinShare(`${name}: period`, fitOscillation(swinging, "stretch", exact).period, exact, periodShare),
    );
  }
  return checks;
}

async function bubbles(size: Size): Promise<Check[]> {
  const [n, mild, skirted, area] = size === "quick" ? [32, 0.05, 0.07, 3] : [80, 0.02, 0.03, 1];
  const rise = (inside: object, surfaceTension: number): Promise<History> =>
    historyOf(
      {
        mesh: { max: [1, 2], cells: [n, 2 * n] },
        front: { shape: { circle: { center: [0.5, 0.5], radius: 0.25 } } },
        flow: {
          inside,
          outside: { density: 1000, viscosity: 10 },
          surfaceTension,
          gravity: [0, -0.98],
          boundaries: slip("x"),
          ...PARTS,
        },
        time: { end: 3 },
      },
      circularity,
    );
  const [first, second] = [
    await rise({ density: 100, viscosity: 1 }, 24.5),
    await rise({ density: 1, viscosity: 0.1 }, 1.96),
  ];
  return [
    withinShare("case 1: peak rise speed", first.most("meanVelocityY"), 0.2417, mild),
    withinShare("case 1: final centroid height", first.last("centroidY"), 1.081, mild),
    withinShare("case 1: least circularity", first.least("circularity"), 0.901, mild),
    atMost("case 1: area drift, %", first.drift("volume"), area, 0),
    withinShare("case 2: first peak of the rise speed", second.most("meanVelocityY", 0, 1.2), 0.25, skirted),
    withinShare("case 2: final centroid height", second.last("centroidY"), 1.13, skirted),
    atMost("case 2: area drift, %", second.drift("volume"), area, 0),
  ];
}

/** A figure of the survey. The densest fluid has ρ = 1 and μ = 1/Re, and g = 1. */
interface Figure {
  readonly name: string;
  readonly mesh: { min: number[]; max: number[]; cells: number[]; axisymmetric?: boolean };
  readonly front: Record<string, unknown>;
  readonly flow: Record<string, unknown>;
  readonly end: number;
  readonly observe?: Observer;
  /** In percent. */
  readonly volumeBound?: number;
  /** What holds from t = 1 on, and what is for the whole run. */
  readonly early?: (history: History) => Check[];
  readonly late?: (history: History) => Check[];
}

const fluid = (density: number, reynolds: number): object => ({ density, viscosity: density / reynolds });
const circle = (x: number, y: number): object => ({ circle: { center: [x, y], radius: 1 } });

function fallingDrop(
  name: string,
  surfaceTension: number,
  end: number,
  shapeCheck: (history: History) => Check,
): Figure {
  return {
    name,
    mesh: { min: [-2, 0], max: [2, 8], cells: [50, 100] },
    // The smoothed force needs a distance all across its band.
    front: { shape: circle(0, 3), distortion: 0.02 },
    flow: { inside: fluid(1, 10), outside: fluid(0.001, 10), surfaceTension },
    end,
    observe: circularity,
    late: (history) => [
      withinShare("fall by t = 1", 3 - history.at("centroidY", 1), 0.5, 0.03),
      shapeCheck(history),
    ],
  };
}

const FIGURES: Figure[] = [
  {
    name: "1",
    mesh: { min: [-5, -5], max: [5, 5], cells: [140, 140] },
    front: { shape: circle(0, -2) },
    flow: { inside: fluid(0.001, 1000), outside: fluid(1, 1000), surfaceTension: 1 / 200 },
    end: 4,
    late: (history) => [
      within(
        "first acceleration",
        (2 * (history.at("centroidY", 0.3) - history.at("centroidY", 0))) / 0.09,
        0.925,
        0.075,
      ),
    ],
  },
  fallingDrop("2", 0, 4, (history) => atMost("final circularity", history.last("circularity"), 0.8)),
  fallingDrop("3", 800, 2, (history) => atLeast("least circularity", history.least("circularity"), 0.97)),
  {
    name: "4 and 5",
    mesh: { min: [-3.5, -3.5], max: [3.5, 3.5], cells: [44, 44] },
    front: { shape: { union: [circle(-1.25, 0), circle(1.25, 0)] } },
    flow: {
      inside: fluid(1, 20),
      outside: fluid(1 / 14, 20),
      surfaceTension: 1 / 1.33,
      gravity: undefined,
      velocity: ["hypot(abs(x) - 1.25, y) < 1.15 ? (x < 0 ? 0.5 : -0.5) : 0", 0],
    },
    end: 20,
    observe: (_, { minX, maxX, minY, maxY }) => ({ stretch: maxX - minX - maxY + minY }),
    late: (history) => [
      within("pieces", history.last("pieces"), 1, 0),
      atLeast("changes of sign of width less height", history.crossings("stretch").length, 2),
    ],
  },
  {
    name: "6",
    mesh: { min: [0, -4], max: [4, 4], cells: [64, 128], axisymmetric: true },
    front: { shape: "max(y, 1 - hypot(x, y + 0.9))" },
    flow: {
      inside: fluid(1, 1000),
      outside: fluid(0.001, 1000),
      surfaceTension: 1,
      boundaries: slip("y", "xmax"),
    },
    end: 2,
    observe(simulation) {
      const { points } = simulation.interface!.regions[0].surface();
      return {
        tip: points.reduce(
          (most, y, n) => (n % 2 === 1 && points[n - 1] < 0.05 ? Math.max(most, y) : most),
          -4,
        ),
      };
    },
    late: (history) => [atLeast("greatest height of liquid on the axis", history.most("tip"), 0)],
  },
  {
    name: "7",
    mesh: { min: [-3, 0], max: [3, 12], cells: [50, 100] },
    front: { shape: circle(0, 2), regions: { oil: "5 - y" } },
    flow: {
      inside: fluid(0.001, 100),
      outside: fluid(1, 100),
      fluids: { oil: { density: 0.1, viscosity: 0.02 } },
    },
    end: 8,
    volumeBound: 5,
    observe(simulation) {
      const { regions, outside } = simulation.interface!;
      const shares = [...regions, outside!].map((region) => simulation.mesh.read(region.fraction()));
      const mismatch = shares[0].reduce(
        (sum, share, n) => sum + Math.abs(share + shares[1][n] + shares[2][n] - 1),
        0,
      );
      return { mismatch: (100 * mismatch) / shares[0].length, water: outside!.measures().volume };
    },
    early: (history) => [
      atMost("gaps and overlaps, % of the box", history.most("mismatch"), 0.5, 0),
      atMost("drift of the oil, %", history.drift("oil.volume"), 5, 0),
      atMost("drift of the water, %", history.drift("water"), 5, 0),
    ],
    late: (history) => [atLeast("greatest height of the air", history.most("maxY"), 5)],
  },
];

/** The greatest distance, in cells, between the front and its mirror image. */
function asymmetry(simulation: Simulation, { min, max, cells: [n] }: Figure["mesh"]): number {
  const h = (max[0] - min[0]) / n;
  const distances = cellsOf(simulation, "distance");
  const image = (m: number): number => distances[m + n - 1 - 2 * (m % n)];
  return distances.reduce(
    (most, d, m) => (Math.abs(d) < h ? Math.max(most, Math.abs(d - image(m)) / h) : most),
    0,
  );
}

async function figure(
  { name, front, flow, observe, volumeBound = 2, early, late, ...given }: Figure,
  size: Size,
): Promise<Check[]> {
  const mesh = { ...given.mesh, cells: given.mesh.cells.map((n) => (size === "quick" ? n / 2 : n)) };
  const history = await historyOf(
    {
      mesh,
      front: { ...front, keepVolume: true },
      flow: { gravity: [0, -1], boundaries: slip("x", "y"), ...PARTS, cancelNetTension: true, ...flow },
      time: { end: size === "quick" ? 1 : given.end },
    },
    (simulation, row) => ({
      ...observe?.(simulation, row),
      asymmetry: simulation.finished ? asymmetry(simulation, mesh) : NaN,
    }),
  );
  return [
    atMost("volume drift, %", history.drift("volume"), size === "quick" ? 2 * volumeBound : volumeBound, 0),
    ...(mesh.axisymmetric ? [] : [atMost("asymmetry, cells", history.last("asymmetry"), 1, 0)]),
    ...(early?.(history) ?? []),
    ...(size === "full" ? (late?.(history) ?? []) : []),
  ].map((check) => ({ ...check, name: `figure ${name}: ${check.name}` }));
}

export default [
  {
    id: "osher-drop",
    title:
      "A drop at a density ratio of 1000 rests and swings, with smoothed properties, against Laplace and Rayleigh. A quarter of 128² cells; quick: of 48².",
    run: drop,
  },
  {
    id: "osher-bubble",
    title:
      "Both bubbles of Hysing et al. (2009) with smoothed properties, ENO for the momentum and WENO5 for the front. h = 1/80; quick: 1/32.",
    run: bubbles,
  },
  {
    id: "osher-figures",
    title:
      "The bubbles and drops in figures 1 to 7 of Osher (1995), the last with three fluids, on its grids. Their geometry is ours, and so are two corrections: keepVolume and cancelNetTension. So the checks of volume test the correction, and not the smoothed method. Figures 2 and 3 restore the distance sooner than by default, at a distortion of 0.02. Quick: half the cells, to t = 1, with twice the bound on volume.",
    async run(size) {
      const checks = [];
      for (const each of FIGURES) checks.push(...(await figure(each, size)));
      return checks;
    },
  },
] satisfies VerificationCase[];
