/** The cases of Marques, Nave and Rosales, and others that close the gaps in them. They are posed as Δu = f. */
import { grid, Grid } from "@isofront/grid";
import { AugmentedLevelSet, poisson } from "@isofront/poisson";
import { Engine } from "@isofront/stencil";
import { convergenceOrder } from "@isofront/testkit";
import { atLeast, atMost, type Check, type Size, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";

const { PI, sin, cos, exp } = Math;
type Plane = (x: number, y: number) => number;

interface Side {
  readonly u: Plane;
  readonly gradient: readonly Plane[];
  readonly f: Plane;
}

interface Problem {
  readonly phi: Plane;
  readonly inside: Side;
  readonly outside: Side;
  /** Replaces some of the options that follow from the two solutions. */
  readonly change?: (jumps: { jump: Plane; gradient: readonly Plane[] }) => object;
  /** By how much the computed inside is to be smaller than `inside.u`. */
  readonly weight?: number;
}

const wave: Plane = (x, y) => sin(PI * x) * sin(PI * y);
const CIRCLE: Problem = {
  phi: (x, y) => (x - 0.5) ** 2 + (y - 0.5) ** 2 - 0.01,
  outside: {
    u: wave,
    gradient: [(x, y) => PI * cos(PI * x) * sin(PI * y), (x, y) => PI * sin(PI * x) * cos(PI * y)],
    f: (x, y) => -2 * PI ** 2 * wave(x, y),
  },
  inside: {
    u: (x, y) => wave(x, y) - sin(PI * x) * exp(PI * y),
    gradient: [
      (x, y) => PI * cos(PI * x) * (sin(PI * y) - exp(PI * y)),
      (x, y) => PI * sin(PI * x) * (cos(PI * y) - exp(PI * y)),
    ],
    f: (x, y) => -2 * PI ** 2 * wave(x, y),
  },
};

const petals = (angle: number): number => 0.25 + 0.05 * sin(5 * angle);
const zero: Plane = () => 0;
const STAR: Problem = {
  phi: (x, y) => (x - 0.5) ** 2 + (y - 0.5) ** 2 - petals(Math.atan2(y - 0.5, x - 0.5)) ** 2,
  outside: { u: zero, gradient: [zero, zero], f: zero },
  inside: {
    u: (x, y) => exp(x) * cos(y),
    gradient: [(x, y) => exp(x) * cos(y), (x, y) => -exp(x) * sin(y)],
    f: zero,
  },
};

const TWO_CIRCLES: Problem = {
  phi: (x, y) =>
    ((x - 0.25) ** 2 + (y - 0.25) ** 2 - 0.15 ** 2) * ((x - 0.75) ** 2 + (y - 0.75) ** 2 - 0.1 ** 2),
  outside: {
    u: (x, y) => exp(x) * (x * x * sin(y) + y * y),
    gradient: [
      (x, y) => exp(x) * ((x * x + 2 * x) * sin(y) + y * y),
      (x, y) => exp(x) * (x * x * cos(y) + 2 * y),
    ],
    f: (x, y) => exp(x) * (2 + y * y + 2 * sin(y) + 4 * x * sin(y)),
  },
  inside: { u: (x, y) => 10 * (x * x + y * y), gradient: [(x) => 20 * x, (_, y) => 20 * y], f: () => 40 },
};

const CUBICS: Problem = {
  phi: CIRCLE.phi,
  outside: {
    u: (x, y) => x ** 3 - 2 * x * y * y + y,
    gradient: [(x, y) => 3 * x * x - 2 * y * y, (x, y) => 1 - 4 * x * y],
    f: (x) => 2 * x,
  },
  inside: {
    u: (x, y) => 1 + x * x * y - y ** 3,
    gradient: [(x, y) => 2 * x * y, (x, y) => x * x - 3 * y * y],
    f: (_, y) => -4 * y,
  },
};

/** The part of a vector along the radius of a circle round (centre, centre). */
function radialPart([alongX, alongY]: readonly Plane[], centre: number, x: number, y: number): number {
  return (alongX(x, y) * (x - centre) + alongY(x, y) * (y - centre)) / Math.hypot(x - centre, y - centre);
}

const SPOILT_OFF_THE_FRONT: Problem = {
  ...CIRCLE,
  change: ({ jump, gradient }) => ({
    jump: (x: number, y: number) => jump(x, y) + 5 * CIRCLE.phi(x, y),
    fluxJump: (x: number, y: number) => radialPart(gradient, 0.5, x, y) - 7 * CIRCLE.phi(x, y),
  }),
};

const WEIGHTED: Problem = {
  ...TWO_CIRCLES,
  weight: 10,
  change: ({ jump, gradient }) => ({
    transfer: 2,
    fluxJump: (x: number, y: number) => radialPart(gradient, x + y < 1 ? 0.25 : 0.75, x, y) + 2 * jump(x, y),
  }),
};

/** The errors at the nodes of the unit square, each against its own side. */
function errors(
  problem: Problem,
  [columns, rows]: readonly number[],
): Promise<{ most: number; l2: number; h: number }> {
  const { phi, inside, outside, weight = 1 } = problem;
  const less =
    (a: Plane, b: Plane): Plane =>
    (x, y) =>
      a(x, y) - b(x, y);
  const jump = less(outside.u, inside.u);
  const gradient = outside.gradient.map((part, a) => less(part, inside.gradient[a]));
  const value = { value: outside.u };
  const physics = poisson({
    method: "correction-function",
    shape: phi,
    inside: { source: less(zero, inside.f), coefficient: weight, weight },
    outside: { source: less(zero, outside.f) },
    jump,
    fluxJump: gradient,
    boundaries: { xmin: value, xmax: value, ymin: value, ymax: value },
    ...problem.change?.({ jump, gradient }),
  });
  const mesh = grid({ min: [0, 0], max: [1, 1], cells: [columns - 1, rows - 1] });
  return withSimulation({ mesh, physics: [physics], time: { end: 0 } }, (simulation) => {
    const [hx, hy] = [1 / (columns - 1), 1 / (rows - 1)];
    const error = simulation.mesh.read(simulation.field("potential")).map((u, n) => {
      const [x, y] = [(n % columns) * hx, Math.floor(n / columns) * hy];
      return Math.abs(u - (phi(x, y) < 0 ? inside.u(x, y) / weight : outside.u(x, y)));
    });
    const l2 = Math.sqrt(hx * hy * error.reduce((sum, e) => sum + e * e, 0));
    return { most: error.reduce((a, b) => Math.max(a, b)), l2, h: Math.max(hx, hy) };
  });
}

const squares = (size: Size): number[][] =>
  (size === "quick" ? [33, 49, 65] : [33, 49, 65, 81, 97, 129, 161, 193]).map((n) => [n, n]);

/** The envelope of fourth order on every grid and, if asked for, the slopes. */
async function envelope(problem: Problem, grids: number[][], bound: number, fits = false): Promise<Check[]> {
  const found: Awaited<ReturnType<typeof errors>>[] = [];
  for (const nodes of grids) found.push(await errors(problem, nodes));
  const worst = Math.max(...found.map(({ most, h }) => most / h ** 4));
  const finest = found.at(-1)!;
  return [
    atMost(`greatest L∞/h⁴, ${grids[0].join(" × ")} to ${grids.at(-1)!.join(" × ")} nodes`, worst, bound),
    atMost("L∞ on the finest grid", finest.most, bound * finest.h ** 4),
    ...(fits ? (["most", "l2"] as const) : []).map((norm) =>
      atLeast(
        `fitted order, ${norm === "most" ? "L∞" : "L₂"}`,
        convergenceOrder(
          found.map(({ h }) => 1 / h),
          found.map((each) => each[norm]),
        ),
        3,
        4,
      ),
    ),
  ];
}

function starGeometry(nodes: number, reference: number): Check[] {
  const mesh = new Grid({ min: [0, 0], max: [1, 1], cells: [nodes - 1, nodes - 1] }, new Engine());
  const gradient = ([x, y]: readonly number[]): number[] => {
    const [dx, dy, angle] = [x - 0.5, y - 0.5, Math.atan2(y - 0.5, x - 0.5)];
    const turning = (2 * petals(angle) * 0.25 * cos(5 * angle)) / (dx * dx + dy * dy);
    return [2 * dx + turning * dy, 2 * dy - turning * dx];
  };
  const front = new AugmentedLevelSet(mesh, ([x, y]) => STAR.phi(x, y), gradient);
  const away = (phi: number, point: readonly number[]): number =>
    Math.abs(phi) / Math.hypot(...gradient(point));
  const onCurve = Array.from({ length: 5000 }, (_, n) => {
    const angle = (2 * PI * n) / 5000;
    const point = [cos, sin].map((part) => 0.5 + petals(angle) * part(angle));
    return away(front.at(point), point);
  });
  const ofRule = front
    .cutCells()
    .flatMap(([i, j]) =>
      front.arcs(i, j).points.map(({ point }) => away(STAR.phi(point[0], point[1]), point)),
    );
  return [
    atMost(
      `N = ${nodes}: the interpolant's zero from the curve`,
      Math.max(...onCurve),
      2 * reference,
      reference,
    ),
    atMost(`N = ${nodes}: quadrature points from the curve`, Math.max(...ofRule), 2 * reference),
  ];
}

const converging = (id: string, title: string, problem: Problem, bound: number): VerificationCase => ({
  id,
  title: `Correction function method: ${title}`,
  run: (size) => envelope(problem, squares(size), bound, size === "full"),
});

const cases: VerificationCase[] = [
  converging("cfm-circle", "a circle", CIRCLE, 200),
  converging("cfm-star", "a star of five petals", STAR, 1),
  converging("cfm-two-circles", "two circles, with a jump in the source", TWO_CIRCLES, 20),
  converging("cfm-interface-only-data", "jumps that are wrong off the front", SPOILT_OFF_THE_FRONT, 200),
  converging("cfm-weighted-jump", "weighted jumps", WEIGHTED, 20),
  {
    id: "cfm-cubic-exact",
    title: "Correction function method: cubics are exact",
    run: async () => [atMost("L∞, N = 25", (await errors(CUBICS, [25, 25])).most, 1e-9, 0)],
  },
  {
    id: "cfm-unequal-spacing",
    title: "Correction function method: cells that are not square",
    run: (size) =>
      envelope(
        TWO_CIRCLES,
        (size === "quick" ? [16] : [16, 32, 64]).map((n) => [3 * n + 1, 2 * n + 1]),
        20,
      ),
  },
  {
    id: "cfm-gals-geometry",
    title: "The gradient-augmented level set of a star",
    run: () => [...starGeometry(49, 1.14e-5), ...starGeometry(97, 7.5e-7), ...starGeometry(193, 4.9e-8)],
  },
];
export default cases;
