import { TRACKED_SHOCKS } from "@isofront/front-states";
import { optional, type Case } from "@isofront/kernel";
import { atLeast, atMost, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { read, withSimulation } from "../support/simulate.js";
import {
  frontsOf,
  IMPEDANCE_MATCHING,
  massesBetween,
  tracked,
  withEachRule,
  type Rule,
} from "../support/tracked-tubes.js";
import { gas, tubeCase } from "../support/tubes.js";

const SOURCE = "Wang, Wang and Zhao (2013)";
const BLOCK = 60;
const PUBLISHED: Record<Rule, readonly number[]> = {
  rgfm: [2.5679419e-4, 5.8678547e-4, 1.8233535e-4, 1.4738074e-4, 8.1406301e-5, 7.043489e-5],
  sgfm: [1.0022954e-3, 7.6730609e-4, 2.2801129e-4, 1.9033586e-4, 9.2554928e-5, 7.9106984e-5],
  mgfm: [0.9505743, 3.456428e-2, 1.9138482e-3, 2.1914005e-2, 2.5471797e-3, 2.320592e-3],
};

/**
 * Equations (16) to (19) for mass: the mean size of the total error in each block of steps. `mismatch` is the most by
 * which the errors left and right of the front, from the flow's own fields, fail to add up to one from the plain sum.
 */
function massErrors(rule: Rule, isMonitored: boolean): Promise<{ blocks: number[]; mismatch: number }> {
  const description = tubeCase(IMPEDANCE_MATCHING, 201, tracked(rule, isMonitored));
  return withSimulation({ ...description, time: { end: 1, cfl: 0.5 } }, (simulation) => {
    const h = 1 / 200;
    const measure = (): { left: number; right: number; total: number; fluxes: number[] } => {
      const [front] = frontsOf(simulation);
      const shocks = simulation.get(optional(TRACKED_SHOCKS))?.() ?? [];
      const cuts = [front, ...shocks.map(({ place }) => place)];
      const [left, ...rest] = massesBetween(simulation, cuts, shocks.at(0)?.behind.density);
      const [density, velocity] = [read(simulation, "density"), read(simulation, "velocityX")];
      // The front moves the face between two cells, and so hands a length from one density to the other.
      const cell = Math.floor(front / h);
      const handed = (front - (cell + 0.5) * h) * (density[cell] - density[cell + 1]);
      const right = rest.reduce((sum, mass) => sum + mass);
      const total = isMonitored ? left + right : handed + h * density.reduce((sum, value) => sum + value);
      const fluxes = [0, 200].map((cell) => density[cell] * velocity[cell]);
      return { left, right, total, fluxes };
    };
    const blocks = PUBLISHED[rule].map(() => 0);
    let [before, mismatch] = [measure(), 0];
    for (let step = 0; step < BLOCK * blocks.length; step++) {
      const start = simulation.time;
      simulation.step();
      const after = measure();
      const [entered, gone] = before.fluxes.map((flux) => flux * (simulation.time - start));
      const total = (after.total - before.total + gone - entered) / h;
      const [left, right] = [
        (after.left - before.left - entered) / h,
        (after.right - before.right + gone) / h,
      ];
      blocks[Math.floor(step / BLOCK)] += Math.abs(total) / BLOCK;
      [before, mismatch] = [after, Math.max(mismatch, Math.abs(left + right - total))];
    }
    return { blocks, mismatch };
  });
}

async function conservation(rule: Rule): Promise<Check[]> {
  const { blocks, mismatch } = await massErrors(rule, false);
  const monitored = rule === "mgfm" ? [] : (await massErrors(rule, true)).blocks;
  return [
    atMost("error(5)", blocks[5], 6e-3, PUBLISHED[rule][5]),
    atLeast("error(0), against 50 times that", blocks[0], 50 * blocks[5], PUBLISHED[rule][0]),
    atMost("left error + right error − total error", mismatch, 1e-10),
    ...monitored.map((error, block) =>
      atMost(`error(${block}) with the shock monitor`, error, 3e-3, PUBLISHED[rule][block]),
    ),
  ];
}

interface Swings {
  readonly period: number;
  /** Half the way between the extremes, in each whole cycle. */
  readonly amplitudes: readonly number[];
  readonly largestLoss: number;
  readonly lastLoss: number;
  readonly wallPressure: number;
}

function swingsOf(rule: Rule, cells: number, end: number): Promise<Swings> {
  const tube = tubeCase(
    { left: gas(1, 1, 1, 7, 3000), right: gas(0.001, 1, 1, 1.4), at: 0, end },
    cells,
    tracked(rule),
  );
  const description: Case = {
    ...tube,
    mesh: { type: "grid", min: [-1], max: [1], cells: [cells] },
    interface: { type: "front-tracking", shape: "abs(x) - 0.1" },
    physics: [{ ...(tube.physics![0] as object), type: "euler", boundaries: {} }],
  };
  return withSimulation(description, (simulation) => {
    const airBeside = (fronts: readonly number[]): number => {
      const [left, , right] = massesBetween(simulation, fronts);
      return left + right;
    };
    const air = airBeside(frontsOf(simulation));
    const [returns, amplitudes]: number[][] = [[], []];
    let [time, middle, least, most, largestLoss, lastLoss, wallPressure] = [0, 0, 0, 0, 0, 0, 0];
    while (!simulation.finished) {
      for (let step = 0; step < 10 && !simulation.finished; step++) simulation.step();
      const fronts = frontsOf(simulation);
      const [now, pressure] = [(fronts[0] + fronts[1]) / 2, read(simulation, "pressure")];
      if (middle < 0 && now >= 0) {
        returns.push(time + ((simulation.time - time) * middle) / (middle - now));
        amplitudes.push((most - least) / 2);
        least = most = 0;
      }
      [time, middle, least, most] = [simulation.time, now, Math.min(least, now), Math.max(most, now)];
      lastLoss = Math.abs(airBeside(fronts) / air - 1);
      largestLoss = Math.max(largestLoss, lastLoss);
      wallPressure = Math.max(wallPressure, pressure[0] - 1, pressure[cells - 1] - 1);
    }
    return { period: returns.at(-1)! / returns.length, amplitudes, largestLoss, lastLoss, wallPressure };
  });
}

async function waterColumn(size: Size): Promise<Check[]> {
  const [cells, end, share, loss] = size === "quick" ? [200, 3.2, 0.07, 2e-3] : [400, 10, 0.035, 1.2e-3];
  const swings = { rgfm: await swingsOf("rgfm", cells, end), sgfm: await swingsOf("sgfm", cells, end) };
  const checks = await withEachRule(
    (rule) => {
      const { period, amplitudes, largestLoss, wallPressure } = swings[rule as keyof typeof swings];
      return Promise.resolve([
        withinShare("period", period, 1.5332, share),
        withinShare("amplitude", amplitudes[0], 0.2473, share),
        atMost("largest error in the air's mass", largestLoss, loss),
        atLeast("largest excess pressure on a wall", wallPressure, 0.52, 0.568),
        atMost("largest excess pressure on a wall", wallPressure, 0.63, 0.568),
        ...(size === "full"
          ? [withinShare("last amplitude, against the first", amplitudes.at(-1)!, amplitudes[0], 0.01)]
          : []),
      ]);
    },
    ["rgfm", "sgfm"],
  );
  checks.push(
    withinShare(
      "largest mass error of SGFM-FT, against RGFM-FT",
      swings.sgfm.largestLoss,
      swings.rgfm.largestLoss,
      0.05,
    ),
  );
  if (size === "quick") return checks;
  const { lastLoss } = await swingsOf("mgfm", cells, end);
  return [...checks, atLeast("last mass error of MGFM-FT, against RGFM-FT", lastLoss, swings.rgfm.lastLoss)];
}

export default [
  {
    id: "ft-conservation",
    title: `Table 1 of ${SOURCE}: the mass that a step makes, over a cell's width, in blocks of 60 steps. The paper says neither which quantity it shows nor how its shock monitor works, so its figures are for comparison only.`,
    run: () => withEachRule(conservation),
  },
  {
    id: "ft-water-column",
    title: `A column of water swings between two cushions of air: Figures 3 to 5 of ${SOURCE}, against a rigid slug between springs. 400 cells to t = 10; quick: 200 to 3.2.`,
    run: waterColumn,
  },
] satisfies VerificationCase[];
