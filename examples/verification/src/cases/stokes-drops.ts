/** Drops and inclusions in creeping flow, after Suckale, Nave and Hager (2010). */
import type { Case, Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  knownShort,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { mean } from "../support/mean.js";
import { finalDiagnostics, withSimulation } from "../support/simulate.js";
import { atCells } from "../support/values.js";

const largest = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The values of the cells inside, and of those outside. */
function bySide(simulation: Simulation, values: Float64Array): Float64Array[] {
  const distances = simulation.mesh.read(simulation.interface!.regions[0].distance());
  return [true, false].map((inside) => values.filter((_, n) => distances[n] < 0 === inside));
}

/** The difference of the two fluids' mean pressures, and the greatest departure of a cell from its own mean. */
function pressureJump(simulation: Simulation): { jump: number; scatter: number } {
  const sides = bySide(simulation, simulation.mesh.read(simulation.field("pressure")));
  const means = sides.map(mean);
  const jump = means[0] - means[1];
  return {
    jump,
    scatter: Math.max(...sides.map((side, n) => largest(side.map((p) => p - means[n])))) / jump,
  };
}

/** A light drop in the middle of a box whose last axis points up, and whose other axes are periodic. */
function drop(
  sizes: number[],
  cells: number[],
  radius: number,
  physics: object,
  time: Case["time"] = { end: 0 },
): Case {
  const ball = { center: sizes.map((size) => size / 2), radius };
  const periodic = ["x", "y"].slice(0, sizes.length - 1);
  return {
    mesh: { type: "grid", min: sizes.map(() => 0), max: sizes, cells, periodic },
    interface: { type: "level-set", shape: sizes.length === 2 ? { circle: ball } : { sphere: ball } },
    physics: [
      {
        type: "stokes",
        inside: { density: 1, viscosity: 1e-6 },
        outside: { density: 2, viscosity: 1 },
        ...physics,
      },
    ],
    time,
  };
}

async function staticCircle(size: Size): Promise<Check[]> {
  const measure = (n: number): Promise<{ jump: number; scatter: number; speed: number }> =>
    withSimulation(drop([1, 1], [n, n], 0.25, { surfaceTension: 1 }), (simulation) => ({
      ...pressureJump(simulation),
      speed: simulation.diagnostics().maxSpeed!,
    }));
  const { jump, scatter, speed } = await measure(51);
  const checks = [
    withinShare("pressure jump, 51²", jump, 4, 0.005),
    atMost("greatest departure from a fluid's mean, over the jump", scatter, 0.02, 0),
    atMost("greatest speed", speed, 1e-3, 0),
  ];
  for (const n of size === "full" ? [21, 31, 41, 101] : [])
    checks.push(withinShare(`pressure jump, ${n}²`, (await measure(n)).jump, 4, 0.005 * (51 / n) ** 2));
  return checks;
}

async function staticSphere(size: Size): Promise<Check[]> {
  const [n, radii, bound] = size === "quick" ? [20, [1e-3], 0.03] : [40, [0.1, 0.01, 1e-3, 1e-4], 0.01];
  const checks: Check[] = [];
  for (const radius of radii) {
    const description = drop([4 * radius, 4 * radius, 4 * radius], [n, n, n], radius, {
      surfaceTension: 0.0728,
    });
    const { jump } = await withSimulation(description, pressureJump);
    checks.push(withinShare(`pressure jump in Pa, radius ${radius} m`, jump, (2 * 0.0728) / radius, bound));
  }
  return checks;
}

async function risingDrop(size: Size): Promise<Check[]> {
  const [cells, bound] = size === "quick" ? [[40, 60], 0.03] : [[81, 121], 0.015];
  const rising = (physics: object, time?: Case["time"]): Case =>
    drop([2, 3], cells, 0.5, { gravity: [0, -1], ...physics }, time);
  const checks: Check[] = [];
  for (const [viscosity, exact] of [
    [1e-6, 0.034763],
    [1, 0.024646],
  ]) {
    const { meanVelocityY } = await finalDiagnostics(rising({ inside: { density: 1, viscosity } }));
    checks.push(withinShare(`rise speed, viscosity ${viscosity}`, meanVelocityY, exact, bound));
  }
  if (size === "full") {
    const before = await finalDiagnostics(rising({ surfaceTension: 1 }));
    const after = await finalDiagnostics(rising({ surfaceTension: 1 }, { end: 4, step: 0.02 }));
    checks.push(
      withinShare("rise to t = 4, σ = 1", after.centroidY - before.centroidY, 0.139, 0.05),
      atMost("area drift, %", 100 * Math.abs(after.volume / before.volume - 1), 0.5, 0),
    );
  }
  const { jump, scatter } = await withSimulation(
    rising({ surfaceTension: 1000 }, { end: 2e-3, step: 2e-5 }),
    async (simulation) => {
      await simulation.run();
      return pressureJump(simulation);
    },
  );
  return [
    ...checks,
    withinShare("pressure jump after 100 steps, σ = 1000", jump, 2000, 0.01),
    atMost("greatest departure from a fluid's mean then, over the jump", scatter, 0.02, 0),
  ];
}

const R = 0.1;
const WEAKER_ON_FINE_GRIDS =
  "The error at vanishing viscosity falls more slowly with the grid than that at 1e-3: it is 0.2% larger at 80², 5% at 150², and 17% to 47% from 276² to 282². A solver tolerance of 1e-9 changes nothing, so the cause is the scheme.";

/** The pressure errors for a circle of viscosity m in pure shear, whose exact flow is that of Schmid and Podladchikov (2003). */
function inclusion(cells: number, m: number, scheme: object = {}): Promise<{ all: number; inner: number }> {
  const A = (m - 1) / (m + 1);
  // Outside, u + iv = z̄ + A(−R²/z − R²z/z̄² + R⁴/z̄³). Its cosines are u, and its sines v.
  const velocity = [Math.cos, Math.sin].map((part) => (x: number, y: number): number => {
    const [r, angle] = [Math.hypot(x, y), Math.atan2(y, x)];
    return (r - (A * R ** 2) / r) * part(-angle) + A * (R ** 4 / r ** 3 - R ** 2 / r) * part(3 * angle);
  });
  const pressure = (x: number, y: number): number =>
    Math.hypot(x, y) < R ? 0 : (-4 * A * R ** 2 * (x * x - y * y)) / (x * x + y * y) ** 2;
  const boundaries = Object.fromEntries(
    ["xmin", "xmax", "ymin", "ymax"].map((side) => [side, { type: "inflow", velocity }]),
  );
  const fluids = { inside: { density: 1, viscosity: m }, outside: { density: 1, viscosity: 1 } };
  const description = {
    mesh: { type: "grid", min: [-0.5, -0.5], max: [0.5, 0.5], cells: [cells, cells] },
    interface: { type: "level-set", shape: { circle: { center: [0, 0], radius: R } } },
    physics: [{ type: "stokes", ...fluids, boundaries, ...scheme }],
    time: { end: 0 },
  };
  return withSimulation(description, (simulation) => {
    const exact = atCells(simulation.mesh, pressure);
    const raw = simulation.mesh.read(simulation.field("pressure")).map((p, n) => p - exact[n]);
    const level = mean(bySide(simulation, raw)[1]);
    const errors = raw.map((error) => error - level);
    return {
      all: Math.sqrt(mean(errors.map((e) => e * e)) / mean(exact.map((p) => p * p))),
      inner: largest(bySide(simulation, errors)[0]) / (4 * Math.abs(A)),
    };
  });
}

async function shearedInclusion(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [n, bound] of size === "quick"
    ? [[80, 0.08]]
    : [
        [150, 0.04],
        [280, 0.02],
      ]) {
    const { all, inner } = await inclusion(n, 1e-3);
    checks.push(atMost(`L2 error of the pressure, ${n}², ratio 1e-3`, all, bound, 0));
    let worstInner = inner;
    for (const m of [1e-6, 1e-10]) {
      const weaker = await inclusion(n, m);
      const check = withinShare(
        `the same at ratio ${m.toExponential()}, over that`,
        weaker.all / all,
        1,
        0.1,
      );
      checks.push(n === 280 ? knownShort(check, 1.21, WEAKER_ON_FINE_GRIDS) : check);
      worstInner = Math.max(worstInner, weaker.inner);
    }
    const control = await inclusion(n, 1e-3, { viscosityJump: "arithmetic", width: 1.5 });
    checks.push(
      atMost(`greatest inner pressure over the peak, ${n}²`, worstInner, 0.005, 0),
      atLeast("L2 error with arithmetic smearing over ±1.5 cells", control.all, all),
    );
  }
  return checks;
}

export default [
  {
    id: "stokes-static-drop-2d",
    title:
      "A circle of viscosity 1e-6 at rest under tension, in Stokes flow. 51² cells; full also 21² to 101², with the bound on the jump scaled by h².",
    run: staticCircle,
  },
  {
    id: "stokes-static-drop-3d",
    title:
      "Spheres of viscosity 1e-6 at rest under tension (Suckale, Nave and Hager, Table 1). 40³ cells; quick: 20³ and one radius.",
    run: staticSphere,
  },
  {
    id: "stokes-rising-drop",
    title:
      "A light circle rises between two walls in Stokes flow, against a boundary collocation. 81 × 121 cells; quick: 40 × 60.",
    run: risingDrop,
  },
  {
    id: "stokes-inclusion-shear",
    title:
      "The pressure around a weak circle in pure shear, against the exact flow. 150² and 280² cells; quick: 80².",
    run: shearedInclusion,
  },
] satisfies VerificationCase[];
