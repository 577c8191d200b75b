import type { Case } from "@isofront/kernel";
import { atLeast, atMost, withinShare, type Check, type VerificationCase } from "../checks.js";
import {
  air,
  flowCase,
  history,
  largest,
  pressureSwing,
  row,
  SOFTER_WATER,
  WATER,
} from "../support/gas-and-water.js";
import { read } from "../support/simulate.js";

const R = 1e-3;
const SPHERE = `hypot(x, y) - ${R}`;

/** The lowest mode of a free sphere has the period 2R/c. */
async function soundInDrop(): Promise<Check[]> {
  const phase = `(pi * hypot(x, y) / ${R})`;
  const description = flowCase(
    { min: [0, 0], max: [1.5 * R, 1.5 * R], cells: [24, 24], axisymmetric: true },
    SPHERE,
    {
      inside: { ...WATER, pressure: `1e5 + 100 * sin${phase} / ${phase}` },
      outside: air(1, 1e5),
      boundaries: { xmax: "outflow", ymin: "slip", ymax: "outflow" },
    },
    1.24e-4,
  );
  const seen = await history(description, 1, (simulation) => [
    simulation.time,
    read(simulation, "pressure")[0] - 1e5,
  ]);
  const zeros = seen.slice(1).flatMap(([time, excess], n) => {
    const [before, was] = seen[n];
    return excess > 0 === was > 0 ? [] : before + ((time - before) * was) / (was - excess);
  });
  const peak = largest([
    0,
    ...seen.flatMap(([time, excess]) => (time > zeros[197] && time < zeros[198] ? Math.abs(excess) : [])),
  ]);
  return [
    withinShare("time of the 199th zero at the drop's centre", zeros[198] ?? NaN, 1.22158e-4, 0.003),
    atLeast("peak before it, at least", peak, 80),
    atMost("peak before it, at most", peak, 100),
  ];
}

async function soundInBubble(): Promise<Check> {
  const description = flowCase(
    { min: [-1.5 * R, -1.5 * R], max: [1.5 * R, 1.5 * R], cells: [36, 36] },
    `hypot(x - ${0.031 * R}, y - ${0.017 * R}) - ${R}`,
    {
      inside: air(1.2, `1e5 + 100 * sin(3 * x / ${R} + 1) * cos(2 * y / ${R} + 2)`),
      outside: { ...SOFTER_WATER, pressure: 1e5 },
    },
    6e-4,
  );
  const swings = await history(description, 5, (simulation) =>
    simulation.time < 5e-4 ? 0 : pressureSwing(simulation, 1e5),
  );
  return atMost("what is left of 100 Pa in a bubble", largest(swings), 60);
}

/** A shock of Mach 1.47 in air meets a column of water. */
function shockedColumn(perRadius: number, end: number, coupling?: string): Case {
  const [radius, mach, pressure] = [2.4e-3, 1.47, 101325];
  const compression = (2.4 * mach ** 2) / (0.4 * mach ** 2 + 2);
  const wind = mach * Math.sqrt((1.4 * pressure) / 1.2) * (1 - 1 / compression);
  const shocked = (behind: number, ahead: number): string => `x < ${-1.25 * radius} ? ${behind} : ${ahead}`;
  return flowCase(
    { min: [-5 * radius, 0], max: [9 * radius, 5 * radius], cells: [14 * perRadius, 5 * perRadius] },
    `hypot(x, y) - ${radius}`,
    {
      inside: { ...SOFTER_WATER, pressure },
      outside: {
        ...air(shocked(1.2 * compression, 1.2), shocked((pressure * (7 * mach ** 2 - 1)) / 6, pressure)),
        velocity: [shocked(wind, 0), 0],
      },
      boundaries: { xmin: "outflow", xmax: "outflow", ymin: "slip", ymax: "outflow" },
      coupling,
    },
    end,
  );
}

const cases: VerificationCase[] = [
  {
    id: "gas-drop-at-rest",
    title: "A compressible drop with surface tension stays at rest. The quick size runs half as long",
    async run(size) {
      const description = flowCase(
        { min: [0, 0], max: [2 * R, 2 * R], cells: [24, 24] },
        SPHERE,
        {
          inside: { ...SOFTER_WATER, pressure: 100072, viscosity: 1e-3 },
          outside: { ...air(1.2, 1e5), viscosity: 1.8e-5 },
          surfaceTension: 0.072,
          boundaries: { xmin: "slip", ymin: "slip" },
        },
        size === "full" ? 6e-4 : 3e-4,
      );
      const seen = await history(description, 20, (simulation) => [
        row(simulation).maxSpeed,
        pressureSwing(simulation, 100072),
      ]);
      return [
        atMost("largest speed", largest(seen.map(([speed]) => speed)), 1e-3),
        atMost("largest change of the water's pressure", largest(seen.map(([, swing]) => swing)), 1),
      ];
    },
  },
  {
    id: "gas-trapped-sound",
    title:
      "Sound that is trapped in a drop or a bubble keeps its period, and does not grow. The quick size leaves out the bubble",
    run: async (size) => [...(await soundInDrop()), ...(size === "full" ? [await soundInBubble()] : [])],
  },
  {
    id: "gas-stretching-drop",
    title:
      "A column of water stretches into Dirichlet's ellipse, without drag. Its pressure is looked at every 20 steps. The quick size has half the cells along each axis, and twice the bounds",
    async run(size) {
      const slack = size === "full" ? 1 : 2;
      const square = "(x^2 + y^2)";
      const description = flowCase(
        { min: [0, 0], max: [2.5, 1.5], cells: [80 / slack, 48 / slack] },
        "hypot(x, y) - 1",
        {
          inside: { ...WATER, velocity: ["10 * x", "-10 * y"], pressure: `1e5 + 5e4 * (1 - ${square})` },
          outside: {
            ...air(1, 1e5),
            velocity: [`10 * x * (x^2 - 3 * y^2) / ${square}^3`, `10 * y * (3 * x^2 - y^2) / ${square}^3`],
          },
          boundaries: { xmin: "slip", ymin: "slip", xmax: "outflow", ymax: "outflow" },
        },
        0.06,
      );
      const seen = await history(
        description,
        20,
        (simulation) => [row(simulation), pressureSwing(simulation, 1e5)] as const,
      );
      const [{ maxX, maxY }] = seen.at(-1)!;
      return [
        withinShare("long half-axis", maxX, 1.7277, 0.02 * slack),
        withinShare("short half-axis", maxY, 0.5788, 0.025 * slack),
        atMost(
          "largest change of the water's pressure",
          largest(seen.map(([, swing]) => swing)),
          6e5 * slack,
        ),
      ];
    },
  },
  {
    id: "gas-water-column",
    title:
      "A shocked column of water flattens without ringing. Its pressure is looked at every 20 steps. The place of its nose is model-computed. The quick size leaves out the finer grid and `conservative`",
    async run(size) {
      const watch = async (description: Case): Promise<{ swing: number; mass: number; nose: number }> => {
        const seen = await history(
          description,
          20,
          (simulation) => [row(simulation), pressureSwing(simulation, 0)] as const,
        );
        const [[first], [last]] = [seen[0], seen.at(-1)!];
        const mass = last["inside.mass"] / first["inside.mass"];
        return { swing: largest(seen.map(([, swing]) => swing)), mass, nose: last.minX };
      };
      const checks: Check[] = [];
      for (const coupling of size === "full" ? ["front-flux", "conservative"] : ["front-flux"]) {
        const { swing, mass } = await watch(shockedColumn(12, 4.55e-4, coupling));
        checks.push(
          atMost(`largest |p| in the water, 12 cells per radius, ${coupling}`, swing, 5e6),
          withinShare(
            `water's mass at 0.455 ms over that at the start, ${coupling}`,
            mass,
            1,
            coupling === "conservative" ? 1e-11 : 0.1,
          ),
        );
      }
      if (size === "quick") return checks;
      const early = await watch(shockedColumn(24, 1.36e-4));
      return [
        ...checks,
        withinShare(
          "water's mass at 0.136 ms over that at the start, 24 cells per radius",
          early.mass,
          1,
          0.03,
        ),
        withinShare("place of the nose then", early.nose, -1.75e-3, 0.04),
      ];
    },
  },
];
export default cases;
