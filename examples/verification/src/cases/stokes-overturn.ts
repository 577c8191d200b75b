/** The Rayleigh-Taylor overturn of van Keken et al. (1997), as Suckale, Nave and Hager (2010) run it. */
import type { Case, Simulation } from "@isofront/kernel";
import { atMost, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { History } from "../support/flows.js";
import { finalDiagnostics, read, withSimulation } from "../support/simulate.js";
import { cellEdges } from "../support/values.js";

const WIDTH = 0.9142;
/** Of a spectral solver with a marker chain, at equal viscosities. */
const PEAK = { speed: 0.003096, time: 208.4 };
const EXTENSION = { type: "level-set", extension: true, reinitialise: "never" };

function overturn(
  columns: number,
  viscosity: number,
  time: Case["time"],
  front: { type: string } = EXTENSION,
): Case {
  return {
    mesh: { type: "grid", min: [0, 0], max: [WIDTH, 1], cells: [columns, Math.round(1.1 * columns)] },
    interface: { ...front, shape: `y - 0.2 - 0.02 * cos(pi * x / ${WIDTH})` },
    physics: [
      {
        type: "stokes",
        inside: { density: 1, viscosity },
        outside: { density: 2, viscosity: 1 },
        gravity: [0, -1],
        boundaries: { xmin: "slip", xmax: "slip" },
      },
    ],
    services: [{ type: "layer", height: 0.2 }],
    time,
  };
}

/** Runs a case with a row after each step, and calls `look` then. */
function historyOf(description: Case, look?: (simulation: Simulation) => void): Promise<History> {
  return withSimulation(description, (simulation) => {
    const history = new History();
    history.add(simulation.diagnostics());
    while (!simulation.finished) {
      simulation.step();
      history.add(simulation.diagnostics());
      look?.(simulation);
    }
    return history;
  });
}

/** The greatest change of the area up to a time, which may lie within a step. In per cent. */
function drift(history: History, until: number): number {
  const atEnd = 100 * Math.abs(history.at("volume", until) / history.at("volume", 0) - 1);
  return Math.max(history.drift("volume", until), atEnd);
}

/** The top of the parabola through the three steps around the greatest rms speed. */
function peakOf(history: History): { speed: number; time: number } {
  const [times, speeds] = [history.column("time"), history.column("rmsSpeed")];
  const top = speeds.indexOf(Math.max(...speeds));
  const [[t0, v0], [t1, v1], [t2, v2]] = [-1, 0, 1].map((k) => [times[top + k] ?? NaN, speeds[top + k]]);
  const slope = (v1 - v0) / (t1 - t0);
  const bend = ((v2 - v1) / (t2 - t1) - slope) / (t2 - t0);
  const time = (t0 + t1 - slope / bend) / 2;
  return { time, speed: v0 + (time - t0) * (slope + bend * (time - t1)) };
}

function peakChecks(history: History, reference: typeof PEAK, bounds: typeof PEAK, label = ""): Check[] {
  const { speed, time } = peakOf(history);
  return [
    withinShare(`${label}peak rms speed`, speed, reference.speed, bounds.speed),
    withinShare(`${label}time of the peak`, time, reference.time, bounds.time),
  ];
}

/** The mean of ||∇φ| − 1| within three cells of the front. */
function slopeError({ mesh, interface: front }: Simulation): number {
  const phi = mesh.read(front!.regions[0].distance());
  const [[nx, hx], [ny, hy]] = cellEdges(mesh).map((edges) => [edges.length - 1, edges[1] - edges[0]]);
  const slope = (n: number, i: number, count: number, stride: number, h: number): number =>
    (phi[i < count - 1 ? n + stride : n] - phi[i > 0 ? n - stride : n]) / (2 * h);
  const errors = phi
    .map((_, n) =>
      Math.abs(Math.hypot(slope(n, n % nx, nx, 1, hx), slope(n, Math.floor(n / nx), ny, nx, hy)) - 1),
    )
    .filter((_, n) => Math.abs(phi[n]) < 3 * hx);
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

async function growth(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [viscosity, rate, speed, bound] of [
    [1, 0.012266, 1.8529e-4, 0.01],
    [0.1, 0.049083, 6.7296e-4, 0.02],
    [0.01, 0.103448, 1.44185e-3, 0.04],
  ]) {
    const [columns, share] = size === "quick" ? [40, 2 * bound] : [120, bound];
    const { growthRate, rmsSpeed } = await finalDiagnostics(overturn(columns, viscosity, { end: 0 }));
    checks.push(
      withinShare(`growth rate, viscosity ${viscosity}`, growthRate, rate, share),
      withinShare(`rms speed, viscosity ${viscosity}`, rmsSpeed, speed, share),
    );
  }
  return checks;
}

async function isoviscous(size: Size): Promise<Check[]> {
  if (size === "quick")
    return peakChecks(await historyOf(overturn(40, 1, { end: 250 })), PEAK, { speed: 0.06, time: 0.05 });
  let distortion: number | undefined;
  const history = await historyOf(overturn(120, 1, { end: 1500 }), (simulation) => {
    if (simulation.time >= 200) distortion ??= slopeError(simulation);
  });
  return [
    ...peakChecks(history, PEAK, { speed: 0.03, time: 0.02 }),
    withinShare("entrainment at t = 300", history.at("entrainment", 300), 0.4821, 0.03),
    withinShare("entrainment at t = 500", history.at("entrainment", 500), 0.5563, 0.03),
    atMost("area drift to t = 500, %", drift(history, 500), 1, 0),
    atMost("area drift to t = 1500, %", drift(history, 1500), 3, 0),
    atMost("mean error of the slope of φ within 3h, at t = 200", distortion!, 0.05, 0),
  ];
}

async function contrast(size: Size): Promise<Check[]> {
  const [columns, end, bound] = size === "quick" ? [30, 90, 0.12] : [80, 500, 0.05];
  const history = await historyOf(overturn(columns, 0.1, { end }));
  const until = Math.min(end, 100);
  return [
    ...peakChecks(history, { speed: 0.0094, time: 72.5 }, { speed: bound, time: bound }),
    atMost(`area drift to t = ${until}, %`, drift(history, until), 1, 0),
  ];
}

async function reinitialised(size: Size): Promise<Check[]> {
  const [columns, end, bound] = size === "quick" ? [30, 300, 0.12] : [60, 1500, 0.06];
  const run = async (front: { type: string }): Promise<{ history: History; fractions: Float64Array }> => {
    let fractions: Float64Array = new Float64Array(0);
    const history = await historyOf(
      overturn(columns, 1, { end, step: 60 / columns }, front),
      (simulation) => {
        if (simulation.finished) fractions = read(simulation, "fraction");
      },
    );
    return { history, fractions };
  };
  const sweeping = (iterations: number): { type: string; [option: string]: unknown } => ({
    type: "level-set",
    band: "none",
    reinitialise: 1,
    reinitialiser: { type: "pde", iterations, pseudoStep: 0.9 / iterations },
  });
  const runs = {
    extension: await run(EXTENSION),
    "1 sweep": await run(sweeping(1)),
    "20 sweeps": await run(sweeping(20)),
  };
  const until = Math.min(end, 500);
  const own = runs.extension.fractions;
  const apart = ({ fractions }: typeof runs.extension): number =>
    (100 * own.reduce((sum, share, n) => sum + Math.abs(share - fractions[n]), 0)) /
    own.reduce((sum, share) => sum + share);
  const drifts = Object.values(runs).map(({ history }) =>
    Math.abs(100 * (history.at("volume", until) / history.at("volume", 1e-9) - 1)),
  );
  return [
    ...Object.entries(runs).map(([name, { history }]) =>
      withinShare(`${name}: peak rms speed`, peakOf(history).speed, PEAK.speed, bound),
    ),
    atMost(`1 sweep: area drift at t = ${until}, %`, drifts[1], 1, 0),
    atMost(
      "1 sweep: symmetric difference from extension at the end, %, against that of 20 sweeps",
      apart(runs["1 sweep"]),
      apart(runs["20 sweeps"]),
    ),
    atMost(`extension: area drift at t = ${until}, %, against that of 20 sweeps`, drifts[0], drifts[2], 0),
  ];
}

async function representations(size: Size): Promise<Check[]> {
  const [columns, factor] = size === "quick" ? [30, 2] : [80, 1];
  const checks: Check[] = [];
  for (const type of ["level-set", "conservative-level-set", "front-tracking"]) {
    const history = await historyOf(overturn(columns, 1, { end: 300 }, { type }));
    checks.push(
      ...peakChecks(history, PEAK, { speed: 0.03 * factor, time: 0.02 * factor }, `${type}: `),
      withinShare(`${type}: entrainment at t = 300`, history.at("entrainment", 300), 0.4821, 0.03 * factor),
      atMost(`${type}: area drift, %`, drift(history, 300), factor, 0),
    );
  }
  return checks;
}

export default [
  {
    id: "stokes-rt-growth",
    title:
      "The first growth of a light layer under a heavy one in Stokes flow, with three viscosities. 120 × 132 cells; quick: 40 × 44.",
    run: growth,
  },
  {
    id: "stokes-rt-isoviscous",
    title:
      "The overturn of van Keken et al. at equal viscosities, with extension velocities and no reinitialisation, against a spectral solver. 120 × 132 cells to t = 1500; quick: 40 × 44 to t = 250.",
    run: isoviscous,
  },
  {
    id: "stokes-rt-contrast",
    title:
      "That overturn with a layer a tenth as viscous, against rounded figures after van Keken et al. 80 × 88 cells to t = 500; quick: 30 × 33 to t = 90.",
    run: contrast,
  },
  {
    id: "stokes-rt-reinit",
    title:
      "That overturn with extension velocities, and with 1 or 20 sweeps of plain reinitialisation that cover 0.9 cells after each step. 60 × 66 cells to t = 1500; quick: 30 × 33 to t = 300.",
    run: reinitialised,
  },
  {
    id: "stokes-rt-representations",
    title:
      "That overturn with three representations at their defaults, changing one word. 80 × 88 cells to t = 300; quick: 30 × 33, with twice the bounds.",
    run: representations,
  },
] satisfies VerificationCase[];
