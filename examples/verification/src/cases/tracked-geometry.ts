import { FRONT_FLOW } from "@isofront/front-states";
import { FRONT_POINTS } from "@isofront/front-tracking";
import { FacetTree } from "@isofront/geometry";
import type { Case, Simulation, Surface } from "@isofront/kernel";
import { atLeast, atMost, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { fingerCase } from "../support/rayleigh-taylor.js";
import { finished, withSimulation } from "../support/simulate.js";
import { inQuarters } from "../support/subdomains.js";

const surfaceOf = (simulation: Simulation): Surface => simulation.get(FRONT_POINTS).surface();
const crossingsOf = (simulation: Simulation): number =>
  new FacetTree(surfaceOf(simulation)).crossings().length / 2;

/** Two whole balls of radius 0.2 whose centres are 0.3 apart, which shrink at unit speed. */
function withTwoBalls(
  cells: readonly number[],
  use: (simulation: Simulation) => Promise<Check[]> | Check[],
): Promise<Check[]> {
  const description: Case = {
    mesh: { type: "grid", min: cells.map(() => 0), max: cells.map(() => 1), cells },
    interface: {
      type: "front-tracking",
      shape: { sphere: { center: cells.map((_, a) => (a ? 0.5 : 0.35)), radius: 0.2 } },
    },
    physics: [{ type: "prescribed-motion", normalSpeed: -1 }],
    time: { end: 0.15 },
  };
  return withSimulation(description, (simulation) => {
    const { dimension, points, facets } = surfaceOf(simulation);
    simulation.get(FRONT_POINTS).replace({
      dimension,
      points: Float64Array.from([...points, ...points.map((x, n) => (n % dimension ? x : x + 0.3))]),
      facets: Int32Array.from([...facets, ...facets.map((point) => point + points.length / dimension)]),
    });
    return use(simulation);
  });
}

async function circles(simulation: Simulation): Promise<Check[]> {
  const { volume, surface, pieces } = simulation.interface!.regions[0].measures();
  const { points, facets } = surfaceOf(simulation);
  const bonds = Array.from({ length: facets.length / 2 }, (_, n) =>
    Math.hypot(
      ...[0, 1].map((a) => 100 * (points[2 * facets[2 * n] + a] - points[2 * facets[2 * n + 1] + a])),
    ),
  );
  await simulation.run();
  return [
    within("two circles: curves", pieces, 1, 0),
    withinShare("two circles: area", volume, 0.233195, 0.005),
    withinShare("two circles: length", surface, 1.935087, 0.005),
    atLeast("shortest bond, in cells", Math.min(...bonds), 0.5),
    atMost("longest bond, in cells", Math.max(...bonds), 1),
    within("after the pinch-off: curves", simulation.diagnostics().pieces!, 2, 0),
    atMost("after the pinch-off: crossings", crossingsOf(simulation), 0),
  ];
}

function spheres(simulation: Simulation): Check[] {
  const { points, facets } = surfaceOf(simulation);
  return [
    within("two spheres: points − edges + triangles", points.length / 3 - facets.length / 6, 2, 0),
    withinShare("two spheres: volume", simulation.interface!.regions[0].measures().volume, 0.0641409, 0.02),
    atMost("two spheres: crossings", crossingsOf(simulation), 0),
  ];
}

/** The largest error in the density, from a millionth of a bond to three bonds off each bond of a flower. */
function interpolationError(): Promise<number> {
  const densities = {
    inside: (x: number, y: number) => 1 + 2 * x - 0.5 * y,
    outside: (x: number, y: number) => 5 - x + 3 * y,
  };
  const [inside, outside] = Object.values(densities).map((density) => ({ gamma: 1.4, density, pressure: 1 }));
  const description: Case = {
    mesh: { type: "grid", min: [0, 0], max: [1, 1], cells: [100, 100] },
    interface: {
      type: "front-tracking",
      shape: "hypot(x - 0.5, y - 0.5) - 0.25 - 0.05 * cos(7 * atan2(y - 0.5, x - 0.5))",
    },
    physics: [{ type: "euler", inside, outside, coupling: "front-states" }],
    time: { end: 1 },
  };
  return withSimulation(description, (simulation) => {
    const { points, facets } = surfaceOf(simulation);
    const [front, flow] = [simulation.get(FRONT_POINTS), simulation.get(FRONT_FLOW)];
    let largest = 0;
    for (let i = 0; i < facets.length; i += 2) {
      const [x, y, u, v] = [facets[i], facets[i + 1]].flatMap((point) => [
        points[2 * point],
        points[2 * point + 1],
      ]);
      for (const off of [1e-6, 0.01, 0.1, 0.3, 0.6, 1, 3].flatMap((size) => [-size, size])) {
        const place = [x + 0.3 * (u - x) + off * (v - y), y + 0.3 * (v - y) - off * (u - x)];
        const side = front.sideOf(place);
        largest = Math.max(
          largest,
          Math.abs(flow.stateAt(place, side)!.density - densities[side](place[0], place[1])),
        );
      }
    }
    return largest;
  });
}

/** How far the tip of the finger is, on four subdomains, from where it is on one. */
async function splittingError(front: object): Promise<number> {
  const description = { ...fingerCase({ cells: 60, front }, 3), time: { end: 3, step: 1 / 220 } };
  const tipOf = (simulation: Simulation): number =>
    Math.max(...surfaceOf(simulation).points.filter((_, n) => n % 2));
  return Math.abs(
    (await inQuarters(description, (quarters) => tipOf(quarters[2]))) - (await finished(description, tipOf)),
  );
}

export default [
  {
    id: "glimm-front-geometry",
    title:
      "A tracked front is untangled, pinched off and redistributed (h = 1/100; 1/50 in 3D); its interpolant reproduces a linear field on each side; and the finger of glimm-rt-axisymmetric is run on 2 × 2 subdomains with 7 ghost cells, to t = 3.",
    run: async () => [
      ...(await withTwoBalls([100, 100], circles)),
      ...(await withTwoBalls([50, 50, 50], spheres)),
      atMost("error of the interpolant", await interpolationError(), 1e-12),
      atMost(
        "subdomains, with no smoothing or respacing of whole curves: shift of the tip",
        await splittingError({ smoothing: 0 }),
        1e-10,
      ),
      atMost(
        "subdomains, respaced every 10 steps: shift of the tip, in cells",
        60 * (await splittingError({ redistribute: 10 })),
        0.05,
      ),
    ],
  },
] satisfies VerificationCase[];
