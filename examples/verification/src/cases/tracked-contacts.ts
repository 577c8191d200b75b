import { FRONT_FLOW } from "@isofront/front-states";
import { FRONT_POINTS } from "@isofront/front-tracking";
import type { FlowState } from "@isofront/gas-dynamics";
import type { Case, Simulation } from "@isofront/kernel";
import { atMost, within, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { finished, read } from "../support/simulate.js";
import { gas, tubeCase } from "../support/tubes.js";

const CORRECTORS = ["riemann", "moc", "cheap-moc"];
const SIDES = ["inside", "outside"] as const;

const largest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), values.length > 0 ? 0 : NaN);

/** The largest size of something over both states of every point. */
function overFront(simulation: Simulation, measure: (state: FlowState, side: number) => number): number {
  const flow = simulation.get(FRONT_FLOW);
  return largest(SIDES.flatMap((side, n) => flow.statesOn(side).map((state) => measure(state, n))));
}

/** The box of each geometry reaches from `min` to 1. Its gas expands in `power` directions. */
const GEOMETRIES = [
  { name: "axisymmetric", min: [0, -1], power: 3, metric: { axisymmetric: true } },
  { name: "1D spherical", min: [0], power: 3, metric: { spherical: true } },
  { name: "planar", min: [-1, -1], power: 2, metric: {} },
  { name: "1D cylindrical", min: [0], power: 2, metric: { axisymmetric: true } },
  { name: "3D octant", min: [0, 0, 0], power: 3, metric: {} },
];

async function expansion(
  { name, min, power, metric }: (typeof GEOMETRIES)[0],
  corrector: string,
  size: Size,
): Promise<Check[]> {
  const [cells, bound] = (
    min.length === 3 ? { quick: [16, 0.1], full: [48, 0.04] } : { quick: [60, 0.04], full: [240, 0.015] }
  )[size];
  const axes = ["x", "y", "z"].slice(0, min.length);
  const flow = (density: number): object => ({
    density: `${density} * (1 + t)^(-${power})`,
    velocity: axes.map((x) => `${x} / (1 + t)`),
    pressure: `(1 + t)^(-1.4 * ${power})`,
  });
  const open = axes.flatMap((x, a) => (min[a] < 0 ? [`${x}min`, `${x}max`] : [`${x}max`]));
  const description: Case = {
    mesh: { type: "grid", min, max: min.map(() => 1), cells: min.map((low) => cells * (1 - low)), ...metric },
    interface: { type: "front-tracking", shape: `sqrt(${axes.map((x) => `${x}^2`).join(" + ")}) - 0.4` },
    physics: [
      {
        type: "euler",
        inside: { gamma: 1.4, ...flow(0.2) },
        outside: { gamma: 1.4, ...flow(1) },
        boundaries: Object.fromEntries(open.map((side) => [side, { type: "inflow", ...flow(1) }])),
        coupling: { type: "front-states", corrector },
      },
    ],
    time: { end: 0.5, cfl: 0.75 },
  };
  return finished(description, (simulation) => {
    const { points } = simulation.get(FRONT_POINTS).surface();
    const misses = Array.from(
      { length: points.length / min.length },
      (_, n) => Math.hypot(...points.subarray(min.length * n, min.length * (n + 1))) - 0.6,
    );
    const errors = [
      overFront(simulation, ({ pressure }) => pressure * 1.5 ** (1.4 * power) - 1),
      overFront(simulation, ({ density }, side) => (density * 1.5 ** power) / [0.2, 1][side] - 1),
    ];
    return [
      atMost(`${name}, ${corrector}: error in the radius, in cells`, largest(misses) * cells, 0.5),
      atMost(`${name}, ${corrector}: error in p or ρ on the front`, Math.max(...errors), bound),
    ];
  });
}

async function uniformExpansion(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const geometry of GEOMETRIES)
    for (const corrector of CORRECTORS) checks.push(...(await expansion(geometry, corrector, size)));
  return checks;
}

function tube(corrector: string, cells: number): Promise<Check[]> {
  const problem = { left: gas(2, 0, 3, 5 / 3), right: gas(1, 0, 1, 1.4), at: 0.5, end: 0.25 };
  const method = { representation: "front-tracking", coupling: { type: "front-states", corrector } };
  return finished(tubeCase(problem, cells + 1, method), (simulation) => [
    within(`tube, ${corrector}: place of the front`, simulation.diagnostics().maxX!, 0.622357, 0.5 / cells),
    atMost(
      `tube, ${corrector}: error in its pressure`,
      overFront(simulation, ({ pressure }) => pressure / 1.740391 - 1),
      0.01,
    ),
    atMost(
      `tube, ${corrector}: error in its velocity`,
      overFront(simulation, ({ velocity }) => velocity[0] / 0.4894276 - 1),
      0.01,
    ),
  ]);
}

function disc(cells: number, speed: number, surfaceTension: number): Case {
  const velocity = [speed, speed];
  return {
    mesh: { type: "grid", min: [0, 0], max: [1, 1], cells: [cells, cells], periodic: ["x", "y"] },
    interface: { type: "front-tracking", shape: { circle: { center: [0.5, 0.5], radius: 0.25 } } },
    physics: [
      {
        type: "euler",
        inside: { gamma: 5 / 3, density: 100, velocity, pressure: 1 + surfaceTension / 0.25 },
        outside: { gamma: 1.4, density: 1, velocity, pressure: 1 },
        surfaceTension,
        coupling: "front-states",
      },
    ],
    time: { end: 1, cfl: 0.75 },
  };
}

async function contact(size: Size): Promise<Check[]> {
  const [nodes, cells, share] = size === "quick" ? [300, 60, 0.03] : [2400, 240, 0.01];
  const checks: Check[] = [];
  for (const corrector of CORRECTORS) checks.push(...(await tube(corrector, nodes)));
  const carried = await finished(disc(cells, 1, 0), (simulation) => [
    ...["pressure", "velocityX", "velocityY"].map((name) =>
      atMost(
        `carried disc: error in ${name}`,
        largest(read(simulation, name).map((value) => value - 1)),
        1e-9,
      ),
    ),
    atMost(
      "carried disc: error in density",
      largest(read(simulation, "density").map((value) => value - (value > 50 ? 100 : 1))),
      1e-9,
    ),
    withinShare("carried disc: area", simulation.diagnostics().volume!, Math.PI / 16, share),
  ]);
  const jump = await finished(disc(cells, 0, 0.05), (simulation) => {
    const [pressure, distance] = ["pressure", "distance"].map((name) => read(simulation, name));
    const [inside, outside] = [-1, 1].map((sign) => pressure.filter((_, n) => sign * distance[n] > 0));
    const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;
    return mean(inside) - mean(outside);
  });
  return [
    ...checks,
    ...carried,
    withinShare("disc under surface tension: jump in the mean pressure", jump, 0.2, 0.02),
  ];
}

export default [
  {
    id: "glimm-uniform-expansion",
    title:
      "Two gases expand with the velocity x/(1 + t), which tests every geometric term of a front with states. Errors are the largest over both states of all points. h = 1/240, and 1/48 in 3D; quick: 1/60 and 1/16.",
    run: uniformExpansion,
  },
  {
    id: "glimm-contact",
    title:
      "A front with states in the tube gas-gas (2400 cells; quick: 300), and round a disc of density 100 that is carried across a periodic box or rests under surface tension (h = 1/240; quick: 1/60).",
    run: contact,
  },
] satisfies VerificationCase[];
