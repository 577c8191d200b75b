import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { AIR, historyOf, slip, WATER, type FlowSetUp, type History } from "../support/flows.js";
import { angleOfCap, capShape, inTurn, VISCOUS, WETTING_FRONTS } from "../support/wetting.js";

type Space = "plane" | "axisymmetric" | "3D";

/** A quarter of a ball of radius 0.5 relaxes on a floor without shear. Returns its first and last rows. */
function relax(
  type: string,
  contactAngle: unknown,
  n: number,
  end: number,
  space: Space,
  viscosity = 0.1,
): Promise<History> {
  const fluid = { ...VISCOUS, viscosity };
  const mesh =
    space === "3D"
      ? { cells: [n, n, n] }
      : { max: [2, 1], cells: [2 * n, n], axisymmetric: space !== "plane" };
  const sides = { plane: ["x"], axisymmetric: ["xmax"], "3D": ["x", "z"] }[space];
  return historyOf(
    {
      mesh,
      front: { type, shape: space === "3D" ? "hypot(x, y, z) - 0.5" : "hypot(x, y) - 0.5" },
      flow: {
        inside: fluid,
        outside: fluid,
        surfaceTension: 1,
        boundaries: { ...slip(...sides, "ymax"), ymin: { type: "slip", contactAngle } },
      },
      time: { end },
    },
    undefined,
    Infinity,
  );
}

function restingAngle(history: History, space: Space): number {
  const copies = { plane: 2, axisymmetric: 1, "3D": 4 }[space];
  return angleOfCap(history.last("maxY"), copies * history.last("volume"), space === "plane" ? 2 : 3);
}

function sessile(size: Size): Promise<Check[]> {
  const full = size === "full";
  return inTurn(WETTING_FRONTS, async (type) => {
    const angles = full ? [15, 30, 45, 60, 120, 150, 165, "30 + 60*x"] : [30, 150];
    const runs: History[] = [];
    const plane = await inTurn(angles, async (angle) => {
      const history = await relax(type, angle, full ? 32 : 16, full ? 30 : 10, "plane");
      runs.push(history);
      const exact = typeof angle === "number" ? angle : 68.03;
      return [within(`${type}, ${angle}°`, restingAngle(history, "plane"), exact, full ? 0.5 : 1.5)];
    });
    const whole = [
      atMost(
        `${type}: greatest change of volume, %`,
        Math.max(...runs.map((run) => run.drift("volume"))),
        full ? 0.5 : 1.5,
        0,
      ),
      within(`${type}: most pieces`, Math.max(...runs.map((run) => run.last("pieces"))), 1, 0),
    ];
    const round = await inTurn<Space>(full ? ["axisymmetric", "3D"] : [], (space) =>
      inTurn([30, 150], async (angle) => [
        within(
          `${type}, ${space}, ${angle}°`,
          restingAngle(await relax(type, angle, 32, 15, space), space),
          angle,
          1.5,
        ),
      ]),
    );
    return [...plane, ...whole, ...round];
  });
}

function waterCap(size: Size): Promise<Check[]> {
  const [angles, end] = size === "full" ? [[15, 35, 45, 135, 150, 160, 165], 0.25] : [[35, 160], 0.006];
  return inTurn(WETTING_FRONTS, (type) =>
    inTurn(angles, async (contactAngle) => {
      const { shape, height } = capShape(contactAngle, (Math.PI / 2) * 1e-6);
      const history = await historyOf(
        {
          mesh: { max: [4e-3, 2e-3], cells: [64, 32] },
          front: { type, shape },
          flow: {
            inside: WATER,
            outside: AIR,
            surfaceTension: 0.072,
            boundaries: { xmin: "slip", ymin: { type: "wall", contactAngle } },
          },
          time: { end },
        },
        undefined,
        10,
      );
      const name = `${type}, ${contactAngle}°`;
      return [
        atMost(`${name}: greatest speed`, history.most("maxSpeed"), 5e-3, 0),
        withinShare(`${name}: height, mm`, 1e3 * history.last("maxY"), 1e3 * height, 0.005),
      ];
    }),
  );
}

const MENISCUS = 0.53;

/** How far the front leans between y = 0.25 and y = 1, over the floor's speed. */
async function lean(type: string, n: number): Promise<number> {
  let mean = 0;
  for (const speed of [0.01, -0.01]) {
    const setUp: FlowSetUp = {
      mesh: { max: [2.5, 1], cells: [2.5 * n, n] },
      front: { type, shape: "x - 2" },
      flow: {
        inside: { density: 10, viscosity: 1 },
        outside: { density: 0.01, viscosity: 0.001 },
        surfaceTension: 1,
        boundaries: { ...slip("x", "ymax"), ymin: { type: "wall", velocity: [speed, 0], slipLength: 0.2 } },
      },
      time: { end: 15 },
    };
    const history = await historyOf(
      setUp,
      (simulation) => {
        const distance = simulation.field("distance");
        // The front is within a cell of x = 2, and nearly upright.
        const [low, high] = [0.25, 1].map((y) => 2 - simulation.mesh.sample(distance, [2, y]));
        return { lean: (low - high) / speed };
      },
      Infinity,
    );
    mean += history.last("lean") / 2;
  }
  return mean;
}

function slipMeniscus(size: Size): Promise<Check[]> {
  return inTurn(size === "full" ? WETTING_FRONTS : ["level-set", "volume-of-fluid"], async (type) => {
    const coarse = await lean(type, 20);
    if (size === "quick") return [withinShare(`${type}: lean, h = 1/20`, coarse, MENISCUS, 0.15)];
    const fine = await lean(type, 40);
    const check = withinShare(`${type}: lean, h = 1/40`, fine, MENISCUS, 0.09);
    const ratio = Math.abs((fine - MENISCUS) / (coarse - MENISCUS));
    return Math.abs(fine / MENISCUS - 1) <= 0.02
      ? [check]
      : [check, atMost(`${type}: its error over that at h = 1/20`, ratio, 0.65)];
  });
}

/** The last speed of a slug that gravity pulls along a periodic channel. */
async function slugSpeed(type: string, gravity: number, n: number, end: number): Promise<number> {
  const wall = { type: "wall", slipLength: 0.05, contactAngle: { advancing: 110, receding: 70 } };
  const history = await historyOf(
    {
      mesh: { max: [4, 1], cells: [4 * n, n], periodic: ["x"] },
      front: { type, shape: "abs(x - 1.5) - 0.5" },
      flow: {
        inside: { density: 1, viscosity: 1 },
        outside: { density: 0.001, viscosity: 0.01 },
        surfaceTension: 1,
        gravity: [gravity, 0],
        boundaries: { ymin: wall, ymax: wall },
      },
      time: { end },
    },
    undefined,
    50,
  );
  return history.slope("centroidX", 0.9 * end);
}

function hysteresis(size: Size): Promise<Check[]> {
  const full = size === "full";
  const windows = [
    [40, 60, 60],
    [120, 140, 120],
    [70, 110, 90],
  ];
  return inTurn(full ? WETTING_FRONTS : ["level-set", "volume-of-fluid"], async (type) => {
    const drops = await inTurn(full ? windows : windows.slice(0, 1), async ([receding, advancing, exact]) => {
      const history = await relax(type, { advancing, receding }, full ? 32 : 16, 20, "plane", 1);
      return [within(`${type}, ${receding}° to ${advancing}°`, restingAngle(history, "plane"), exact, 0.5)];
    });
    const [n, end] = full ? [32, 20] : [12, 10];
    return [
      ...drops,
      atMost(`${type}: speed of the slug, g = 1.2`, Math.abs(await slugSpeed(type, 1.2, n, end)), 1e-4, 0),
      atLeast(`${type}: speed of the slug, g = 1.55`, await slugSpeed(type, 1.55, n, end), 1e-3),
    ];
  });
}

export default [
  {
    id: "wet-sessile",
    title:
      "A viscous drop relaxes from 90° to the contact angle of its floor, which is read from its height and volume. 32 cells per unit, in the plane, about an axis and in 3D; quick: 16, two angles in the plane, within 1.5° and 1.5%.",
    run: sessile,
  },
  {
    id: "wet-water-cap",
    title:
      "The exact cap of water in air for its contact angle stays at rest for 0.25 s, on 16 cells per millimetre; quick: two angles, 0.006 s.",
    run: waterCap,
  },
  {
    id: "wet-slip-meniscus",
    title:
      "A floor with Navier slip drags a meniscus, whose lean is exact to first order in the speed, from a series for Stokes flow. Beyond 2% the error must also fall with the cells; quick: the coarser grid alone, two representations, within 15%.",
    run: slipMeniscus,
  },
  {
    id: "wet-hysteresis",
    title:
      "Drops stop at the near edge of a window of contact angles. A slug in a channel is held up to a weight of 1.368, and slides beyond it. 32 cells per unit; quick: 16 and 12, one window, two representations.",
    run: hysteresis,
  },
] satisfies VerificationCase[];
