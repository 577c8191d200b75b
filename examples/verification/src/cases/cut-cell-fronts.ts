import { CutCells, distanceWeight, type JumpOptions, type PointFlow } from "@isofront/cut-cell";
import { Grid } from "@isofront/grid";
import type { Point } from "@isofront/kernel";
import { Engine } from "@isofront/stencil";
import { convergenceOrder } from "@isofront/testkit";
import { atLeast, atMost, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { mean } from "../support/mean.js";
import { finished, read } from "../support/simulate.js";
import { atCells } from "../support/values.js";

const RADIUS = 0.4;
const radiusOf = ([x, y]: Point): number => Math.hypot(x - 0.5, y - 0.5);
const meanSize = (values: readonly number[]): number => mean(values.map(Math.abs));
/** Of errors on grids that are each twice as fine as the last. */
const orderOf = (errors: readonly number[]): number =>
  convergenceOrder(
    errors.map((_, n) => 2 ** n),
    errors,
  );

function cutCircle(cells: number): CutCells {
  const grid = new Grid({ min: [0, 0], max: [1, 1], cells: [cells, cells] }, new Engine({ backend: "wasm" }));
  const distance = grid.field("distance");
  // The ghosts continue the circle's distance, as the coarsest grids have only two cells beyond it.
  const { origin, values, layout } = distance;
  for (let j = -3; j < cells + 3; j++)
    for (let i = -3; i < cells + 3; i++)
      values[origin + i + j * layout.strides[1]] =
        radiusOf([grid.coordinate(0, i), grid.coordinate(1, j)]) - RADIUS;
  return new CutCells(distance);
}

function markerChecks(grids: readonly number[]): Check[] {
  const cuts = grids.map(cutCircle);
  const fitError = (cut: CutCells, weights: "distance" | "uniform"): number => {
    const values = cut.cells.map(({ centroid }) => RADIUS - radiusOf(centroid));
    return meanSize(
      cut.markers.map(({ place }) => cut.interpolate(values, place, { count: 16, weights }).value),
    );
  };
  const areas = cuts.map(({ cells, covered }, n) => {
    const rest = 1 - covered / grids[n] ** 2;
    return cells.reduce((sum, { area }) => sum + area, 0) + rest;
  });
  const smallest = cuts.map(({ cells }, n) => Math.min(...cells.map(({ area }) => area)) * grids[n] ** 2);
  const placing = cuts.map(({ markers }) => meanSize(markers.map(({ place }) => radiusOf(place) - RADIUS)));
  return [
    ...(["distance", "uniform"] as const).map((weights) =>
      atLeast(
        `order of LSq3 at the markers, ${weights} weights`,
        orderOf(cuts.map((cut) => fitError(cut, weights))),
        2.7,
        3,
      ),
    ),
    atLeast("order of the markers' radius", orderOf(placing), 3.5, 4),
    atMost(
      "largest error in the sum of the areas",
      Math.max(...areas.map((area) => Math.abs(area - 1))),
      1e-12,
    ),
    atLeast("smallest merged cell, in h²", Math.min(...smallest), 0.4),
    ...[
      [0, 4 / 9],
      [Math.SQRT1_2, 1 / 9],
      [1, 1 / 36],
    ].map(([share, weight]) =>
      within(`weight at ${share.toFixed(3)} of the radius`, distanceWeight(share), weight, 1e-14),
    ),
  ];
}

const RATIO = 0.01;
const BUBBLE = { viscosity: { inside: RATIO, outside: 1 }, surfaceTension: 1 };
/** The outer velocities that hold the jumps under each form of the stress, and the stresses at the front. */
const SPINS = {
  printed: {
    outer: (q: number) => [1 - 2 * RATIO * q * (1 - q), 1 - 3 * RATIO * (1 - q)],
    stresses: [(8 * RATIO) / (3 * RADIUS), (3 * RATIO) / RADIUS],
  },
  physical: {
    outer: (q: number) => [1 - ((1 + 3 * RATIO) / 2) * q * (1 - q), 1 - (1 + 2 * RATIO) * (1 - q)],
    stresses: [0.05, 0.05],
  },
};
type Measure = "velocity" | "normal stress" | "shear stress" | "pressure";

/** The vector with these parts along the circle's normal and its tangent at a point. */
function turned(point: Point, [normal, tangent]: readonly number[]): Point {
  const [x, y] = point.map((part) => (part - 0.5) / radiusOf(point));
  return [normal * x + tangent * y, normal * y - tangent * x];
}

function spinErrors(
  cut: CutCells,
  options: Pick<JumpOptions, "method" | "pressure">,
  stress: keyof typeof SPINS,
): Record<Measure, number> {
  const { outer, stresses } = SPINS[stress];
  const flow = cut.cells.map(({ centroid, isInside }): PointFlow => {
    const q = radiusOf(centroid) / RADIUS;
    return {
      pressure: isInside ? 20 - 10 * q ** 3 : 7.5 / q,
      velocity: turned(centroid, isInside ? [q ** 2, q ** 3] : outer(q)),
    };
  });
  const found = cut.reconstruct(flow, { ...BUBBLE, ...options, stress });
  const miss = (velocity: Point, n: number): number =>
    Math.hypot(...turned(cut.markers[n].place, [1, 1]).map((part, a) => part - velocity[a]));
  return {
    velocity: mean(found.map(({ velocity }, n) => miss(velocity, n))),
    "normal stress": meanSize(found.map(({ outside }) => outside.normalStress - stresses[0])),
    "shear stress": meanSize(found.map(({ outside }) => outside.shearStress - stresses[1])),
    pressure: meanSize(found.map(({ outside }) => outside.pressure - 7.5)),
  };
}

const PRESSURE_TRIAL = [4.3e-2, 1e-2, 2.7e-3];
/** For each measure: the least order, and any errors of an independent trial on 40², 80² and 160² cells. */
const SPIN_BOUNDS: Record<"sim3" | "sim2", [Measure, number, number[]][]> = {
  sim3: [
    ["velocity", 2.7, [1e-3, 1e-4, 1.4e-5]],
    ["normal stress", 1.8, []],
    ["shear stress", 1.8, [2.1e-4, 5.7e-5, 1.5e-5]],
    ["pressure", 1.8, PRESSURE_TRIAL],
  ],
  sim2: [
    ["velocity", 1.8, [3.3e-3, 5.6e-4, 1.3e-4]],
    ["normal stress", 0.9, []],
    ["shear stress", 0.9, [5.3e-3, 2.7e-3, 1.4e-3]],
    ["pressure", 0.9, PRESSURE_TRIAL],
  ],
};

function rigidError(cut: CutCells): number {
  const rigid = ([x, y]: Point): Point => [0.3 - 2 * y, 2 * x - 0.7];
  const flow = cut.cells.map(({ centroid }) => ({ pressure: 0, velocity: rigid(centroid) }));
  const found = cut.reconstruct(flow, { viscosity: BUBBLE.viscosity });
  return Math.max(
    ...found.flatMap(({ velocity }, n) =>
      rigid(cut.markers[n].place).map((part, a) => Math.abs(part - velocity[a])),
    ),
  );
}

function spinChecks(grids: readonly number[]): Check[] {
  const cuts = grids.map(cutCircle);
  const checks = (["sim3", "sim2"] as const).flatMap((method) => {
    const printed = cuts.map((cut) => spinErrors(cut, { method }, "printed"));
    const physical = cuts.map((cut) => spinErrors(cut, { method }, "physical"));
    const inFlows = cuts.map((cut) => spinErrors(cut, { method, pressure: "quadratic" }, "physical"));
    return SPIN_BOUNDS[method].flatMap(([measure, order, trial]) => {
      const name = `${method.toUpperCase()}, ${measure}`;
      const orderIn = (errors: typeof printed): number => orderOf(errors.map((each) => each[measure]));
      return [
        ...trial.map((error, n) =>
          atMost(`${name}: error on ${grids[n]}²`, printed[n][measure], 3 * error, error),
        ),
        atLeast(`${name}: order`, orderIn(printed), order),
        atLeast(`${name}: order with the physical stress`, orderIn(physical), order),
        atLeast(`${name}: order with that and a quadratic pressure, as in flows`, orderIn(inFlows), order),
      ];
    });
  });
  return [...checks, atMost("largest error in a rigid motion", Math.max(...cuts.map(rigidError)), 1e-12)];
}

/** The relative error in the jump of a bubble at rest, and its mean speed in units of σ/μ. */
function laplace(
  perDiameter: number,
  end: number,
  axisymmetric = false,
): Promise<{ jump: number; speed: number }> {
  const exact = axisymmetric ? 8 : 4;
  const width = axisymmetric ? 0.5 : 1;
  const center = [width - 0.5, 0.5];
  const [inside, outside] = [1, 10].map((density) => ({ density, viscosity: 0.1 }));
  const description = {
    mesh: {
      type: "grid",
      min: [0, 0],
      max: [width, 1],
      cells: [2 * width * perDiameter, 2 * perDiameter],
      axisymmetric,
    },
    interface: { type: "level-set", shape: { circle: { center, radius: 0.25 } } },
    physics: [
      {
        type: "cut-cell",
        inside,
        outside,
        surfaceTension: 1,
        soundSpeed: 20,
        pressure: `hypot(x - ${center[0]}, y - 0.5) < 0.25 ? ${exact} : 0`,
      },
    ],
    time: { end },
  };
  return finished(description, (simulation) => {
    const distance = atCells(simulation.mesh, (x, y) => Math.hypot(x - center[0], y - center[1]) - 0.25);
    const pressure = [...read(simulation, "pressure")];
    const [within, without] = [-1, 1].map((sign) => mean(pressure.filter((_, n) => sign * distance[n] > 0)));
    return { jump: (within - without) / exact - 1, speed: 0.1 * mean([...read(simulation, "speed")]) };
  });
}

async function laplaceChecks(grids: readonly number[], end: number): Promise<Check[]> {
  const runs: { jump: number; speed: number }[] = [];
  for (const cells of grids) runs.push(await laplace(cells, end));
  const bounds: Record<number, number> = { 16: 2e-3, 32: 1e-4, 64: 1e-4 };
  const checks = (["jump", "speed"] as const).flatMap((measure) => {
    const name = measure === "jump" ? "relative error in the jump" : "mean |u|μ/σ";
    const errors = runs.map((run) => Math.abs(run[measure]));
    return [
      ...grids.flatMap((cells, n) =>
        bounds[cells] ? atMost(`${name}, ${cells} cells across`, errors[n], bounds[cells]) : [],
      ),
      atLeast(`${name}: order`, orderOf(errors), 3, 4),
    ];
  });
  const { jump } = await laplace(32, end, true);
  return [...checks, withinShare("axisymmetric jump, 32 cells across", 8 * (1 + jump), 8, 1e-3)];
}

export default [
  {
    id: "sim-lsq-markers",
    title:
      "Cubic markers, merged cut cells and the least-squares quadratic on a circle (Nourgaliev, Liou and Theofanous, 2008, figure 23). 20² to 320² cells; quick: to 80².",
    run: (size) => markerChecks(size === "quick" ? [20, 40, 80] : [20, 40, 80, 160, 320]),
  },
  {
    id: "sim-spinning-bubble",
    title:
      "The flow at the markers of a spinning bubble, reconstructed under the stress jumps from exact values in the cells (the same, figure 9). Mean errors outside, on 40² to 320² cells; quick: to 160².",
    run: (size) => spinChecks(size === "quick" ? [40, 80, 160] : [40, 80, 160, 320]),
  },
  {
    id: "sim-laplace",
    title:
      "A bubble at rest under `cut-cell` (the same, figure 7). 8 to 64 cells across it, to t = 0.5; quick: 8 and 16, to t = 0.1.",
    run: (size) => (size === "quick" ? laplaceChecks([8, 16], 0.1) : laplaceChecks([8, 16, 32, 64], 0.5)),
  },
] satisfies VerificationCase[];
