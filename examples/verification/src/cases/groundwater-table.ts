/** The examples of Frolkovič and Zacharovská, on I × I cells where the paper has I + 1 nodes a side. */
import { extrapolate, grid, Grid } from "@isofront/grid";
import { groundwater, prepareRedistance } from "@isofront/groundwater";
import type { Case, Simulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { upwind } from "@isofront/schemes";
import { Engine } from "@isofront/stencil";
import {
  atLeast,
  atMost,
  revised,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { atCells } from "../support/values.js";

type Plane = (x: number, z: number) => number;
type Settings = Partial<Parameters<typeof groundwater>[0]>;

const R0 = Math.sqrt(0.8125);
const radius: Plane = (x, z) => Math.hypot(x - 0.5, z - 1.5);
const arc: Plane = (x, z) => R0 - radius(x, z);
const arcHeight = (x: number): number => 1.5 - Math.sqrt(0.8125 - (x - 0.5) ** 2);
const steadyPressure: Plane = (x, z) => Math.log(radius(x, z) / R0);

const hydrostatic = { pressure: "0.75 - y" };
const RELAXING: Settings = { boundaries: { xmin: hydrostatic, xmax: hydrostatic } };
const WEIGHTLESS: Settings = {
  gravity: [0, 0],
  boundaries: {
    xmin: { pressure: steadyPressure },
    xmax: { pressure: steadyPressure },
    ymin: { flux: (x: number, z: number) => 1.5 / radius(x, z) ** 2 },
  },
};

const PLACE_OF_THE_TABLE =
  "First estimated as 1.53e-3, on nodes. The ghost's error depends on where the table falls between two values, up to h² max|p″|/8, which is this bound. Finer grids meet their first estimates.";

const SCHEMES = ["paper's scheme", "defaults"] as const;
type Scheme = (typeof SCHEMES)[number];
const sizes = (size: Size): number[] => (size === "quick" ? [8, 16, 32] : [8, 16, 32, 64]);
const square = (cells: number): { min: number[]; max: number[]; cells: number[] } => ({
  min: [0, 0],
  max: [1, 1],
  cells: [cells, cells],
});

function caseOf(scheme: Scheme, cells: number, shape: Plane, settings: Settings, end: number): Case {
  const ground = { conductivity: 1, porosity: 1, ...settings };
  const mesh = grid(square(cells));
  if (scheme === "defaults")
    return { mesh, interface: levelSet({ shape }), physics: [groundwater(ground)], time: { end } };
  return {
    mesh,
    interface: levelSet({ shape, scheme: upwind(), reinitialise: "never" }),
    physics: [groundwater({ ...ground, coupling: "wet-cells" })],
    time: { end, step: end / Math.ceil((end * cells) / 0.4 - 1e-9) || undefined, integrator: "euler" },
  };
}

/** The height of the table in each column, by linear interpolation. */
function heights(simulation: Simulation, cells: number): number[] {
  const phi = simulation.mesh.read(simulation.interface!.regions[0].distance());
  return Array.from({ length: cells }, (_, i) => {
    const column = Array.from({ length: cells }, (_, j) => phi[i + cells * j]);
    const dry = column.findIndex((value) => value >= 0);
    return (dry + 0.5 - column[dry] / (column[dry] - column[dry - 1])) / cells;
  });
}

/** The table at some time: at x = 0.5, by the cubic through the four columns round it, and its greatest distance from a curve. */
function tableAt(
  ...[scheme, cells, shape, settings, end]: Parameters<typeof caseOf>
): Promise<{ middle: number; from(curve: (x: number) => number, margin?: number): number }> {
  return withSimulation(caseOf(scheme, cells, shape, settings, end), async (simulation) => {
    await simulation.run();
    const table = heights(simulation, cells);
    const [a, b, c, d] = table.slice(cells / 2 - 2);
    return {
      middle: (9 * (b + c) - a - d) / 16,
      from: (curve, margin = 0) =>
        Math.max(
          ...table
            .map((height, i) => Math.abs(height - curve((i + 0.5) / cells)))
            .slice(margin, cells - margin),
        ),
    };
  });
}

async function forEach(
  grids: readonly number[],
  measure: (scheme: Scheme, cells: number, label: string) => Promise<Check[]>,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const scheme of SCHEMES)
    for (const cells of grids) checks.push(...(await measure(scheme, cells, `${scheme}, I = ${cells}:`)));
  return checks;
}

async function fixedTable(size: Size): Promise<Check[]> {
  const listed = [1.02e-3, 4.58e-4, 1.25e-4, 3.45e-5];
  const errors: number[] = [];
  for (const cells of sizes(size)) {
    errors.push(
      await withSimulation(caseOf("paper's scheme", cells, arc, WEIGHTLESS, 0), (simulation) => {
        const pressure = simulation.mesh.read(simulation.field("pressure"));
        const exact = atCells(simulation.mesh, steadyPressure);
        return Math.max(...exact.map((p, n) => (p > 0 ? Math.abs(pressure[n] - p) : 0)));
      }),
    );
  }
  return [
    ...errors.map((error, n) => {
      const check = (bound: number): Check =>
        atMost(`I = ${8 << n}: greatest error`, error, bound, listed[n]);
      return n === 0 ? revised(check(2.4e-3), PLACE_OF_THE_TABLE) : check(1.5 * listed[n]);
    }),
    ...errors
      .slice(2)
      .map((error, n) => atLeast(`order from I = ${16 << n}`, Math.log2(errors[n + 1] / error), 1.7, 2)),
  ];
}

function redistance(cells: number, listed: number): Check[] {
  const mesh = new Grid(square(cells), new Engine());
  const [phi, distance] = ["phi", "distance"].map((name) =>
    mesh.field(name, { boundary: () => extrapolate }),
  );
  const given = atCells(mesh, (x, z) => arc(x, z) * (0.5 + 3 * x * x + z));
  mesh.write(phi, given);
  prepareRedistance(phi, distance)(4 * cells);
  const [found, after, exact] = [mesh.read(distance), mesh.read(phi), atCells(mesh, arc)];
  const counts = atCells(mesh, (x, z) => +(Math.abs(arc(x, z)) < 0.15 && Math.abs(x - 0.5) <= 0.3));
  const changed = given.filter((value, n) => value < 0 !== found[n] < 0 || value !== after[n]).length;
  return [
    atMost(
      `I = ${cells}: greatest error`,
      Math.max(...found.map((d, n) => counts[n] * Math.abs(d - exact[n]))),
      1.5 * listed,
      listed,
    ),
    atMost(`I = ${cells}: cells whose sign or φ changed`, changed, 0),
  ];
}

const ACCRETION_ERRORS: Record<number, number> = {
  8: 8.8e-4,
  12: 8.8e-4,
  16: 3.3e-4,
  32: 2.1e-4,
  64: 1.3e-4,
};
const DECAY_SHARES: Record<number, number> = { 16: 0.06, 32: 0.03, 64: 0.015 };

const SIDE_COLUMNS =
  "First estimated as the bound of the inner columns, on nodes whose side columns were held at the exact height. Here they are free, and converge at first order.";
const HALF_A_CELL_DOWN =
  "Widened by kh/2. The first estimate was made with nodes on the table. Here the wet cells lie h/2 below it, where the flux is less by that share; the error halves with h.";

const cases: VerificationCase[] = [
  { id: "gw-pressure-fixed", title: "Pressure under a fixed water table", run: fixedTable },
  {
    id: "gw-redistance",
    title: "The distance from a water table, with local steps",
    run: (size) => sizes(size).flatMap((cells, n) => redistance(cells, [2.9e-3, 1.5e-3, 1.05e-3, 6.1e-4][n])),
  },
  {
    id: "gw-relax",
    title: "A sagging water table levels out",
    run: (size) =>
      forEach(sizes(size), async (scheme, cells, label) => {
        const at = (time: number): ReturnType<typeof tableAt> => tableAt(scheme, cells, arc, RELAXING, time);
        return [
          within(`${label} height at t = 0.3`, (await at(0.3)).middle, 0.69311, 0.15 / cells),
          within(`${label} height at t = 1`, (await at(1)).middle, 0.74393, 0.15 / cells),
          atMost(
            `${label} distance from level at t = 2`,
            (await at(2)).from(() => 0.75),
            cells === 8 ? 2e-3 : 1e-3,
          ),
        ];
      }),
  },
  {
    id: "gw-accretion",
    title: "A water table under accretion finds its steady arc",
    run: (size) =>
      forEach([8, 12, ...sizes(size).slice(1)], async (scheme, cells, label) => {
        const settings = { ...WEIGHTLESS, recharge: "-1 / (1.5 - y)" };
        const at = (time: number): ReturnType<typeof tableAt> =>
          tableAt(scheme, cells, (_, z) => z - 0.75, settings, time);
        const steady = await at(2);
        const estimate = 2.5 * ACCRETION_ERRORS[cells];
        const allColumns = (bound: number): Check =>
          atMost(`${label} the same, all columns`, steady.from(arcHeight), bound);
        return [
          within(`${label} height at t = 0.3`, (await at(0.3)).middle, 0.6443, 0.17 / cells),
          atMost(
            `${label} distance from the arc at t = 2, inner columns`,
            steady.from(arcHeight, 1),
            estimate,
          ),
          scheme === "defaults" && cells === 64
            ? allColumns(estimate)
            : revised(allColumns(0.05 / cells), SIDE_COLUMNS),
        ];
      }),
  },
  {
    id: "gw-decay-rate",
    title: "A small wave on a water table decays at k tanh kH",
    run: (size) =>
      forEach(sizes(size).slice(1), async (scheme, cells, label) => {
        const wave: Plane = (x, z) => z - 0.75 - 0.005 * Math.sin(Math.PI * x);
        const rise = async (time: number): Promise<number> =>
          (await tableAt(scheme, cells, wave, RELAXING, time)).middle - 0.75;
        const rate = Math.log((await rise(0.1)) / (await rise(0.5))) / 0.4;
        const check = (more: number): Check =>
          withinShare(`${label} rate`, rate, 3.0857, DECAY_SHARES[cells] + more);
        return [scheme === "defaults" ? check(0) : revised(check(Math.PI / (2 * cells)), HALF_A_CELL_DOWN)];
      }),
  },
];
export default cases;
