import type { Case } from "@isofront/kernel";
import { within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { finalDiagnostics } from "../support/simulate.js";

function moving(dimension: number, cells: number, shape: unknown, motion: object, end: number): Case {
  const each = (value: number): number[] => Array<number>(dimension).fill(value);
  return {
    mesh: { type: "grid", min: each(-1.5), max: each(1.5), cells: each(cells) },
    interface: { type: "level-set", scheme: "eno", shape },
    physics: [{ type: "prescribed-motion", ...motion }],
    time: { end },
  };
}

/** R² = 1 − 2(d − 1)t. */
async function shrinking(dimension: number, cells: number, share: number): Promise<Check> {
  const ball = { sphere: { center: Array<number>(dimension).fill(0), radius: 1 } };
  const end = 0.3 / (dimension - 1);
  const { volume } = await finalDiagnostics(moving(dimension, cells, ball, { curvature: 1 }, end));
  const radius = dimension === 2 ? Math.sqrt(volume / Math.PI) : Math.cbrt((3 * volume) / (4 * Math.PI));
  return withinShare(`radius in ${dimension}D, ${cells} cells across`, radius, 0.63246, share);
}

async function merging(cells: number, share: number): Promise<Check[]> {
  const discs = { union: [-0.5, 0.5].map((x) => ({ circle: { center: [x, 0], radius: 0.3 } })) };
  const { volume, pieces } = await finalDiagnostics(moving(2, cells, discs, { normalSpeed: 1 }, 0.4));
  return [
    within("pieces after merging", pieces, 1, 0),
    withinShare(`merged area, ${cells} cells across`, volume, 2.809, share),
  ];
}

export default [
  {
    id: "osher-curvature",
    title:
      "A circle and a sphere shrink by their curvature, and two discs grow until they merge (Osher, 1995), with third-order ENO. Exact solutions.",
    run: async (size) =>
      size === "quick"
        ? [await shrinking(2, 64, 0.01), await shrinking(3, 32, 0.03), ...(await merging(64, 0.005))]
        : [await shrinking(2, 128, 0.003), await shrinking(3, 64, 0.01), ...(await merging(128, 0.002))],
  },
] satisfies VerificationCase[];
