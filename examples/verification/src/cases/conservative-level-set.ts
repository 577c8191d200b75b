import { PHASE_PROFILE } from "@isofront/conservative-level-set";
import type { Case, Simulation } from "@isofront/kernel";
import {
  atLeast,
  atMost,
  knownShort,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { AS_PUBLISHED } from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";
import {
  DEFORMATION,
  overlap,
  percentChange,
  transportCase,
  vortex,
  zalesak,
  type Overlap,
  type TransportProblem,
} from "../support/transport.js";

const METHODS = ["ok05", "ok07", "acls", "cd17"] as const;
type Method = (typeof METHODS)[number];
const type = "conservative-level-set";

const psiOf = (simulation: Simulation): Float64Array => simulation.mesh.read(simulation.field("psi"));
const bandCells = (psi: Float64Array): number => psi.filter((value) => value > 0.05 && value < 0.95).length;
const overshoot = (psi: Float64Array): number =>
  psi.reduce((most, value) => Math.max(most, -value, value - 1), 0);

/** The set ψ > 0.5 of the multilinear interpolant, against the shape at the start. */
function compare(simulation: Simulation, problem: TransportProblem): Overlap {
  const psi = simulation.field("psi");
  return overlap(simulation.mesh, (point) => 0.5 - simulation.mesh.sample(psi, point), problem.distance);
}

interface Run {
  /** The change of the enclosed volume, in %. */
  readonly volume: number;
  readonly volumeHalfWay: number;
  readonly shape: number;
  readonly band: number;
  readonly bandAtStart: number;
  /** What every run must meet. */
  readonly always: Check[];
}

interface Settings {
  readonly method: Method;
  /** By default as in the original papers: only cd17 has it. */
  readonly bounded?: boolean;
  readonly evolve?: (simulation: Simulation) => void;
}

/** One period in a periodic box, with dt = 0.5 h / (the largest component of the velocity) and the same sharpening for all. */
function run(
  problem: TransportProblem,
  cells: number,
  { method, bounded = method === "cd17", evolve }: Settings,
): Promise<Run> {
  const time = { step: 0.5 / cells / problem.fastest };
  return withSimulation(
    transportCase(
      problem,
      cells,
      { type, method, bounding: bounded ? "switch" : "none", sharpening: 0.25 },
      { periodic: true, time },
    ),
    (simulation) => {
      const [before, bandAtStart] = [compare(simulation, problem).volume, bandCells(psiOf(simulation))];
      const sum = (): number => simulation.mesh.integrate(simulation.field("psi"));
      const sumAtStart = sum();
      const runTo = (end: number): Overlap => {
        while (!evolve && simulation.time < end - time.step / 2) simulation.step();
        return compare(simulation, problem);
      };
      evolve?.(simulation);
      const [halfWay, last] = [runTo(problem.period / 2), runTo(problem.period)];
      const psi = psiOf(simulation);
      const name = `${method}, ${cells} cells across`;
      const always = [atMost(`${name}: change in the sum of ψ`, Math.abs(sum() / sumAtStart - 1), 1e-12, 0)];
      const tight = bounded || method === "ok05";
      if (tight || problem.dimension === 2)
        always.push(atMost(`${name}: ψ beyond [0, 1]`, overshoot(psi), tight ? 0.005 : 0.05, 0));
      const [volumeHalfWay, volume] = [halfWay, last].map((each) => percentChange(before, each.volume));
      return { volume, volumeHalfWay, shape: last.shapeError, band: bandCells(psi), bandAtStart, always };
    },
  );
}

async function eachMethod(
  methods: readonly Method[],
  check: (method: Method) => Promise<Check[]>,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const method of methods) checks.push(...(await check(method)));
  return checks;
}

function profile(method: Method): Promise<Check[]> {
  const h = 1 / 64;
  const description: Case = {
    mesh: { type: "grid", min: [0], max: [1], cells: [64] },
    interface: { type, method, shape: "0.5 - x", band: 10 },
    time: { end: 0 },
  };
  return withSimulation(description, (simulation) => {
    const { psi, sharpen } = simulation.get(PHASE_PROFILE);
    const tanh = (width: number): number[] =>
      Array.from({ length: 64 }, (_, i) => (1 + Math.tanh(((i + 0.5) * h - 0.5) / (2 * width))) / 2);
    simulation.mesh.write(psi, tanh(h));
    const sumAtStart = simulation.mesh.integrate(psi);
    for (let step = 0; step < 400; step++) sharpen(0.25 * h);
    const found = psiOf(simulation);
    const error = Math.max(...tanh(h / 2).map((exact, i) => Math.abs(found[i] - exact)));
    return [
      atMost(`${method}: difference from the profile`, error, method === "cd17" ? 2e-3 : 0.05, 0),
      atMost(`${method}: ψ beyond [0, 1]`, overshoot(found), 0.005, 0),
      within(
        `${method}: move of the crossing, in cells`,
        (simulation.diagnostics().minX! - 0.5) / h,
        0,
        0.01,
      ),
      atMost(
        `${method}: change in the sum of ψ`,
        Math.abs(simulation.mesh.integrate(psi) / sumAtStart - 1),
        1e-12,
        0,
      ),
    ];
  });
}

async function atRest(method: Method): Promise<Check[]> {
  const evolve = (simulation: Simulation): void => {
    for (let step = 0; step < 1000; step++) simulation.get(PHASE_PROFILE).sharpen(0.25 / 64);
  };
  const { volume, shape, always } = await run({ ...vortex(1), velocity: ["0", "0"] }, 64, { method, evolve });
  const name = `${method}: shape error, %`;
  return [
    method === "cd17" ? atMost(name, shape, 1) : atLeast(`${name} (it deforms)`, shape, 1),
    within(`${method}: volume change, %`, volume, 0, 1.5),
    ...always,
  ];
}

async function slottedDisc(method: Method, size: Size): Promise<Check[]> {
  const { volume, shape, band, always } = await run(zalesak(), 100, { method });
  const checks = [
    atMost(`${method}: shape error, %`, shape, { ok05: 7, ok07: 5, acls: 6, cd17: 3.8 }[method]),
    within(`${method}: volume change, %`, volume, 0, 0.5),
    atMost(`${method}: cells within the profile`, band, 480),
    ...always,
  ];
  if (size === "quick") return checks;
  const fine = await run(zalesak(), 200, { method });
  const gain = atMost(`${method}: shape error at 200 over that at 100`, fine.shape / shape, 2 / 3);
  const spurious =
    "With normals from ψ, the sharpening gathers the ripples of the transport into false drops, and more of them on finer " +
    "grids: the shape error is 3.2, 5.1 and 5.2% on 100, 150 and 200 cells. The marched normals of acls and cd17 exist to cure this.";
  return [...checks, method === "ok07" ? knownShort(gain, 1.9, spurious) : gain, ...fine.always];
}

async function shortVortex(method: Method): Promise<Check[]> {
  const { volume, shape, band, always } = await run(vortex(2), 64, { method });
  return [
    within(`${method}, T = 2 on 64²: volume change, %`, volume, 0, 0.8),
    atMost(`${method}, T = 2 on 64²: shape error, %`, shape, method === "ok05" ? 3.2 : 1.3),
    atMost(`${method}, T = 2 on 64²: cells within the profile`, band, 230),
    ...always,
  ];
}

const TAIL =
  "The error depends on how the tail breaks up: moving the circle by 1e-4 gives 14.7 to 15.5%. It converges at second " +
  "order, with 30, 15.5, 6.8 and 3.0% on 96, 128, 192 and 256 cells.";

async function fineVortex(method: Method): Promise<Check[]> {
  const [short, long] = [
    await run(vortex(2), 128, { method }),
    await run(vortex(8), 128, { method, bounded: true }),
  ];
  const shape = atMost(`${method}, T = 8 on 128²: shape error, %`, long.shape, 15);
  return [
    atMost(`${method}, T = 2 on 128²: shape error, %`, short.shape, method === "acls" ? 0.6 : 0.3),
    ...short.always,
    within(`${method}, T = 8 on 128²: volume change at t = 4, %`, long.volumeHalfWay, 0, 5),
    within(`${method}, T = 8 on 128²: volume change, %`, long.volume, 0, 1),
    method === "cd17" ? knownShort(shape, 16.2, TAIL) : shape,
    ...long.always,
  ];
}

async function coarseDeformation(method: Method): Promise<Check[]> {
  const { volume, always } = await run(DEFORMATION, 32, { method });
  return [atMost(`${method} on 32³: volume lost, %`, -volume, 23), ...always];
}

async function fineDeformation(): Promise<Check[]> {
  const [middle, fine] = [
    await run(DEFORMATION, 48, { method: "cd17" }),
    await run(DEFORMATION, 64, { method: "cd17" }),
  ];
  return [
    atMost("cd17 on 48³: volume lost, %", -middle.volume, 10),
    atMost("cd17 on 48³: shape error, %", middle.shape, 55),
    atMost("cd17 on 64³: size of the volume change, %", Math.abs(fine.volume), Math.abs(middle.volume)),
    atMost("cd17 on 64³: shape error, %", fine.shape, middle.shape),
    ...middle.always,
    ...fine.always,
  ];
}

function laplace(method: Method): Promise<Check[]> {
  const description: Case = {
    mesh: { type: "grid", min: [0, 0], max: [1, 1], cells: [64, 64] },
    interface: { type, method, shape: { circle: { center: [0.5, 0.5], radius: 0.25 } } },
    physics: [
      {
        type: "navier-stokes",
        inside: { density: 1000, viscosity: 1 },
        outside: { density: 1, viscosity: 0.02 },
        surfaceTension: 1,
        ...AS_PUBLISHED,
      },
    ],
    time: { end: 10 },
  };
  return withSimulation(description, async (simulation) => {
    const sumAtStart = simulation.diagnostics().conservedVolume!;
    await simulation.run();
    const at = (x: number): number => simulation.mesh.sample(simulation.field("pressure"), [x, x]);
    return [
      withinShare(`${method}: pressure jump`, at(0.5) - at(0.05), 4, 0.02),
      atMost(`${method}: ψ beyond [0, 1]`, overshoot(psiOf(simulation)), 0.005, 0),
      atMost(
        `${method}: change in the sum of ψ`,
        Math.abs(simulation.diagnostics().conservedVolume! / sumAtStart - 1),
        1e-12,
        0,
      ),
    ];
  });
}

async function accurateDisc(cells: number, bound: number): Promise<Check[]> {
  const { volume, band, bandAtStart, always } = await run(zalesak(), cells, { method: "acls" });
  const width = withinShare(`cells within the profile on ${cells}²`, band, bandAtStart, 0.2);
  const steeper =
    "The steady profile of the discrete sharpening is steeper than the tanh that it starts from, and holds about a fifth " +
    "fewer cells on every grid. On 64² and 200² the count at the start happens to be low, from the slot's sides lying along the grid.";
  return [
    within(`area change on ${cells}², %`, volume, 0, bound),
    cells === 100 ? knownShort(width, 315, steeper) : width,
    ...always,
  ];
}

export default [
  {
    id: "cls-profile-1d",
    title:
      "A profile that is twice too wide is sharpened for a pseudo-time of 100 cells, in a band that is twice as wide too, by each conservative level set method.",
    run: () => eachMethod(METHODS, profile),
  },
  {
    id: "cls-static",
    title: "A circle at rest on 64² is sharpened 1000 times. Only cd17 leaves it round.",
    run: () => eachMethod(METHODS, atRest),
  },
  {
    id: "cls-zalesak",
    title:
      "One turn of Zalesak's disc on 100², and on 200² at full size. Volume and shape are those of ψ > 0.5.",
    run: (size) => eachMethod(METHODS, (method) => slottedDisc(method, size)),
  },
  {
    id: "cls-vortex",
    title: "The reversed single vortex. At T = 8 the tail breaks into drops.",
    run: async (size) => [
      ...(await eachMethod(METHODS, shortVortex)),
      ...(await eachMethod(size === "full" ? ["acls", "cd17"] : [], fineVortex)),
    ],
  },
  {
    id: "cls-deform-3d",
    title:
      "The deformation of a sphere, on grids too coarse for its sheet: the sum of ψ holds while the enclosed volume does not.",
    run: async (size) => [
      ...(await eachMethod(["ok05", "acls", "cd17"], coarseDeformation)),
      ...(size === "full" ? await fineDeformation() : []),
    ],
  },
  {
    id: "cls-laplace",
    title:
      "A drop of radius 0.25 at rest on 64², with a density ratio of 1000, for 2.5 capillary times. The exact pressure jump is 4.",
    run: () => eachMethod(["acls", "cd17"], laplace),
  },
  {
    id: "acls-zalesak-2d",
    title:
      "Zalesak's disc with the accurate conservative level set of Moureau and Desjardins, sharpened at every step.",
    run: async (size) =>
      size === "quick"
        ? accurateDisc(64, 3)
        : [...(await accurateDisc(100, 1)), ...(await accurateDisc(200, 0.3))],
  },
] satisfies VerificationCase[];
