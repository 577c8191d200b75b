/** The two- and three-dimensional tests of Samuel (2014): SOWMAC against WENO in flux form with SSP-RK2. */
import type { Case, Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  revised,
  within,
  withinShare,
  type Check,
  type VerificationCase,
} from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import {
  DEFORMATION,
  interpolant,
  overlap,
  percentChange,
  transportCase,
  zalesak,
  type TransportProblem,
} from "../support/transport.js";
import { atCells, rmsDifference, setDistance } from "../support/values.js";

type Representation = Parameters<typeof transportCase>[2];

const SOWMAC = { type: "two-way-level-set", reinitialise: "never" };
const WENO5 = { type: "level-set", scheme: { type: "weno", form: "flux" }, reinitialise: "never" };
/** The paper does not give its pseudo-step. This one reproduces its Table 2. */
const REINITIALISED = { reinitialise: 1, reinitialiser: { type: "pde", iterations: 2, pseudoStep: 0.1 } };
const TURN = 2 * Math.PI;
const ROTATION = zalesak(TURN);

/** The paper's step is a quarter of a cell at the largest component of the velocity. A whole number of them fills `unit`. */
function paperCase(
  problem: TransportProblem,
  cells: number,
  method: Representation,
  unit: number,
  end: number,
): Case {
  const step = unit / Math.ceil(4 * unit * cells * problem.fastest - 1e-9);
  return transportCase(problem, cells, method, { time: { end, step, integrator: "ssp-rk2" } });
}

/** Starts from the problem's own values, and measures at the start and at multiples of a time. */
function series<T>(
  problem: TransportProblem,
  cells: number,
  method: Representation,
  multiples: readonly number[],
  measure: (simulation: Simulation) => T,
): Promise<T[]> {
  const { period } = problem;
  // The shape only has to be accepted: its values are replaced.
  const description = paperCase(
    problem,
    cells,
    { ...method, shape: "x - 0.5" },
    period,
    period * multiples.at(-1)!,
  );
  return withSimulation(description, (simulation) => {
    setDistance(simulation, atCells(simulation.mesh, problem.distance));
    return [0, ...multiples].map((multiple) => {
      while (simulation.time < multiple * period - 1e-9) simulation.step();
      return measure(simulation);
    });
  });
}

const compared = (simulation: Simulation, exact: TransportProblem["distance"]): ReturnType<typeof overlap> =>
  overlap(simulation.mesh, interpolant(simulation), exact);
const volumeOf = (simulation: Simulation): number => compared(simulation, () => 1).volume;

async function smoothDisc(
  cells: number,
  turns: number[],
  expected: { SOWMAC: number[]; WENO5: number[] },
): Promise<Check[]> {
  const profile = (x: number, y: number): number =>
    (1 - Math.tanh(50 * (Math.hypot(x - 0.5, y - 0.75) - 0.15))) / 2;
  const checks: Check[] = [];
  for (const [name, method] of [
    ["SOWMAC", SOWMAC],
    ["WENO5", WENO5],
  ] as const) {
    const mirrored = { ...method, symmetry: ["xmin", "xmax", "ymin", "ymax"] };
    const [initial, ...later] = await series(
      { ...ROTATION, distance: profile },
      cells,
      mirrored,
      turns,
      (simulation) => simulation.mesh.read(simulation.field("distance")),
    );
    later.forEach((values, n) =>
      checks.push(
        withinShare(`${name}, turn ${turns[n]}`, rmsDifference(values, initial), expected[name][n], 0.15),
      ),
    );
  }
  return checks;
}

async function slottedDisc(
  cells: number,
  turns: number[],
  expected: number[],
  extra: object = {},
): Promise<Check[]> {
  const errors = (method: Representation): Promise<number[]> =>
    series(
      ROTATION,
      cells,
      { ...method, ...extra },
      turns,
      (run) => compared(run, ROTATION.distance).shapeError,
    );
  const [twoWay, oneWay] = [await errors(SOWMAC), await errors(WENO5)];
  return turns.flatMap((turn, n) => {
    const name = `shape error, %, turn ${turn}${extra === REINITIALISED ? ", reinitialised" : ""}`;
    return [
      atMost(name, twoWay[n + 1], 1.3 * expected[n], expected[n]),
      atLeast(`WENO5's ${name}`, oneWay[n + 1], twoWay[n + 1]),
    ];
  });
}

const STEADY_VORTEX: TransportProblem = {
  dimension: 2,
  distance: (x, y) => Math.hypot(x - 0.5, y - 0.75) - 0.15,
  velocity: ["sin(pi*x)^2 * sin(2*pi*y)", "-sin(2*pi*x) * sin(pi*y)^2"],
  fastest: 1,
  period: 1,
};
const VORTEX_TIMES = [1, 2, 4];

/** The size of the area error in % and the centroid, at each time. */
async function wound(
  cells: number,
  method: Representation,
  times: number[],
): Promise<{ error: number; centroid: number[] }[]> {
  const [first, ...later] = await series(
    STEADY_VORTEX,
    cells,
    { ...method, ...REINITIALISED },
    times,
    (simulation) => ({
      area: volumeOf(simulation),
      centroid: [...simulation.interface!.regions[0].measures().centroid!],
    }),
  );
  return later.map(({ area, centroid }) => ({ error: Math.abs(percentChange(first.area, area)), centroid }));
}

const areaName = (method: string, cells: number, n: number): string =>
  `${method}, ${cells}², area error at t = ${VORTEX_TIMES[n]}, %`;

async function fullVortex(): Promise<Check[]> {
  const published = { coarse: [0.2, 0.81, 57.48], fine: [0.09, 0.94, 12.25], weno: [1.18, 15.36, 117.19] };
  const markers = [
    [0.49244, 0.37868],
    [0.53019, 0.47827],
  ];
  const [coarse, fine] = [await wound(100, SOWMAC, VORTEX_TIMES), await wound(200, SOWMAC, VORTEX_TIMES)];
  const offset = (cells: number, states: typeof coarse, n: number, bound: number): Check => {
    const distance = Math.hypot(...states[n].centroid.map((x, axis) => x - markers[n][axis]));
    return within(
      `SOWMAC, ${cells}², centroid's offset from the markers' at t = ${n + 1}`,
      distance,
      0,
      bound,
    );
  };
  return [
    ...coarse.map(({ error }, n) =>
      atMost(areaName("SOWMAC", 100, n), error, [0.5, 2, 65][n], published.coarse[n]),
    ),
    offset(100, coarse, 0, 0.01),
    revised(
      offset(100, coarse, 1, 0.02),
      "First estimated as 0.01. Reinitialising shortens the thin tail; the offset converges at second order: 0.0168, 0.0078, 0.0045 and 0.0021 on 100, 141, 200 and 283 cells. Without reinitialising it is 0.0034 on 100.",
    ),
    offset(200, fine, 1, 0.01),
    ...(await wound(100, WENO5, VORTEX_TIMES)).map(({ error }, n) =>
      withinShare(areaName("WENO5", 100, n), error, published.weno[n], 0.35),
    ),
    ...fine.map(({ error }, n) =>
      atMost(areaName("SOWMAC", 200, n), error, 2 * published.fine[n] + 0.3, published.fine[n]),
    ),
  ];
}

const [LONG, SHORT, OFFSET] = [0.15, 0.0375, 0.1525];

/** Negative within the two ellipses, as the flow has strained them by a time. */
function ellipsesAt(time: number): (x: number, y: number) => number {
  const stretch = Math.exp(0.1 * time);
  return (x, y) => Math.hypot((Math.abs(x - 0.5) * stretch - OFFSET) / LONG, (y - 0.5) / stretch / SHORT) - 1;
}

/** In a quadrant, the distance to a point of the ellipse has one minimum, which ternary search finds. */
function distanceToEllipses(x: number, y: number): number {
  const [along, across] = [Math.abs(Math.abs(x - 0.5) - OFFSET), Math.abs(y - 0.5)];
  const gap = (angle: number): number =>
    Math.hypot(along - LONG * Math.cos(angle), across - SHORT * Math.sin(angle));
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-7) {
    const third = (high - low) / 3;
    if (gap(low + third) < gap(high - third)) high -= third;
    else low += third;
  }
  return Math.sign(ellipsesAt(0)(x, y)) * gap(low);
}

async function merging(cells: number, expected: number[]): Promise<Check[]> {
  const velocity = ["-0.1 * (x - 0.5)", "0.1 * (y - 0.5)"];
  const problem = { dimension: 2, distance: distanceToEllipses, velocity, fastest: 0.05, period: 6 };
  const [first, ...later] = await series(problem, cells, SOWMAC, [1, 2, 4], (run) =>
    compared(run, ellipsesAt(run.time)),
  );
  return [
    ...later.map(({ shapeError }, n) =>
      atMost(`shape error at t = ${6 * 2 ** n}, %`, shapeError, 1.4 * expected[n], expected[n]),
    ),
    within("area change at t = 24, %", percentChange(first.volume, later[2].volume), 0, 7),
  ];
}

async function deformation(cells: number, bound: number, reference: number): Promise<Check> {
  const [before, after] = await series(DEFORMATION, cells, SOWMAC, [1], volumeOf);
  return atMost(`volume error at ${cells}³, %`, Math.abs(percentChange(before, after)), bound, reference);
}

/** Others' work can only add to a time, and taking turns gives both methods the same chances of a quiet moment. */
function cost(): Promise<Check[]> {
  const ROUNDS = 40;
  const seconds = (simulation: Simulation): number => {
    const before = process.cpuUsage();
    simulation.step();
    simulation.step();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  };
  // A flow that is steady is evaluated once, which leaves the advection to be timed.
  const steady = {
    ...DEFORMATION,
    velocity: DEFORMATION.velocity.map((u) => u.replace(" * cos(pi*t/3)", "")),
  };
  return withSimulation(paperCase(steady, 64, SOWMAC, 3, 3), (twoWay) =>
    withSimulation(paperCase(steady, 64, WENO5, 3, 3), (oneWay) => {
      const rounds = Array.from({ length: ROUNDS }, () => [seconds(oneWay), seconds(twoWay)]);
      const [weno, sowmac] = [0, 1].map((n) => Math.min(...rounds.map((round) => round[n])));
      return [atLeast("WENO5's time over SOWMAC's", weno / sowmac, 1.5, 2.7)];
    }),
  );
}

export default [
  {
    id: "twoway-smooth-disk",
    title:
      "A smooth disc turns on 100² cells (Samuel, 2014): RMS errors, against those of an independent implementation. Quick: 50².",
    run: (size) =>
      size === "quick"
        ? smoothDisc(50, [1, 5, 10], {
            SOWMAC: [1.54e-2, 3.05e-2, 4.56e-2],
            WENO5: [3.4e-2, 5.29e-2, 6.29e-2],
          })
        : smoothDisc(100, [1, 5], { SOWMAC: [4.44e-3, 1.68e-2], WENO5: [7.76e-3, 1.82e-2] }),
  },
  {
    id: "twoway-zalesak",
    title:
      "Zalesak's disc by SOWMAC on 100² cells, against an independent implementation; WENO5 must do worse. Quick: 50².",
    run: async (size) =>
      size === "quick"
        ? slottedDisc(50, [1], [5.8])
        : [
            ...(await slottedDisc(100, [1, 2], [1.8, 3.1])),
            ...(await slottedDisc(100, [2], [11.3], REINITIALISED)),
          ],
  },
  {
    id: "twoway-vortex",
    title:
      "A circle winds up in a steady vortex, with two pseudo-steps of 0.1h after each step, against Table 2 of Samuel (2014). Quick: 50², against an independent implementation.",
    run: async (size) =>
      size === "quick"
        ? (await wound(50, SOWMAC, [1, 2])).map(({ error }, n) =>
            atMost(areaName("SOWMAC", 50, n), error, [2.5, 25][n], [1.46, 17.4][n]),
          )
        : fullVortex(),
  },
  {
    id: "twoway-merging",
    title:
      "Two ellipses are pressed together by SOWMAC on 200² cells, without reinitialisation. The exact set is known; the references are an independent implementation's errors. Quick: 100².",
    run: (size) => (size === "quick" ? merging(100, [1.6, 4.6, 17.7]) : merging(200, [0.6, 1.8, 11.1])),
  },
  {
    id: "twoway-deform-3d",
    title:
      "LeVeque's deformation of a sphere by SOWMAC, without reinitialisation. The reference at 100³ is from Table 3 of Samuel (2014), the others from an independent implementation. Quick: 40³.",
    run: async (size) =>
      size === "quick"
        ? [await deformation(40, 24, 19.3)]
        : [await deformation(64, 9.5, 7.4), await deformation(100, 4, 2.63)],
  },
  {
    id: "twoway-cost",
    title:
      "The cost of a step at 64³ in a steady flow, against Table 4 of Samuel (2014). Each method takes two steps in turn, 40 times, on one thread; the least CPU time of each is compared.",
    run: cost,
  },
] satisfies VerificationCase[];
