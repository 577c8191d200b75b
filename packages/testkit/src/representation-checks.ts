import { Expression } from "@isofront/expression";
import type { ShapeInput } from "@isofront/geometry";
import {
  InputError,
  type Field,
  type Mesh,
  type Motion,
  type Region,
  type Simulation,
  type Surface,
} from "@isofront/kernel";
import { insist, near, type Feature, type Harness, type Scene } from "./harness.js";
import { bitsOf, insistSame, throughCheckpoint, withPoisonedWorkspaces } from "./same-run.js";

/** One requirement on a representation. */
export interface Requirement {
  readonly name: string;
  readonly feature?: Feature;
  check(harness: Harness): Promise<void>;
}

const ball = (center: number[], radius: number): ShapeInput => ({ sphere: { center, radius } });
const flowing = (...velocity: (string | number)[]): Motion => ({
  velocity: velocity.map((v) => (typeof v === "string" ? Expression.parse(v) : v)),
});
const VORTEX = flowing("-sin(pi*x)^2 * sin(2*pi*y) * cos(pi*t)", "sin(pi*y)^2 * sin(2*pi*x) * cos(pi*t)");
/** A motion that keeps the front changing, for the checks in which any will do. */
const stirring = (refuses: readonly Feature[]): Motion[] => [
  refuses.includes("velocity") ? { curvature: 0.01 } : VORTEX,
];
const SMALL = ball([0.35, 0.4], 0.2);

/** The volume that a closed surface holds, which is negative if it faces inward. */
function enclosedVolume({ dimension, points, facets }: Surface): number {
  let volume = 0;
  for (let first = 0; first < facets.length; first += dimension) {
    const [p, q, r] = [...facets.subarray(first, first + dimension)].map((n) =>
      points.subarray(dimension * n, dimension * (n + 1)),
    );
    if (dimension === 2) volume += (p[0] * q[1] - p[1] * q[0]) / 2;
    else
      for (const a of [0, 1, 2])
        volume += (p[a] * (q[(a + 1) % 3] * r[(a + 2) % 3] - q[(a + 2) % 3] * r[(a + 1) % 3])) / 6;
  }
  return volume;
}

/** Everything that a region offers agrees with a ball, to a share of its size. */
function isBall(
  simulation: Simulation,
  region: Region,
  center: readonly number[],
  radius: number,
  share: number,
): void {
  const { mesh } = simulation;
  const d = mesh.metric === "axisymmetric" ? 3 : mesh.dimension;
  const volume = d === 2 ? Math.PI * radius ** 2 : (4 / 3) * Math.PI * radius ** 3;
  const measures = region.measures();
  near("the volume", measures.volume, volume, d * share * volume);
  near("the surface", measures.surface, (d * volume) / radius, (d * d * share * volume) / radius);
  near("the number of pieces", measures.pieces, 1, 0);
  near(
    "the integral of the fraction",
    mesh.integrate(region.fraction()),
    volume,
    (0.03 + d * share) * volume,
  );
  if (d === mesh.dimension)
    near(
      "the volume within the facets",
      enclosedVolume(region.surface()),
      volume,
      (0.02 + d * share) * volume,
    );
  for (let axis = d - mesh.dimension; axis < mesh.dimension; axis++) {
    near(`the centroid along axis ${axis}`, measures.centroid?.[axis], center[axis], share * radius);
    near(
      `the greatest extent along axis ${axis}`,
      measures.max?.[axis],
      center[axis] + radius,
      3 * share * radius,
    );
  }
  const far = center.map((_, axis) => (axis === 0 && center[0] < 0.5 ? 0.95 : 0.05));
  const gap = Math.hypot(...far.map((x, axis) => x - center[axis])) - radius;
  near(
    "the field distance far from the front",
    mesh.sample(simulation.field("distance"), far),
    gap,
    0.03 * gap + 3 * share * radius,
  );
  for (const direction of [
    [1, 0, 0],
    [0.6, -0.8, 0],
    d === mesh.dimension && d === 3 ? [2 / 3, 1 / 3, 2 / 3] : [0.28, 0.96],
  ]) {
    const at = (field: Field, distance: number): number =>
      mesh.sample(
        field,
        center.map((c, axis) => c + (radius + distance) * direction[axis]),
      );
    for (const distance of [-0.04, 0, 0.04])
      near(
        `the distance at ${distance}`,
        at(region.distance(), distance),
        distance,
        0.006 + 2 * share * radius,
      );
    near("the curvature", at(region.curvature(), 0), (d - 1) / radius, (0.2 * (d - 1)) / radius);
  }
}

/** A requirement that a ball, after some motion, is a given ball. */
function becomes(
  name: string,
  feature: Feature | undefined,
  scene: Scene,
  center: number[],
  radius: number,
  share = 0.015,
): Requirement {
  return {
    name,
    feature,
    async check({ finish }) {
      const { simulation, region } = await finish(scene);
      isBall(simulation, region, center, radius, share);
    },
  };
}

function faceVelocity(mesh: Mesh): Motion {
  const velocity = mesh.field("velocity", { location: "faces" });
  const [along] = velocity.components.map((part) => mesh.read(part).length);
  const topology = mesh.topology();
  const unit = mesh.read(velocity).map((_, face) => {
    if (topology.kind !== "unstructured") return face < along ? 1 : 0.5;
    const [x, y] = topology.faceNormals.subarray(3 * face, 3 * face + 2);
    return (x + 0.5 * y) / Math.hypot(x, y);
  });
  return {
    velocity,
    update: (time) =>
      mesh.write(
        velocity,
        unit.map((speed) => speed * (0.5 + 5 * time)),
      ),
  };
}

export const REQUIREMENTS: readonly Requirement[] = [
  becomes("describes a circle", undefined, { shape: ball([0.52, 0.47], 0.3) }, [0.52, 0.47], 0.3, 0.003),
  becomes(
    "starts from a formula that is no distance",
    undefined,
    { shape: "50 * ((x - 0.5)^2 + (y - 0.5)^2 - 0.09)" },
    [0.5, 0.5],
    0.3,
    0.005,
  ),
  becomes(
    "carries a circle",
    "velocity",
    { shape: SMALL, motions: () => [flowing(1, 0.5)], end: 0.3 },
    [0.65, 0.55],
    0.2,
  ),
  becomes(
    "adds motions",
    "velocity",
    { shape: SMALL, motions: () => [flowing(3, "-1 + 0*x"), flowing(-2, 1.5)], end: 0.3 },
    [0.65, 0.55],
    0.2,
  ),
  becomes(
    "brings a circle back from a vortex",
    "velocity",
    { shape: ball([0.5, 0.7], 0.2), cells: [64, 64], motions: () => [VORTEX], end: 1 },
    [0.5, 0.7],
    0.2,
  ),
  becomes(
    "asks a velocity at faces for each time",
    "faceVelocity",
    { shape: SMALL, motions: (mesh) => [faceVelocity(mesh)], end: 0.2 },
    [0.55, 0.5],
    0.2,
  ),
  becomes(
    "moves along the normal",
    "normalSpeed",
    { shape: SMALL, motions: () => [{ normalSpeed: 1 }], end: 0.08 },
    [0.35, 0.4],
    0.28,
  ),
  becomes(
    "moves by curvature",
    "curvature",
    { shape: ball([0.5, 0.5], 0.3), motions: () => [{ curvature: 1 }], end: 0.01375 },
    [0.5, 0.5],
    0.25,
  ),
  becomes(
    "crosses a periodic side",
    "periodic",
    { shape: ball([0.5, 0.5], 0.25), periodic: ["x"], motions: () => [flowing(1, 0)], end: 1 },
    [0.5, 0.5],
    0.25,
  ),
  becomes(
    "carries a sphere",
    "3D",
    {
      shape: ball([0.4, 0.5, 0.55], 0.28),
      cells: [32, 30, 28],
      motions: () => [flowing(1, 0, -0.5)],
      end: 0.15,
    },
    [0.55, 0.5, 0.475],
    0.28,
  ),
  becomes(
    "carries a sphere along the axis",
    "axisymmetric",
    { shape: ball([0, 0.4], 0.28), axisymmetric: true, motions: () => [flowing(0, 1)], end: 0.2 },
    [0, 0.6],
    0.28,
  ),
  {
    name: "counts pieces and not holes, and leaves walls out of the surface",
    async check({ start }) {
      const ring = { difference: [ball([0.35, 0.5], 0.28), ball([0.35, 0.5], 0.14)] };
      const { volume, surface, pieces } = (
        await start({ shape: { union: [ring, ball([1, 0.5], 0.2)] } })
      ).region.measures();
      near("the number of pieces", pieces, 2, 0);
      near("the volume", volume, Math.PI * (0.28 ** 2 - 0.14 ** 2 + 0.02), 0.003);
      near("the surface", surface, Math.PI * (2 * 0.42 + 0.2), 0.03);
    },
  },
  {
    name: "stays still without motion",
    async check({ start }) {
      const { simulation, region } = await start({ shape: SMALL, motions: () => [flowing(0, 0)], end: 1 });
      const before = region.measures().volume;
      await simulation.run();
      near("the volume", region.measures().volume, before, 1e-12);
    },
  },
  {
    name: "merges two growing circles, and lets a shrinking one vanish",
    feature: "normalSpeed",
    async check({ finish }) {
      const pair = { union: [ball([0.33, 0.5], 0.12), ball([0.67, 0.5], 0.12)] };
      const merged = (
        await finish({ shape: pair, motions: () => [{ normalSpeed: 1 }], end: 0.12 })
      ).region.measures();
      const lens = 2 * 0.24 ** 2 * Math.acos(0.17 / 0.24) - 0.34 * Math.sqrt(0.24 ** 2 - 0.17 ** 2);
      near("the number of pieces", merged.pieces, 1, 0);
      near("the volume", merged.volume, 2 * Math.PI * 0.24 ** 2 - lens, 0.01);
      const { region } = await finish({ shape: SMALL, motions: () => [{ normalSpeed: -1 }], end: 0.3 });
      const { volume, pieces, centroid } = region.measures();
      insist(
        volume === 0 && pieces === 0 && centroid === undefined && region.surface().facets.length === 0,
        "the circle did not vanish",
      );
    },
  },
  {
    name: "refuses a shape with no surface in the domain",
    async check({ start }) {
      const error = await start({ shape: "1" }).catch((thrown: unknown) => thrown);
      insist(
        error instanceof InputError && error.problems[0].path.join() === "interface,shape",
        `expected an InputError about the shape; got ${String(error)}`,
      );
    },
  },
  {
    name: "keeps its fields, and goes on from a checkpoint bit for bit",
    async check({ start, refuses }) {
      const scene = { shape: ball([0.5, 0.7], 0.2), motions: () => stirring(refuses), end: 0.6 };
      const [first, second] = [await start(scene), await start(scene)];
      const fields = (): Field[] => [
        first.region.distance(),
        first.region.fraction(),
        first.region.curvature(),
      ];
      const atStart = fields();
      while (first.simulation.time < 0.27) first.simulation.step();
      second.simulation.restore(await throughCheckpoint(first.simulation));
      const { bytes } = first.simulation.mesh;
      await Promise.all([first.simulation.run(), second.simulation.run()]);
      insist(
        fields().every((field, n) => field === atStart[n]),
        "a method returned another field than before",
      );
      insist(
        first.simulation.mesh.bytes - bytes < 8 * first.simulation.mesh.cellCount * 4,
        "steps allocate fields",
      );
      insistSame(
        second.simulation,
        bitsOf(first.simulation),
        "the resumed run differs from the unbroken one",
      );
    },
  },
  {
    name: "gives the same bits on two threads, and whether or not it is looked at",
    async check({ start, finish, refuses }) {
      const scene = {
        shape: ball([0.5, 0.7], 0.2),
        cells: [130, 110],
        motions: () => stirring(refuses),
        end: 0.1,
      };
      const expected = bitsOf((await finish(scene)).simulation);
      await withPoisonedWorkspaces(async (environment) => {
        const { simulation } = await start({ ...scene, environment: { ...environment, threads: 2 } });
        await simulation.run({
          onProgress: () => void [simulation.diagnostics(), simulation.field("distance")],
        });
        insistSame(simulation, expected, "the two runs differ");
      });
    },
  },
];
