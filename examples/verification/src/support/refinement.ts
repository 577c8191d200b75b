/** Problems that are run on a refined mesh, and on the grid of its finest cells. */
import type { Case } from "@isofront/kernel";
import { HALF_TUBE, shockBubble } from "./shock-bubble.js";
import { transportCase, vortex } from "./transport.js";

/** The same problem on the two meshes. */
export interface Pair {
  readonly refined: Case;
  readonly uniform: Case;
}

function pair(uniform: Case, levels: number, more: object = {}): Pair {
  const { cells, ...box } = uniform.mesh as unknown as { cells: number[] };
  const coarsest = cells.map((count) => count / 2 ** (levels - 1));
  return {
    uniform,
    refined: { ...uniform, mesh: { ...box, type: "amr", cells: coarsest, levels, ...more } },
  };
}

/** The single vortex with a period of 4, up to some time. */
export function vortexPair(cells: number, end: number, band = "auto"): Pair {
  return pair(transportCase(vortex(4), cells, { type: "level-set", band }, { time: { end } }), 5);
}

/** With `cells` across the tube, of which the upper half is run. */
export function shockBubblePair(cells: number, end: number): Pair {
  const mesh = {
    type: "grid",
    min: [-HALF_TUBE, 0],
    max: [2 * HALF_TUBE, HALF_TUBE],
    cells: [1.5 * cells, cells / 2],
  };
  return pair(shockBubble(mesh, end), 4, { refine: { change: { pressure: 4000 } } });
}
