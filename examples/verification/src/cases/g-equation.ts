import type { Case, Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { crossings } from "../support/crossings.js";
import { finished, withSimulation } from "../support/simulate.js";
import { interpolant, overlap, percentChange, transportCase, zalesak } from "../support/transport.js";
import { atCells, setDistance } from "../support/values.js";

/** The paper's scheme, which has no bias to the centred stencil. */
const ENO3 = { type: "eno", order: 3, bias: 1 };
const RELAXATION = { sign: "peng", scheme: ENO3, integrator: { type: "ssp-rk3" } };

function cube(half: number, cells: number, dimension = 2): Case["mesh"] {
  const each = (value: number): number[] => Array<number>(dimension).fill(value);
  return { type: "grid", min: each(-half), max: each(half), cells: each(cells) };
}

/** Runs a case from given values of φ. */
function fromValues<T>(
  description: Case,
  phi: (x: number, y: number) => number,
  use: (simulation: Simulation) => T,
): Promise<T> {
  return withSimulation(description, async (simulation) => {
    setDistance(simulation, atCells(simulation.mesh, phi));
    await simulation.run();
    return use(simulation);
  });
}

/** The root of R − R₀ + b ln((R − b)/(R₀ − b)) = t, which solves dR/dt = 1 − b/R. */
function exactRadius(b: number): number {
  let radius = 0.6;
  for (let turn = 0; turn < 100; turn++) radius = 0.65 - b * Math.log((radius - b) / (0.25 - b));
  return radius;
}

function radiusError(
  cells: number,
  dimension: number,
  diffusivity: number,
  hamiltonian: string,
): Promise<number> {
  const shape = { sphere: { center: Array<number>(dimension).fill(0), radius: 0.25 } };
  const exact = exactRadius((dimension - 1) * diffusivity);
  return finished(
    {
      mesh: cube(1, cells, dimension),
      interface: { type: "g-equation", shape, scheme: ENO3, hamiltonian, reinitialise: "never" },
      physics: [{ type: "premixed-flame", speed: 1, diffusivity }],
      time: { end: 0.4 },
    },
    (simulation) => Math.max(...crossings(simulation).map((point) => Math.abs(Math.hypot(...point) - exact))),
  );
}

async function circle(size: Size): Promise<Check[]> {
  const trials = [
    [50, 0, 3.3e-4],
    [50, 0.05, 2.3e-4],
    [100, 0, 7.9e-5],
    [100, 0.05, 4.8e-5],
  ].slice(0, size === "quick" ? 2 : 4);
  const checks: Check[] = [];
  for (const hamiltonian of ["godunov", "engquist-osher"]) {
    for (const [cells, diffusivity, trial] of trials) {
      const error = await radiusError(cells, 2, diffusivity, hamiltonian);
      checks.push(atMost(`radius error, ${hamiltonian}, ${cells}², D = ${diffusivity}`, error, 2 * trial));
    }
    if (size === "full")
      checks.push(
        atMost(
          `radius error, ${hamiltonian}, sphere on 50³, D = 0.05`,
          await radiusError(50, 3, 0.05, hamiltonian),
          1e-3,
        ),
      );
  }
  return checks;
}

/** The signed distance to the ellipse of half-axes 4 and 2, by bisection for the foot of the normal. */
function toEllipse(x: number, y: number): number {
  const [p, q] = [Math.abs(x), Math.abs(y)];
  let [low, high] = [0, Math.PI / 2];
  for (let turn = 0; turn < 50; turn++) {
    const t = (low + high) / 2;
    if (4 * p * Math.sin(t) - 2 * q * Math.cos(t) - 12 * Math.sin(t) * Math.cos(t) < 0) low = t;
    else high = t;
  }
  return Math.sign(Math.hypot(x / 4, y / 2) - 1) * Math.hypot(p - 4 * Math.cos(low), q - 2 * Math.sin(low));
}

function relaxEllipse(cells: number, sign: string): Promise<{ shift: number; error: number; area: number }> {
  const reinitialiser = { ...RELAXATION, type: "pde", sign, iterations: cells };
  return fromValues(
    {
      mesh: cube(5, cells),
      interface: { type: "g-equation", shape: toEllipse, reinitialise: 1, reinitialiser },
      time: { end: 1, step: 1 },
    },
    (x, y) => (0.1 + (x - 3.5) ** 2 + (y - 2) ** 2) * (Math.hypot(x / 4, y / 2) - 1),
    (simulation) => {
      const phi = simulation.mesh.read(simulation.interface!.regions[0].distance());
      const errors = [...atCells(simulation.mesh, toEllipse)].flatMap((d, n) =>
        Math.abs(d) < 0.6 ? Math.abs(phi[n] - d) : [],
      );
      return {
        shift: (Math.max(...crossings(simulation).map(([x, y]) => Math.abs(toEllipse(x, y)))) * cells) / 10,
        error: errors.reduce((sum, each) => sum + each) / errors.length,
        area: percentChange(8 * Math.PI, overlap(simulation.mesh, interpolant(simulation), toEllipse).volume),
      };
    },
  );
}

async function ellipse(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  const trials = [
    [50, 1.15e-2, 0.79],
    [100, 4.9e-3, 0.33],
    [200, 1.8e-3, 0.11],
  ];
  for (const [cells, trialError, trialArea] of trials.slice(0, size === "quick" ? 1 : 3)) {
    const [{ shift, error, area }, frozen] = [
      await relaxEllipse(cells, "peng"),
      await relaxEllipse(cells, "frozen"),
    ];
    checks.push(
      atMost(`largest shift of the front in cells, ${cells}²`, shift, 0.3),
      atMost(`mean error near the front, ${cells}²`, error, 1.6 * trialError),
      within(`change in area in %, ${cells}²`, area, 0, 1.6 * trialArea),
      atLeast(`shift with the frozen sign over that with Peng's, ${cells}²`, frozen.shift / shift, 3),
    );
  }
  return checks;
}

function turnDisc(cells: number, constrained: boolean): Promise<{ area: number; shape: number }> {
  const problem = zalesak(628);
  const kind = constrained ? { type: "constrained-pde", constraint: "smoothed" } : { type: "pde" };
  const representation = {
    type: "g-equation",
    reinitialise: 1,
    reinitialiser: { ...RELAXATION, ...kind, iterations: 2 },
  };
  return fromValues(
    transportCase(problem, cells, representation, { time: { step: 100 / cells } }),
    (x, y) => problem.distance(x, y, 0),
    (simulation) => {
      const { volume, shapeError } = overlap(simulation.mesh, interpolant(simulation), problem.distance);
      return { area: percentChange(0.0582207, volume), shape: shapeError };
    },
  );
}

async function slottedDisc(size: Size): Promise<Check[]> {
  const [held, free] = [await turnDisc(100, true), await turnDisc(100, false)];
  const checks = [
    within("change in area in %, with the constraint", held.area, 0, 2.2),
    atMost("shape error in %, with the constraint", held.shape, 6.5),
    atMost("change in area, over that without the constraint", Math.abs(held.area / free.area), 0.8),
  ];
  if (size === "quick") return checks;
  const fine = await turnDisc(200, true);
  return [
    ...checks,
    within("change in area in %, 200²", fine.area, 0, Math.abs(held.area)),
    atMost("shape error in %, 200²", fine.shape, held.shape),
  ];
}

async function acrossThePole(size: Size): Promise<Check[]> {
  const rings = size === "quick" ? 32 : 64;
  const description: Case = {
    mesh: { type: "grid", polar: true, min: [0, 0], max: [1, "2*pi"], cells: [rings, 2 * rings] },
    interface: {
      type: "g-equation",
      shape: { circle: { center: [-0.4, 0], radius: 0.25 } },
      reinitialise: "never",
    },
    physics: [{ type: "prescribed-motion", velocity: [1, 0] }],
    time: { end: 0.8, step: 0.5 / rings },
  };
  const shapeError = await withSimulation({ mesh: cube(0.7, 100), time: { end: 0 } }, ({ mesh }) =>
    finished(
      description,
      (end) => overlap(mesh, interpolant(end), (x, y) => Math.hypot(x - 0.4, y) - 0.25).shapeError,
    ),
  );
  const drift = await withSimulation(description, async (simulation) => {
    const { mesh } = simulation;
    setDistance(simulation, new Float64Array(mesh.cellCount).fill(0.7));
    await simulation.run();
    return Math.max(...mesh.read(simulation.field("distance")).map((value) => Math.abs(value - 0.7)));
  });
  return [
    atMost("shape error in %", shapeError, size === "quick" ? 15 : 5),
    atMost("drift of a constant", drift, 1e-10),
  ];
}

const SLOT = 6.8;

/** In millimetres. The front starts as a lower wedge through the lips, and is held beneath them. */
function coldTip(cellsPerSlot: number, diffusivity: number): Promise<number> {
  const h = SLOT / cellsPerSlot;
  return finished(
    {
      mesh: {
        type: "grid",
        min: [-SLOT, -4 * h],
        max: [SLOT, 2.5 * SLOT],
        cells: [2 * cellsPerSlot, 2.5 * cellsPerSlot + 4],
      },
      interface: { type: "g-equation", shape: `${SLOT / 2} - abs(x) - y/2`, anchor: "y" },
      physics: [
        { type: "prescribed-motion", velocity: [0, 1500] },
        { type: "premixed-flame", speed: 400, diffusivity },
      ],
      time: { end: 0.04 },
    },
    (simulation) =>
      Math.max(...simulation.interface!.regions[0].surface().points.filter((_, n) => n % 2 === 1)),
  );
}

async function coldBunsen(size: Size): Promise<Check[]> {
  const cells = size === "quick" ? 20 : 40;
  return [
    withinShare(
      "tip height in mm, D = 200 mm²/s",
      await coldTip(cells, 200),
      11.537,
      size === "quick" ? 0.03 : 0.015,
    ),
    within("tip height in mm, D = 0", await coldTip(cells, 0), 12.288, (2 * SLOT) / cells),
  ];
}

export default [
  {
    id: "geq-circle",
    title:
      "A burnt disc grows by dR/dt = s − D/R under the G-equation, with both Hamiltonians. Quick: 50² alone.",
    run: circle,
  },
  {
    id: "geq-reinit-ellipse",
    title:
      "A steep and flat field around an ellipse is relaxed to a distance with Peng's sign, against the true distance. Quick: 50² alone.",
    run: ellipse,
  },
  {
    id: "geq-zalesak",
    title:
      "Zalesak's disc by semi-implicit QUICK on 100², with two pseudo-steps of reinitialisation at each step. Duchamp de Lageneste and Pitsch (2002) lose about 2% with the constraint.",
    run: slottedDisc,
  },
  {
    id: "geq-cylindrical",
    title:
      "A circle crosses the pole of a polar grid of 64 × 128 cells, at an angular Courant number of 20. Quick: 32 × 64.",
    run: acrossThePole,
  },
  {
    id: "geq-bunsen-cold",
    title:
      "A slot flame without heat release, against the steady front's own equation. 40 cells across the slot; quick: 20.",
    run: coldBunsen,
  },
] satisfies VerificationCase[];
