import { FacetTree } from "@isofront/geometry";
import type { Simulation } from "@isofront/kernel";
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
import { bessel, bubbleHeights, fingerCase, LEVEL, type Finger } from "../support/rayleigh-taylor.js";
import { withSimulation } from "../support/simulate.js";

const SOURCE = "Glimm, Grove and Zhang (2002)";
const DEFAULTS = "The front has the default `profile` and `smoothing`, which are not the paper's.";

/** Several cases share runs. */
const runs = new Map<string, Promise<number[]>>();
function heightsOf(finger: Finger, end = 9): Promise<number[]> {
  const key = JSON.stringify([finger, end]);
  if (!runs.has(key))
    runs.set(
      key,
      bubbleHeights(finger, end).then(({ heights }) => heights),
    );
  return runs.get(key)!;
}

const speedOf = (heights: readonly number[]): number => (heights.at(-1)! - heights.at(-3)!) / 2;

function between(
  name: string,
  value: number,
  [least, most]: readonly number[],
  published: number | null,
): Check[] {
  return [atLeast(name, value, least, published), atMost(name, value, most, published)];
}

function rolledUp(simulation: Simulation, first: Record<string, number | undefined>): Check[] {
  const surface = simulation.interface!.regions[0].surface();
  const { points, facets } = surface;
  let overhang = 0;
  for (let i = 0; i < facets.length; i += 2)
    overhang += Math.max(0, points[2 * facets[i + 1]] - points[2 * facets[i]]);
  const { cells, bounds } = simulation.mesh as Simulation["mesh"] & { cells: number[] };
  const isFine = cells[0] > 60;
  return [
    ...["inside", "outside"].map((side, n) => {
      const change = simulation.diagnostics()[`${side}.mass`]! / first[`${side}.mass`]! - 1;
      return within(
        `change in the mass of the ${["light", "heavy"][n]} fluid`,
        change,
        0,
        isFine ? 0.01 : 0.02,
      );
    }),
    atLeast("width over which the front overhangs, in cells", (overhang * cells[0]) / bounds.max[0], 1),
    atMost("crossings", new FacetTree(surface).crossings().length / 2, 0),
  ];
}

async function axisymmetric(size: Size): Promise<Check[]> {
  const isQuick = size === "quick";
  const { heights, last } = await bubbleHeights({ cells: isQuick ? 60 : 240 }, 9, rolledUp);
  const checks = between(
    "bubble speed",
    speedOf(heights),
    [isQuick ? 0.063 : 0.075, 0.11],
    isQuick ? 0.07 : 0.081,
  );
  if (!isQuick) checks.push(within("bubble height at t = 6", heights[6], 1.75, 0.03));
  const coarse = isQuick ? heights : await heightsOf({ cells: 60 }, 6);
  for (const corrector of ["moc", "cheap-moc"]) {
    const other = await heightsOf({ cells: 60, coupling: { corrector } }, 6);
    const name = `rise at t = 6 with ${corrector}, against riemann, h = 1/60`;
    checks.push(withinShare(name, other[6] - LEVEL, coarse[6] - LEVEL, 0.03));
  }
  return [...checks, ...last!];
}

const LATE =
  "The speed is that after the front has rolled up. At h = 1/240 the planar speed is 0.060 and the ratio 1.52, both within bounds.";

async function planarLimit(size: Size): Promise<Check[]> {
  const [cells, published] = size === "quick" ? [60, 0.05] : [120, 0.052];
  const planar = await heightsOf({ cells, isPlanar: true });
  const ring = await heightsOf({ cells, innerRadius: 1000 }, 6);
  const round = await heightsOf({ cells });
  const atFullSize = (check: Check, reached: number): Check =>
    size === "full" ? knownShort(check, reached, LATE) : check;
  return [
    atLeast("planar bubble speed", speedOf(planar), 0.045, published),
    atFullSize(atMost("planar bubble speed", speedOf(planar), 0.064, published), 0.067),
    withinShare(
      "rise at t = 6 at a radius of 1000, against planar",
      ring[6] - LEVEL,
      planar[6] - LEVEL,
      0.005,
    ),
    atFullSize(atLeast("speed on the axis over the planar one", speedOf(round) / speedOf(planar), 1.3), 1.17),
  ];
}

const RIPPLES =
  "The heights agree within half a cell up to t = 8, but the speed is that after the front has rolled up, which a bump of 0.01 cells moves by 2%. Refining makes it worse, as ripples grow into fingers of their own: at h = 1/240 one climbs the rod at 0.15. With `smoothing: 2` the two speeds agree within 1% at h = 1/120.";

async function innerRadius(size: Size): Promise<Check[]> {
  const [cells, published] = size === "quick" ? [60, [0.07, 0.07, 0.066]] : [120, [0.078, 0.077, 0.073]];
  const speedAt = async (gap: number): Promise<number> =>
    speedOf(await heightsOf({ cells, ...(gap > 0 && { innerRadius: gap / cells }) }));
  const thinRod = withinShare(
    "speed at r₀ = 0.5 h, against r₀ = 0",
    await speedAt(0.5),
    await speedAt(0),
    0.04,
  );
  const checks = [size === "full" ? knownShort(thinRod, 0.074, RIPPLES) : thinRod];
  const planar = speedOf(await heightsOf({ cells, isPlanar: true }));
  for (const [n, gap] of [3, 6, 12].entries())
    checks.push(
      atLeast(`speed at r₀ = ${gap} h, against the planar one`, await speedAt(gap), planar, published[n]),
    );
  return checks;
}

async function atwood(size: Size): Promise<Check[]> {
  const cells = size === "quick" ? 60 : 120;
  const rows = [
    { name: "1/3", heights: await heightsOf({ cells }), captured: 1.656, speed: 0.081 },
    {
      name: "1/2",
      heights: await heightsOf({ cells, lightDensity: 2 / 3 }, 7),
      captured: 1.743,
      speed: 0.09,
    },
    {
      name: "3/5",
      heights: await heightsOf({ cells, lightDensity: 1 / 2 }, 7),
      captured: 1.787,
      speed: 0.095,
    },
  ];
  return rows.flatMap(({ name, heights, captured, speed }, n) => [
    ...(n > 0
      ? [atLeast(`height at t = 5, A = ${name}, against the last A`, heights[5], rows[n - 1].heights[5])]
      : []),
    ...(size === "full" ? [within(`height at t = 5, A = ${name}`, heights[5], captured, 0.04)] : []),
    ...(size === "full" && n > 0
      ? between(`mean speed from t = 5 to 7, A = ${name}`, speedOf(heights), [0.08, 0.122], speed)
      : []),
  ]);
}

/** The front's projection on a mode, by the midpoint rule on its bonds. */
function amplitudeOf(simulation: Simulation, mode: (x: number) => number, isPlanar: boolean): number {
  const { points, facets } = simulation.interface!.regions[0].surface();
  let [projection, norm] = [0, 0];
  for (let i = 0; i < facets.length; i += 2) {
    const [p, q] = [2 * facets[i], 2 * facets[i + 1]];
    const [x, y] = [0, 1].map((a) => (points[p + a] + points[q + a]) / 2);
    const weight = (points[p] - points[q]) * (isPlanar ? 1 : x) * mode(x);
    projection += weight * (y - LEVEL);
    norm += weight * mode(x);
  }
  return projection / norm;
}

function growthRate(finger: Finger, mode: (x: number) => number): Promise<number> {
  const { isPlanar = false } = finger;
  return withSimulation(fingerCase({ ...finger, height: (x) => 0.002 * mode(x) }, 4), async (simulation) => {
    const first = amplitudeOf(simulation, mode, isPlanar);
    await simulation.run();
    return Math.acosh(amplitudeOf(simulation, mode, isPlanar) / first) / 4;
  });
}

const DAMPING =
  "The first-order error at the front damps the shorter, axisymmetric wave more. The ratio is met at h = 1/240.";

async function linear(size: Size): Promise<Check[]> {
  const [cells, share] = size === "quick" ? [60, 0.15] : [240, 0.04];
  const round = await growthRate({ cells }, (x) => bessel(7.663412 * x));
  const planar = await growthRate({ cells, isPlanar: true }, (x) => Math.cos(2 * Math.PI * x));
  const drift = await withSimulation(fingerCase({ cells, height: () => 0 }, 4), async (simulation) => {
    await simulation.run();
    const { points } = simulation.interface!.regions[0].surface();
    return points.reduce((most, y, n) => (n % 2 ? Math.max(most, Math.abs(y - LEVEL)) : most), 0);
  });
  const ratio = within("their ratio", round / planar, 1.105, 0.04);
  return [
    withinShare("axisymmetric growth rate", round, 0.59722, share),
    withinShare("planar growth rate", planar, 0.54061, share),
    size === "quick" ? knownShort(ratio, 1.04, DAMPING) : ratio,
    atMost("drift of a level front, in cells", drift * cells, 0.05),
  ];
}

export default [
  {
    id: "glimm-rt-axisymmetric",
    title: `A Rayleigh-Taylor bubble rises on the axis of a tube, to t = 9: Table 5.1 of ${SOURCE}, whose speed is below that of potential theory, 0.096. ${DEFAULTS} h = 1/240; quick: 1/60.`,
    run: axisymmetric,
  },
  {
    id: "glimm-rt-planar-limit",
    title: `The same in a plane, and in a ring far from the axis: Figure 5.3 of ${SOURCE}. h = 1/120; quick: 1/60.`,
    run: planarLimit,
  },
  {
    id: "glimm-rt-inner-radius",
    title: `The same round a rod of radius r₀: Table 5.1 of ${SOURCE}. h = 1/120; quick: 1/60.`,
    run: innerRadius,
  },
  {
    id: "glimm-rt-atwood",
    title: `The same at three Atwood numbers. Speeds are from Table 5.2 of ${SOURCE}, and heights from a capturing solver. h = 1/120; quick: 1/60.`,
    run: atwood,
  },
  {
    id: "glimm-rt-linear",
    title: `A ripple of less than a cell grows at the rate of compressible linear theory. ${DEFAULTS} h = 1/240; quick: 1/60.`,
    run: linear,
  },
] satisfies VerificationCase[];
