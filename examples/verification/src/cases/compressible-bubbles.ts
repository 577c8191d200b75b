import { atMost, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import {
  air,
  bubbleCase,
  collapseTime,
  flowCase,
  history,
  largest,
  row,
  WATER,
  type Bubble,
} from "../support/gas-and-water.js";

type Row = Record<string, number>;

/** A bubble's least radius and its time over Rayleigh's, with the rows at the start, then and at the end. */
async function collapse(
  bubble: Bubble,
  end: number,
): Promise<{ radius: number; time: number; first: Row; least: Row; last: Row }> {
  const rows = await history(bubbleCase(bubble, end), 4, row);
  const least = rows.reduce((found, each) => (each.volume < found.volume ? each : found));
  const radius = Math.cbrt(least.volume / rows[0].volume);
  return { radius, time: least.time / collapseTime(bubble), first: rows[0], least, last: rows.at(-1)! };
}

const gasKept = (first: Row, later: Row): number => later["inside.mass"] / first["inside.mass"];

async function ringing(cells: number): Promise<Check[]> {
  const bubble = { density: 10, pressure: 1.01e6, farPressure: 1e6, reach: 165, cells: [cells] };
  const rows = await history(bubbleCase(bubble, 0.16), 1, row);
  // Each half period holds one extremum. The first is a largest radius.
  const [first, second, third] = [1, 2, 3].map((n) =>
    rows
      .filter(({ time }) => Math.abs(time / 0.0485 - n) < 0.5)
      .reduce((found, each) => ((each.maxX - found.maxX) * (-1) ** n < 0 ? each : found)),
  );
  const decay = (third.maxX - second.maxX) / (first.maxX - second.maxX);
  return [
    withinShare(`period, ${cells} cells`, third.time - first.time, 0.09707, 0.01),
    within(`decay in half a period, ${cells} cells`, decay, 0.9395, 0.02),
  ];
}

const cases: VerificationCase[] = [
  {
    id: "gas-minnaert",
    title: "A bubble rings at Minnaert's frequency, and loses energy as sound",
    run: async (size) => [...(await ringing(2046)), ...(size === "full" ? await ringing(2079) : [])],
  },
  {
    id: "gas-mild-collapse",
    title:
      "A bubble at a tenth of the water's pressure collapses as the equation of Keller and Miksis says. The quick size has a smaller domain, with a non-reflecting end",
    async run(size) {
      const domain =
        size === "full" ? { reach: 100, cells: [2500] } : { reach: 10, cells: [250], radiates: true };
      const checks: Check[] = [];
      for (const [coupling, share] of [
        ["front-flux", 0.04],
        ["conservative", 0.02],
      ] as const) {
        const bubble = { density: 1, pressure: 1e4, farPressure: 1e5, ...domain, coupling };
        const { radius, time, first, last } = await collapse(bubble, 0.115);
        checks.push(
          withinShare(`least radius, ${coupling}`, radius, 0.2723, share),
          withinShare(`its time over Rayleigh's, ${coupling}`, time, 1.066, 0.01),
          withinShare(`gas mass over that at the start, ${coupling}`, gasKept(first, last), 1, 0.05),
        );
      }
      return checks;
    },
  },
  {
    id: "gas-collapse-axisymmetric",
    title:
      "A spherical collapse on an axisymmetric grid, against model-computed runs on fine spherical grids. The quick size has half the cells along each axis, and twice the bounds",
    async run(size) {
      const [cells, slack] = size === "full" ? [336, 1] : [168, 2];
      const bubble = { density: 10, pressure: 5e5, farPressure: 5e6, reach: 14, cells: [cells, cells] };
      const { radius, time, first, least } = await collapse(bubble, 1.2 * collapseTime(bubble));
      return [
        withinShare("least radius, from the volume", radius, 0.3115, 0.03 * slack),
        withinShare("its time over Rayleigh's", time, 1.1, 0.02 * slack),
        withinShare("gas mass then, over that at the start", gasKept(first, least), 1, 0.08 * slack),
        atMost("reach along the axis then, which is less round than the volume", least.maxY, 0.5, 0.3115),
      ];
    },
  },
  {
    id: "gas-violent-collapse",
    title:
      "A bubble at 1/1400 of the water's pressure is crushed to three cells, and rebounds. The references are model-computed. Only `conservative` keeps its gas",
    async run() {
      const bubble = { density: 1, pressure: 3550, farPressure: 5e6, reach: 20, cells: [2000] };
      const end = 1.5 * collapseTime(bubble);
      const [plain, kept] = [
        await collapse(bubble, end),
        await collapse({ ...bubble, coupling: "conservative" }, end),
      ];
      return [
        ...Object.entries({ "front-flux": plain, conservative: kept }).flatMap(([name, { radius, time }]) => [
          withinShare(`time of the least radius over Rayleigh's, ${name}`, time, 1.033, 0.005),
          within(`least radius, ${name}`, radius, 0.03, 0.01),
        ]),
        atMost(
          "gas mass over that at the start, front-flux: wrong, and warned of",
          gasKept(plain.first, plain.last),
          2,
          1,
        ),
        atMost("change of the gas mass, conservative", Math.abs(gasKept(kept.first, kept.last) - 1), 1e-11),
        within("final radius, conservative", kept.last.maxX, 0.4, 0.04),
      ];
    },
  },
  {
    id: "gas-conservation",
    title:
      "A blast bubble in a shut box keeps each material's mass and the total energy, with `conservative`. The quick size has a quarter of the cells along each axis",
    async run(size) {
      const cells = size === "full" ? 96 : 24;
      const box = (pressure: number): Promise<Row[]> => {
        const fluids = {
          inside: air(100, pressure),
          outside: { ...WATER, pressure: 1e5 },
          coupling: "conservative",
        };
        const mesh = { min: [0, 0], max: [4, 4], cells: [cells, cells] };
        return history(flowCase(mesh, "hypot(x - 1.9, y - 1.6) - 1", fluids, 0.01), 10, row);
      };
      const [blast, rest] = [await box(2e8), await box(1e5)];
      const change = (name: string): number =>
        largest(blast.map((each) => Math.abs(each[name] / blast[0][name] - 1)));
      return [
        ...["inside.mass", "outside.mass", "energy"].map((name) =>
          atMost(`change of ${name}`, change(name), 1e-11),
        ),
        atMost("speed with both at one pressure", largest(rest.map(({ maxSpeed }) => maxSpeed)), 1e-6),
      ];
    },
  },
];
export default cases;
