import type { Case } from "@isofront/kernel";
import { atMost, within, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { flowCase, slip, type FlowSetUp } from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";
import { angleOfCap, inTurn, VISCOUS, WETTING_FRONTS } from "../support/wetting.js";

/** The exact heights of a drop above a circle and above a sphere, by contact angle. */
const HEIGHTS: Record<number, readonly number[]> = {
  30: [0.1964, 0.1659],
  60: [0.2724, 0.2626],
  120: [0.3904, 0.4287],
  150: [0.4327, 0.4872],
};

const TILT = (20 * Math.PI) / 180;
const FLUIDS = { inside: VISCOUS, outside: VISCOUS, surfaceTension: 1 };

const onSolid = (setUp: FlowSetUp, shape: string, contactAngle: number): Case => ({
  ...flowCase(setUp),
  solids: { base: { shape, contactAngle } },
});

function onBall(
  type: string,
  angle: number,
  axisymmetric: boolean,
  n: number,
  end: number,
): Promise<Check[]> {
  const setUp = {
    mesh: { max: [0.625, 1.125], cells: [0.625 * n, 1.125 * n], axisymmetric },
    front: { type, shape: "hypot(x, y - 0.5) - 0.3" },
    flow: { ...FLUIDS, boundaries: axisymmetric ? {} : slip("xmin") },
    time: { end },
  };
  return withSimulation(onSolid(setUp, "hypot(x, y) - 0.5", angle), async (simulation) => {
    const first = simulation.diagnostics().volume!;
    await simulation.run();
    const { maxY = NaN, volume = NaN } = simulation.diagnostics();
    const name = `${type}, ${axisymmetric ? "sphere" : "circle"}, ${angle}°`;
    const isFull = n >= 64;
    return [
      withinShare(`${name}: height`, maxY - 0.5, HEIGHTS[angle][+axisymmetric], isFull ? 0.02 : 0.04),
      withinShare(`${name}: volume over the first`, volume / first, 1, isFull ? 0.01 : 0.02),
    ];
  });
}

function onSlope(type: string, angle: number): Promise<Check[]> {
  const [sine, cosine] = [Math.sin(TILT), Math.cos(TILT)];
  const setUp = {
    mesh: { min: [-1.375, -0.625], max: [1.375, 1], cells: [88, 52] },
    front: { type, shape: "hypot(x, y) - 0.5" },
    flow: FLUIDS,
    time: { end: 30 },
  };
  return withSimulation(onSolid(setUp, `${cosine}*y - ${sine}*x`, angle), async (simulation) => {
    const [inside] = simulation.interface!.regions;
    const along = (): number => {
      const [x, y] = inside.measures().centroid!;
      return cosine * x + sine * y;
    };
    while (simulation.time < 15) simulation.step();
    const halfway = along();
    await simulation.run();
    const { points } = inside.surface();
    let height = 0;
    for (let n = 0; n < points.length; n += 2)
      height = Math.max(height, cosine * points[n + 1] - sine * points[n]);
    return [
      within(`${type}, slope, ${angle}°`, angleOfCap(height, inside.measures().volume, 2), angle, 2),
      atMost(`${type}, slope, ${angle}°: drift in cells`, 32 * Math.abs(along() - halfway), 1, 0),
    ];
  });
}

function run(size: Size): Promise<Check[]> {
  return inTurn(
    WETTING_FRONTS.filter((type) => type !== "front-tracking"),
    async (type) => {
      if (size === "quick")
        return [...(await onBall(type, 60, false, 32, 3)), ...(await onBall(type, 120, true, 32, 3))];
      const balls = await inTurn([false, true], (axisymmetric) =>
        inTurn([30, 60, 120, 150], (angle) => onBall(type, angle, axisymmetric, 64, 15)),
      );
      return [...balls, ...(await inTurn([30, 150], (angle) => onSlope(type, angle)))];
    },
  );
}

export default [
  {
    id: "wet-embedded",
    title:
      "A viscous drop relaxes to its contact angle on a solid circle and sphere, with h = 1/64, and on a plane that is tilted by 20°, with h = 1/32. Tracked fronts take no solids. Quick: one angle on each round body, h = 1/32, within twice the bounds.",
    run,
  },
] satisfies VerificationCase[];
