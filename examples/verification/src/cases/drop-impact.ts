import type { Simulation } from "@isofront/kernel";
import {
  atMost,
  knownShort,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { AS_PUBLISHED, AIR, cellsOf, historyOf, slip, WATER } from "../support/flows.js";
import { atCells } from "../support/values.js";

const SIDE = 0.075;

/** The volume and the height of the liquid above the pool. */
function dropOf(simulation: Simulation): Record<string, number> {
  const heights = atCells(simulation.mesh, (_, y) => y);
  const shares = cellsOf(simulation, "fraction").map((share, n) => (heights[n] > 0.0235 ? share : 0));
  const total = shares.reduce((sum, share) => sum + share);
  return { drop: total, height: shares.reduce((sum, share, n) => sum + share * heights[n], 0) / total };
}

async function impact(size: Size, scheme: object): Promise<Check[]> {
  const [n, end] = size === "quick" ? [16, 0.02] : [32, 0.04];
  const fromDrop = `hypot(x - ${SIDE / 2}, y - 0.06, z - ${SIDE / 2}) - 0.01`;
  const history = await historyOf(
    {
      mesh: { max: [SIDE, SIDE, SIDE], cells: [n, n, n] },
      front: { type: "dg-level-set", degree: 2, ...scheme, shape: `min(${fromDrop}, y - 0.02)` },
      flow: {
        ...AS_PUBLISHED,
        inside: WATER,
        outside: AIR,
        surfaceTension: 0.072,
        gravity: [0, -9.81, 0],
        velocity: [0, `${fromDrop} < ${SIDE / n} ? -1 : 0`, 0],
        boundaries: slip("x", "y", "z"),
      },
      time: { end },
    },
    dropOf,
    4,
  );
  const fall = within("height of the drop at t = 0.02", history.at("height", 0.02), 0.03804, SIDE / n / 2);
  if (size === "quick") return [fall];
  return [
    fall,
    withinShare("its volume then, over the first", history.at("drop", 0.02) / history.at("drop", 0), 1, 0.02),
    within("pieces at t = 0.03", history.at("pieces", 0.03), 1, 0),
    atMost(
      "change of the liquid's volume at t = 0.04, %",
      100 * Math.abs(history.last("volume") / history.at("volume", 0) - 1),
      1,
      0,
    ),
  ];
}

const PUBLISHED = { velocity: "constant", reinitialise: "never" };
/** Of the first three checks. */
const REACHED = [0.0445, 1.48, 35];
const WHY =
  "Without reinitialisation, false drops appear around the real one. On 48³ the height is 0.0424 and the volume 1.31, with some 70 pieces. Either addition alone still misses. The paper shows 64³, in pictures only.";

async function run(size: Size): Promise<Check[]> {
  const byDefault = await impact(size, {});
  if (size === "quick") return byDefault;
  const published = (await impact(size, PUBLISHED)).map((check, n) => {
    const named = { ...check, name: `as published: ${check.name}` };
    return n < REACHED.length ? knownShort(named, REACHED[n], WHY) : named;
  });
  return [...byDefault, ...published];
}

export default [
  {
    id: "qfdg-drop-impact",
    title:
      "A water drop falls into a pool, held by DG of degree 2, after Czajkowski and Desjardins: with the defaults, and as published, with one velocity per cell and no reinitialisation. 32³ cells; quick: 16³, the fall with the defaults only.",
    run,
  },
] satisfies VerificationCase[];
