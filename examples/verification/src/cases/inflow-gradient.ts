import { flowToDistance, type DistanceFlow } from "@isofront/finite-volume";
import { component, MESH, type Case, type Point } from "@isofront/kernel";
import { UNSTRUCTURED, valuesAt, type UnstructuredMesh } from "@isofront/unstructured";
import { z } from "zod";
import { atLeast, atMost, type Check, type Size, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { orderOf } from "../support/unstructured.js";

const SOURCE = "(Hahn, Mikula, Frolkovič and Basara)";
const BRICKS = [13, 25, 50];
const STEPS = [3e-3, 1.5e-3, 7.5e-4];
const DOMAINS = ["box", "cylinder"] as const;
type Domain = (typeof DOMAINS)[number];
type Distance = (x: number, y: number, z: number) => number;

const levelsOf = (size: Size): number[] => (size === "quick" ? [0] : [0, 1, 2]);

function meshOf(domain: Domain, level: number): Promise<UnstructuredMesh> {
  const each = (value: number): number[] => [value, value, value];
  const mesh = {
    type: "voronoi",
    min: each(-0.05),
    max: each(0.05),
    cells: each(BRICKS[level]),
    cylinder: domain === "cylinder",
  };
  return withSimulation({ mesh, time: { end: 0 } }, (simulation) => simulation.get(UNSTRUCTURED));
}

/** Lets several runs share a mesh that takes long to make. */
const madeMesh = component({
  kind: MESH,
  type: "made-mesh",
  description: "A mesh that exists already.",
  options: z.strictObject({ mesh: z.custom<UnstructuredMesh>() }),
  provides: { unstructured: UNSTRUCTURED },
  create: ({ mesh }) => Object.assign(mesh, { unstructured: mesh }),
});

/** The function at the end of a motion along the normal. */
function moved(
  mesh: UnstructuredMesh,
  method: object,
  normalSpeed: number,
  time: Case["time"],
): Promise<Float64Array> {
  const physics = [{ type: "prescribed-motion", normalSpeed }];
  return withSimulation(
    { mesh: madeMesh({ mesh }), interface: { type: "inflow-level-set", ...method }, physics, time },
    async (simulation) => {
      await simulation.run();
      return simulation.field("levelSet").values;
    },
  );
}

const length: Distance = (x, y, z) => Math.sqrt(x * x + y * y + z * z);
const sphere =
  (radius: number): Distance =>
  (x, y, z) =>
    length(x, y, z) - radius;
const cube: Distance = (...point) => {
  const gaps = point.map((x) => Math.abs(x) - 0.02);
  return Math.hypot(...gaps.map((gap) => Math.max(gap, 0))) + Math.min(Math.max(...gaps), 0);
};
/** Outside, the nearest point is found by lowering all three |x| by the same amount, but none below 0. */
const octahedron =
  (radius: number): Distance =>
  (x, y, z) => {
    const [a, b, c] = [Math.abs(x), Math.abs(y), Math.abs(z)];
    if (a + b + c <= radius) return (a + b + c - radius) / Math.sqrt(3);
    const cut = Math.max(
      (a + b + c - radius) / 3,
      (a + b + c - Math.min(a, b, c) - radius) / 2,
      Math.max(a, b, c) - radius,
    );
    return length(Math.min(a, cut), Math.min(b, cut), Math.min(c, cut));
  };

/** The mean error by volume and the greatest, over the cells at some distances from the origin. */
function errorsOf(
  mesh: UnstructuredMesh,
  values: Float64Array,
  exact: Distance,
  from = 0,
  to = Infinity,
): number[] {
  let [sum, volume, most] = [0, 0, 0];
  values.forEach((value, cell) => {
    const [x, y, z] = mesh.placeOf("cells", cell);
    if (length(x, y, z) < from || length(x, y, z) > to) return;
    const error = Math.abs(value - exact(x, y, z));
    [sum, volume, most] = [
      sum + error * mesh.volumes[cell],
      volume + mesh.volumes[cell],
      Math.max(most, error),
    ];
  });
  return [sum / volume, most];
}

/** L1, L∞, and L∞ beyond 0.01 from the centre, from half the distance in all cells but those at the front. */
function distanceErrors(mesh: UnstructuredMesh, exact: Distance, flow: DistanceFlow): number[] {
  const phi = mesh.field("phi");
  const distances = valuesAt(mesh, "cells", { variesInTime: false, at: ([x, y, z]) => exact(x, y, z) }, 0);
  phi.values.set(distances.map((distance) => distance / 2));
  mesh.neighbours.forEach((other, face) => {
    const pair = [mesh.owners[face], other];
    if (other >= 0 && distances[other] < 0 !== distances[pair[0]] < 0)
      for (const cell of pair) phi.values[cell] = distances[cell];
  });
  flowToDistance(mesh, phi, flow);
  return [...errorsOf(mesh, phi.values, exact), errorsOf(mesh, phi.values, exact, 0.01)[1]];
}

/** The published errors by domain, by norm and by level. */
type Published = Record<Domain, number[][]>;

async function distanceRuns(
  size: Size,
  exact: Distance,
  published: Published,
  order: number,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const domain of DOMAINS) {
    const means: number[] = [];
    for (const level of levelsOf(size)) {
      const errors = distanceErrors(await meshOf(domain, level), exact, {
        step: STEPS[level],
        duration: 0.12,
      });
      means.push(errors[0]);
      published[domain].forEach((row, norm) => {
        const name = `${["L1", "L∞", "L∞ off the centre"][norm]}, ${domain}, level ${level + 1}`;
        checks.push(atMost(name, errors[norm], (domain === "box" ? 1.5 : 2) * row[level], row[level]));
      });
    }
    if (size === "full") checks.push(atLeast(`order in L1, ${domain}`, orderOf(BRICKS, means), order));
  }
  return checks;
}

/** The points at which 2000 rays from each body's centre meet the exact front, but for those within the other body. */
function frontPoints(body: Distance, level: number): Point[] {
  return Array.from({ length: 2000 }, (_, n) => {
    const [z, angle] = [(2 * n + 1) / 2000 - 1, n * Math.PI * (3 - Math.sqrt(5))];
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map((part) => part * Math.sqrt(1 - z * z));
    let r = 0.05;
    for (let half = r / 2; half > 1e-12; half /= 2) r += body(r * x, r * y, r * z) > level ? -half : half;
    return [0.025, -0.025]
      .map((centre) => [centre + r * x, r * y, r * z])
      .filter(([place], side) => (side ? place < 0 : place > 0));
  }).flat();
}

const BODIES = [
  {
    name: "shrinking spheres",
    body: sphere(0.02),
    speed: -1,
    factor: 2.5,
    order: 1.7,
    box: [2.34e-4, 6.37e-5, 1.43e-5],
    cylinder: [2.65e-4, 6.86e-5, 1.37e-5],
  },
  {
    name: "expanding spheres",
    body: sphere(0.024),
    speed: 1,
    factor: 2,
    order: 1.7,
    box: [1.6e-4, 4.02e-5, 1.05e-5],
    cylinder: [1.36e-4, 3.8e-5, 9.34e-6],
  },
  {
    name: "shrinking octahedra",
    body: octahedron(0.02),
    speed: -1,
    factor: 2,
    order: 0.8,
    box: [7.47e-4, 4.09e-4, 1.51e-4],
    cylinder: [6.05e-4, 3.77e-4, 1.35e-4],
  },
  {
    name: "expanding octahedra",
    body: octahedron(0.024),
    speed: 1,
    factor: 2,
    order: 0.8,
    box: [7.08e-4, 3.35e-4, 1.8e-4],
    cylinder: [6.15e-4, 3.31e-4, 1.71e-4],
  },
];

async function shrinkAndExpand(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const domain of DOMAINS) {
    const errors = BODIES.map((): number[] => []);
    for (const level of levelsOf(size)) {
      const mesh = await meshOf(domain, level);
      for (const [k, { name, body, speed, factor, [domain]: published }] of BODIES.entries()) {
        const shape: Distance = (x, y, z) => body(Math.abs(x) - 0.025, y, z);
        const values = await moved(mesh, { shape, iterations: 1 }, speed, { end: 0.006, step: STEPS[level] });
        const points = frontPoints(body, 0.006 * speed).filter((point) => mesh.contains(point));
        const sum = points.reduce(
          (total, point) => total + Math.abs(mesh.gradients().extrapolate(values, mesh.locate(point), point)),
          0,
        );
        errors[k].push(sum / points.length);
        checks.push(
          atMost(
            `${name}, ${domain}, level ${level + 1}`,
            sum / points.length,
            factor * published[level],
            published[level],
          ),
        );
      }
    }
    if (size === "full")
      checks.push(
        ...BODIES.map(({ name, order }, k) =>
          atLeast(`${name}, ${domain}: order`, orderOf(BRICKS, errors[k]), order),
        ),
      );
  }
  return checks;
}

async function largeSteps(): Promise<Check[]> {
  const mesh = await meshOf("box", 0);
  const error = (step: number, stepping: DistanceFlow["stepping"]): number =>
    distanceErrors(mesh, sphere(0.02), { step, stepping, duration: 0.3 })[0];
  const diverged = error(1.2e-2, "explicit");
  return [
    atMost("L1, semi-implicit with Δt = 0.03", error(3e-2, "semi-implicit"), 2e-4),
    atMost("L1, semi-implicit with Δt = 0.003", error(3e-3, "semi-implicit"), 2e-4),
    atMost("L1, explicit with Δt = 0.001", error(1e-3, "explicit"), 2e-4),
    atLeast("L1, explicit with Δt = 0.012, up to 1", diverged < 1 ? diverged : 1, 0.1),
  ];
}

async function noDistance(size: Size): Promise<Check[]> {
  const profile = (s: number): number => s + 50 * s * s;
  const errors: number[] = [];
  for (const level of levelsOf(size).slice(0, 2)) {
    const mesh = await meshOf("box", level);
    // A constant is taken off, which the scheme does not feel, so that the function has a front.
    const at =
      (time: number): Distance =>
      (x, y, z) =>
        profile(length(x, y, z) - time) - 0.05;
    errors.push(
      errorsOf(
        mesh,
        await moved(mesh, { shape: at(0), iterations: 4 }, 1, { end: 0.012, step: STEPS[level] }),
        at(0.012),
        0.03,
        0.045,
      )[0],
    );
  }
  const checks = errors.map((error, level) =>
    atMost(`mean error with 4 iterations, level ${level + 1}`, error, [7e-4, 2.2e-4][level]),
  );
  return size === "quick" ? checks : [...checks, atLeast("order", orderOf(BRICKS.slice(0, 2), errors), 1.5)];
}

const SPHERE: Published = {
  box: [
    [1.9e-4, 5.24e-5, 1.3e-5],
    [8.67e-4, 4.4e-4, 2.71e-4],
    [4.9e-4, 1.84e-4, 4.88e-5],
  ],
  cylinder: [
    [1.7e-4, 4.29e-5, 1.08e-5],
    [8.09e-4, 3.92e-4, 2.36e-4],
    [4.24e-4, 1.93e-4, 4.41e-5],
  ],
};
const CUBE: Published = {
  box: [
    [1.09e-3, 5.29e-4, 2.54e-4],
    [3.87e-3, 2.14e-3, 8.88e-4],
  ],
  cylinder: [
    [8.3e-4, 4.38e-4, 1.94e-4],
    [4.17e-3, 2.13e-3, 8.51e-4],
  ],
};

export default [
  {
    id: "ibg-distance-sphere",
    title: `The distance from a sphere by bidirectional flow on polyhedra ${SOURCE}, Table 1.`,
    run: (size) => distanceRuns(size, sphere(0.02), SPHERE, 1.5),
  },
  {
    id: "ibg-distance-cube",
    title: `The distance from a cube by bidirectional flow on polyhedra ${SOURCE}, Table 1.`,
    run: (size) => distanceRuns(size, cube, CUBE, 0.8),
  },
  {
    id: "ibg-shrink-expand",
    title: `Spheres and octahedra shrink and expand on polyhedra ${SOURCE}, Table 3.`,
    run: shrinkAndExpand,
  },
  {
    id: "ibg-large-step",
    title: `Semi-implicit steps far beyond the limit of explicit ones ${SOURCE}.`,
    run: largeSteps,
  },
  {
    id: "ibg-nondistance",
    title: "A function that is no distance moves along its normal on polyhedra. Exact solution.",
    run: noDistance,
  },
] satisfies VerificationCase[];
