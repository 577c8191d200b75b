import { DisjointSets } from "@isofront/geometry";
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
import { finished, read, withSimulation } from "../support/simulate.js";
import { orders, squaredGap, sumOverSteps } from "../support/space-time.js";
import { atCells } from "../support/values.js";

/** The principal branch of Lambert's W, by Halley's method. */
function lambert(z: number): number {
  let w = z > 1 ? Math.log(z) : z < -0.25 ? -1 + Math.sqrt(2 * Math.max(1 + Math.E * z, 0)) : z;
  for (let turn = 0; turn < 30 && w > -1; turn++) {
    const miss = w - z * Math.exp(-w);
    const change = miss / (w + 1 - ((w + 2) * miss) / (2 * w + 2));
    w -= change;
    if (Math.abs(change) < 1e-14) break;
  }
  return w;
}

/** The paper's solution for f = δ = 1, less 1 so that it has a zero. The scheme does not see that constant. */
function cone(x: number, y: number, _z: number, t: number): number {
  const beyond = Math.hypot(x, y) - 1;
  return lambert(beyond * Math.exp(beyond - t));
}

/** The paper's scheme as it stands: Gauss-Seidel, no reinitialisation, and steps of h/2. The tolerance is a length. */
function published(
  half: number,
  cells: number,
  end: number,
  { tolerance, ...own }: { tolerance: number } & Record<string, unknown>,
  physics: Case["physics"],
): Case {
  const h = (2 * half) / cells;
  return {
    mesh: { type: "grid", min: [-half, -half], max: [half, half], cells: [cells, cells] },
    interface: {
      type: "semi-implicit-level-set",
      solver: "gauss-seidel",
      reinitialise: "never",
      tolerance: tolerance / h,
      ...own,
    },
    physics,
    time: { end, step: h / 2 },
  };
}

async function exactCircle(size: Size): Promise<Check[]> {
  const table = [
    [16, 6.27e-2, 26],
    [32, 1e-2, 38],
    [64, 1.87e-3, 59],
    [128, 4.41e-4, 102],
  ].slice(0, size === "quick" ? 3 : 4);
  const own = {
    shape: { circle: { center: [0, 0], radius: 1 } },
    boundaryValue: cone,
    regularisation: 1e-6,
    tolerance: 1e-10,
    maxIterations: 10_000,
  };
  const checks = [
    within("the exact solution at r = 2", cone(2, 0, 0, 1) + 1, 1.567143, 1e-6),
    within("the exact solution at r = 0", cone(0, 0, 0, 1) + 1, 0.841406, 1e-6),
  ];
  const errors: number[] = [];
  for (const [n, error, iterations] of table) {
    let sweeps = 0;
    const description = published(4, n, 1, own, [
      { type: "prescribed-motion", normalSpeed: 1, curvature: 1 },
    ]);
    const { sum, steps } = await sumOverSteps(description, (simulation) => {
      sweeps += simulation.diagnostics().iterations!;
      return squaredGap(
        read(simulation, "distance"),
        atCells(simulation.mesh, (x, y) => cone(x, y, 0, simulation.time)),
      );
    });
    errors.push((8 / n) * Math.sqrt(sum));
    checks.push(
      withinShare(`error, N = ${n}`, errors.at(-1)!, error, 0.05),
      atMost(`sweeps per step, N = ${n}`, sweeps / steps, 3 * iterations, iterations),
    );
  }
  return [...checks, atLeast("least order", Math.min(...orders(errors)), 1.95, 2)];
}

function fire(cells: number, end: number, center: number[], spreadRate: string): Case {
  const own = {
    shape: { circle: { center, radius: 0.2 } },
    regularisation: 1e-3,
    tolerance: 1e-7,
    maxIterations: 200,
  };
  return published(1, cells, end, own, [{ type: "forest-fire", spreadRate, criticalRadius: 0.1 }]);
}

const burntCells = (values: Float64Array): number => values.filter((u) => u < 0).length;

function twoMedia(size: Size): Promise<Check[]> {
  const [n, share] = size === "quick" ? [64, 0.03] : [128, 0.015];
  const h = 2 / n;
  return finished(fire(n, 0.5, [-0.25, 0], "x < 0 ? 1 : 0.2"), (simulation) => {
    const values = read(simulation, "distance");
    const row = [...values.subarray((n * n) / 2, (n * n) / 2 + n)];
    const [left, right] = row.flatMap((u, i) =>
      u * row[i + 1] < 0 ? [-1 + h * (i + 0.5 + u / (u - row[i + 1]))] : [],
    );
    return [
      within(`left crossing, N = ${n}`, left, -0.7996, 0.005),
      within("right crossing", right, 0.0704, 0.01),
      withinShare("burnt area", h * h * burntCells(values), 0.757, share),
    ];
  });
}

/** The pieces of the burnt cells, joined through edges, and those of the others that touch no boundary. */
function piecesAndHoles(values: Float64Array, n: number): { pieces: number; holes: number } {
  const sets = new DisjointSets(values.length);
  const cells = [...values.keys()];
  for (const cell of cells) {
    for (const other of [cell % n > 0 ? cell - 1 : -1, cell - n])
      if (other >= 0 && values[cell] < 0 === values[other] < 0) sets.join([cell, other], 2);
  }
  const isOnEdge = (cell: number): boolean =>
    [cell % n, Math.floor(cell / n)].some((i) => i === 0 || i === n - 1);
  const open = new Set(cells.filter(isOnEdge).map((cell) => sets.rootOf(cell)));
  const roots = cells.filter((cell) => sets.rootOf(cell) === cell);
  return {
    pieces: roots.filter((cell) => values[cell] < 0).length,
    holes: roots.filter((cell) => values[cell] >= 0 && !open.has(cell)).length,
  };
}

function obstacle(size: Size): Promise<Check[]> {
  const n = size === "quick" ? 32 : 64;
  const rate = "max(abs(x), abs(y)) < 0.125 ? 0 : min(x, y) > 0.5 ? 0.2 : 1";
  return withSimulation(fire(n, Math.round(1.7 * n) / n, [-0.4, -0.4], rate), (simulation) => {
    const [start, early, later, last] = [0, 1, 1.5, Infinity].map((time) => {
      while (!simulation.finished && simulation.time < time - 1e-9) simulation.step();
      return read(simulation, "distance");
    });
    const inObstacle = atCells(simulation.mesh, (x, y) => +(Math.max(Math.abs(x), Math.abs(y)) < 0.125));
    const change = last.reduce(
      (most, u, cell) => Math.max(most, inObstacle[cell] * Math.abs(u - start[cell])),
      0,
    );
    const unmirrored = last.filter(
      (u, cell) => u < 0 !== last[n * (cell % n) + Math.floor(cell / n)] < 0,
    ).length;
    const [before, after] = [piecesAndHoles(early, n), piecesAndHoles(last, n)];
    return [
      atMost(`change within the obstacle, N = ${n}`, change, 1e-12),
      within("pieces at t = 1", before.pieces, 1, 0),
      within("holes at t = 1", before.holes, 0, 0),
      within("pieces at the end", after.pieces, 1, 0),
      within("holes at the end", after.holes, 1, 0),
      within("burnt area at t = 1.5", (2 / n) ** 2 * burntCells(later), 3.2, 0.15),
      atMost("share of cells that break the symmetry", unmirrored / burntCells(last), 0.01),
    ];
  });
}

export default [
  {
    id: "adls-circle-exact",
    title:
      "Circles move by a normal speed and curvature in semi-implicit steps (Balažovjech et al., Table 1).",
    run: exactCircle,
  },
  {
    id: "adls-fire-two-media",
    title:
      "A forest fire meets slower fuel (after Balažovjech et al., Fig. 1). Against a curve of 400 markers.",
    run: twoMedia,
  },
  {
    id: "adls-fire-obstacle",
    title:
      "A forest fire passes round what cannot burn, and closes behind it (after Balažovjech et al., Fig. 2).",
    run: obstacle,
  },
] satisfies VerificationCase[];
