import type { Case } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { curve, radialMode, radiusAt, trefoil } from "../support/radii.js";
import { finished, read, withSimulation } from "../support/simulate.js";
import { orders } from "../support/space-time.js";

const STRETCHED = {
  type: "quadratic",
  matrix: [
    [10, 0],
    [0, 1],
  ],
};
const SHEARED = {
  type: "quadratic",
  matrix: [
    [10, 8],
    [8, 10],
  ],
};

/** The paper's inner nodes are the centres of these cells, and its boundary nodes their ghosts. */
function dualMesh(low: number, high: number, intervals: number): Case["mesh"] {
  const half = (high - low) / intervals / 2;
  return {
    type: "grid",
    min: [low + half, low + half],
    max: [high - half, high - half],
    cells: [intervals - 1, intervals - 1],
  };
}

const merson = (end: number, absoluteTolerance: number): Case["time"] => ({
  end,
  integrator: { type: "merson", absoluteTolerance },
});
const dot = (first: Float64Array, second: Float64Array): number =>
  first.reduce((sum, value, n) => sum + value * second[n], 0);

function between(name: string, value: number, reference: number, [least, most]: number[]): Check[] {
  return [atLeast(name, value, least, reference), atMost(name, value, most, reference)];
}

async function linearGraph(size: Size): Promise<Check[]> {
  const trials = [6530.0, 6745.3, 6800.2].slice(0, size === "quick" ? 2 : 3);
  const exact = 70 * Math.PI ** 4;
  const boundaries = Object.fromEntries(["xmin", "xmax", "ymin", "ymax"].map((name) => [name, { value: 0 }]));
  const rates: number[] = [];
  for (const n of trials.map((_, row) => 10 * 2 ** row)) {
    const description = {
      mesh: { type: "grid", min: [0, 0], max: [1, 1], cells: [n, n] },
      physics: [
        {
          type: "surface-diffusion-graph",
          height: "1e-4 * sin(pi*x) * sin(2*pi*y)",
          surfaceEnergy: STRETCHED,
          boundaries,
        },
      ],
      time: merson(1e-4, 1e-13),
    };
    rates.push(
      await withSimulation(description, async (simulation) => {
        const first = read(simulation, "height");
        await simulation.run();
        return -Math.log(dot(read(simulation, "height"), first) / dot(first, first)) / 1e-4;
      }),
    );
  }
  return [
    ...trials.map((trial, row) =>
      withinShare(`rate of decay, N = ${10 * 2 ** row}`, rates[row], trial, 0.001),
    ),
    atLeast("least order towards 70π⁴", Math.min(...orders(rates.map((rate) => exact - rate))), 1.9, 2),
  ];
}

/** Round-off breaks the symmetry while the graph is steep, which moves the last value by a few per cent. */
async function sineGraph(size: Size): Promise<Check[]> {
  const [n, known] = size === "quick" ? [20, [0.5198, 0.4854, 0.01504]] : [40, [0.5035, 0.4699, 0.0143]];
  const checks: Check[] = [];
  for (const [row, end] of [3.2e-5, 2.56e-4, 5.6e-3].entries()) {
    const physics = [
      { type: "surface-diffusion-graph", height: "sin(2*pi*x) * sin(2*pi*y)", surfaceEnergy: STRETCHED },
    ];
    const values = await finished({ mesh: dualMesh(0, 1, n), physics, time: merson(end, 1e-7) }, (run) =>
      read(run, "height"),
    );
    const [name, rms] = [
      `root mean square at t = ${end}, N = ${n}`,
      Math.sqrt(dot(values, values) / values.length),
    ];
    checks.push(
      ...(row === 2 && n === 40
        ? between(name, rms, known[row], [0.0125, 0.0165])
        : [withinShare(name, rms, known[row], row < 2 ? 0.01 : 0.03)]),
      atMost(
        `size of the mean at t = ${end}`,
        Math.abs(values.reduce((sum, value) => sum + value) / values.length),
        1e-12,
      ),
    );
  }
  return checks;
}

/** Each curve is moved by the paper's scheme, under which the astroid swells until it touches the boundary, and by our defaults. */
const SCHEMES = { "as published": { fluxes: "faces", walls: "none" }, "by default": {} };
type Scheme = keyof typeof SCHEMES;
const BOTH = Object.keys(SCHEMES) as Scheme[];

interface Curve {
  readonly half: number;
  readonly entry: object;
  readonly area: number;
}

function moving({ half, entry }: Omit<Curve, "area">, scheme: Scheme, intervals: number, end: number): Case {
  return {
    mesh: dualMesh(-half, half, intervals),
    interface: { type: "surface-diffusion-level-set", ...entry, ...SCHEMES[scheme] },
    time: merson(end, 1e-5),
  };
}

/** The radii at some angles in degrees, and the area. */
function outline(
  own: Curve,
  scheme: Scheme,
  intervals: number,
  end: number,
  angles: number[],
): Promise<{ radii: number[]; area: number }> {
  return finished(moving(own, scheme, intervals, end), (simulation) => ({
    radii: angles.map((angle) => radiusAt(simulation.field("distance"), (angle * Math.PI) / 180)),
    area: simulation.diagnostics().volume!,
  }));
}

async function mode(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const n of size === "quick" ? [24, 48] : [80]) {
    for (const scheme of BOTH) {
      await withSimulation(
        moving({ half: 2, entry: { shape: trefoil(0.05) } }, scheme, n, 0.01),
        async (simulation) => {
          const first = radialMode(simulation.field("distance"), 3);
          await simulation.run();
          const rate = Math.log(first / radialMode(simulation.field("distance"), 3)) / 0.01;
          checks.push(
            ...between(`rate of decay ${scheme}, N = ${n}`, rate, 71.1, [68.5, 73.5]),
            within(`change of area ${scheme}, N = ${n}`, simulation.diagnostics().volumeDrift!, 0, 0.003),
          );
        },
      );
    }
  }
  return checks;
}

/** The shape at an early time, against radii by their angles. */
async function early(
  own: Curve,
  n: number,
  end: number,
  radii: [number, number][],
  bound: number,
  share: number,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const scheme of BOTH) {
    const found = await outline(
      own,
      scheme,
      n,
      end,
      radii.map(([angle]) => angle),
    );
    checks.push(
      ...radii.map(([angle, radius], row) =>
        within(`r(${angle}°) ${scheme}, N = ${n}, t = ${end}`, found.radii[row], radius, bound),
      ),
      withinShare(`area ${scheme}, N = ${n}, t = ${end}`, found.area, own.area, share),
    );
  }
  return checks;
}

/** The ellipse at the end. The published scheme gains much area, so that is held to the gain of a separate implementation. */
async function late(
  own: Curve,
  n: number,
  end: number,
  angle: number,
  [ratio, ...range]: number[],
  driftedArea: number,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const scheme of BOTH) {
    const { radii, area } = await outline(own, scheme, n, end, [angle, angle + 90]);
    const name = `area ${scheme}, N = ${n}, t = ${end}`;
    checks.push(
      ...between(`ratio of the axes ${scheme}, N = ${n}, t = ${end}`, radii[0] / radii[1], ratio, range),
      scheme === "by default"
        ? withinShare(name, area, own.area, 0.05)
        : withinShare(
            `${name}, against the same drift elsewhere; the exact one is ${own.area}`,
            area,
            driftedArea,
            0.1,
          ),
    );
  }
  return checks;
}

const SQUARE = {
  half: 2,
  entry: { shape: { box: { min: [-0.75, -0.75], max: [0.75, 0.75] } }, surfaceEnergy: SHEARED },
  area: 2.25,
};

async function square(size: Size): Promise<Check[]> {
  const radii: [number, number][] = [
    [45, 1.02],
    [135, 0.666],
    [0, 0.819],
  ];
  if (size === "quick") return early(SQUARE, 40, 0.01, radii, 0.05, 0.08);
  return [
    ...(await early(SQUARE, 64, 0.01, radii, 0.025, 0.03)),
    ...(await late(SQUARE, 40, 0.2, 45, [3, 2.7, 3.3], 3.03)),
  ];
}

async function astroid(size: Size): Promise<Check[]> {
  const shape = curve((angle) => [0.75 * Math.cos(angle) ** 3, 0.75 * Math.sin(angle) ** 3]);
  const own = { half: 1, entry: { shape, surfaceEnergy: STRETCHED }, area: 0.6627 };
  const checks = await early(
    own,
    size === "quick" ? 32 : 48,
    0.001,
    [
      [0, 0.548],
      [90, 0.355],
      [45, 0.44],
    ],
    0.025,
    0.05,
  );
  return size === "quick"
    ? checks
    : [...checks, ...(await late(own, 32, 0.05, 0, [Math.sqrt(10), 2.85, 3.5], 0.93))];
}

export default [
  {
    id: "surfdiff-graph-linear",
    title:
      "A small ripple on a graph decays by anisotropic surface diffusion, at 70π⁴ in the limit. Rates against those of a separate implementation.",
    run: linearGraph,
  },
  {
    id: "surfdiff-graph-sine",
    title:
      "A steep graph flattens by anisotropic surface diffusion (Oberhuber, 2009, Fig. 5.1). Against a separate implementation.",
    run: sineGraph,
  },
  {
    id: "surfdiff-ls-mode",
    title: "A ripple on a circle decays by surface diffusion, at 71.1 by a parametric solution.",
    run: mode,
  },
  {
    id: "surfdiff-ls-square",
    title:
      "A square becomes the ellipse of least energy, with axes as 3 to 1 (Oberhuber, 2009, Fig. 5.2). Against a parametric solution.",
    run: square,
  },
  {
    id: "surfdiff-ls-astroid",
    title:
      "An astroid becomes the ellipse of least energy, with axes as √10 to 1 (Oberhuber, 2009, Fig. 5.3). Against a parametric solution.",
    run: astroid,
  },
] satisfies VerificationCase[];
