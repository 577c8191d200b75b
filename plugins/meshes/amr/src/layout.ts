/** From tags to nested patches. */
import type { TileSet } from "@isofront/grid/internal";
import { box, grown, type Box } from "@isofront/stencil";
import { BLOCK, blockSet } from "./blocks.js";
import { disjoint, rescaled } from "./box-sets.js";
import { cluster } from "./clustering.js";
import type { Options } from "./options.js";
import type { PatchLevel } from "./patch-level.js";
import type { Tagger } from "./tagging.js";

/** What decides the patches. */
export interface Wishes extends Pick<Options, "ratio" | "regridEvery" | "efficiency"> {
  readonly taggers: readonly Tagger[];
  /** How many of the finest cells from a front are refined. */
  readonly clearance: number;
}

/**
 * New patches for each level after the first of `levels`, which keeps its own. They are found from the finest down, so
 * that each level holds the next and all that its rim is found from. Each reaches as far beyond its tags as a wave
 * can travel before it is laid again.
 */
export function layPatches(levels: readonly PatchLevel[], wishes: Wishes, time: number): Box[][] {
  const { taggers, ratio, regridEvery, efficiency, clearance } = wishes;
  const [{ grid: base, patches: held, rimWidth }] = levels;
  const all = (value: number): number[] => base.axes.map(() => value);
  const markOn = (map: TileSet, boxes: readonly Box[], scale: number, reach: number): void => {
    const [factors, reaches] = [all(scale), all(reach)];
    for (const each of boxes) map.mark(grown(rescaled(each, factors), reaches));
  };
  // In cells of the finer of two levels: its rim, and the coarse cell beyond that a slope looks at.
  const nesting = BLOCK * Math.ceil((rimWidth + ratio) / BLOCK);
  const travel = regridEvery * ratio;

  const finer = levels.slice(1);
  let outside = disjoint([box(base.cells)], held.boxes);
  const barred = finer.map(({ grid }) => {
    const map = blockSet(grid);
    markOn(map, outside, ratio, nesting);
    outside = map.runs();
    return map;
  });

  const laid: Box[][] = [];
  for (let n = finer.length - 1; n >= 0; n--) {
    const tags = blockSet(finer[n].grid);
    markOn(tags, taggers[n].features(time), ratio, travel);
    if (finer[n].isFinest)
      taggers.forEach((each, m) => markOn(tags, each.fronts(), ratio ** (n + 1 - m), clearance + travel));
    else markOn(tags, laid[n + 1], 1 / ratio, nesting / ratio + travel);
    laid[n] = cluster(tags, barred[n], efficiency);
  }
  return laid;
}
