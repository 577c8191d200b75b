import { DisjointSets } from "@isofront/geometry";
import type { Side } from "@isofront/grid";
import type { Region, SavedValues } from "@isofront/kernel";
import { NORMAL, type Front } from "./front.js";
import type { Tracker } from "./tracker.js";

/** The greatest shift of a step, in cells. */
const MOST_SHIFT = 0.1;

/** Each point's share of the area of its facets. About an axis, that of their rings. */
function pointAreas(front: Front, isAxisymmetric: boolean): Float64Array {
  const { dimension, data, stride } = front;
  const facets = front.facets.view();
  const areas = new Float64Array(front.count);
  const normal = new Float64Array(3);
  for (let first = 0; first < facets.length; first += dimension) {
    if (dimension === 3) front.areaNormal(facets[first], facets[first + 1], facets[first + 2], normal);
    const size =
      dimension === 3
        ? Math.hypot(normal[0], normal[1], normal[2]) / 2
        : front.length(facets[first], facets[first + 1]);
    for (let corner = first; corner < first + dimension; corner++) {
      const point = facets[corner];
      areas[point] += (size / dimension) * (isAxisymmetric ? 2 * Math.PI * data[stride * point] : 1);
    }
  }
  return areas;
}

/**
 * Gives a tracked front back the volume that it lost, by a shift along its normals before each move. Smooth fronts lose
 * next to nothing; the loss comes where sheets fold and bodies merge. So each connected front is shifted in proportion
 * to its area, which leaves a small drop far away as it is.
 * Weakness: while the inside touches an open side its volume may change, and nothing is corrected.
 */
export class FrontVolumeKeeper {
  /** The sum of the sizes of all corrections. */
  corrected = 0;
  /** The volume to keep, or NaN if the next one that is measured is right. */
  target = NaN;

  constructor(
    private readonly tracker: Tracker,
    private readonly inside: Region,
    private readonly setting: { readonly openSides: readonly Side[]; readonly isAxisymmetric: boolean },
  ) {}

  correct(): void {
    const { tracker } = this;
    const { front, domain, cellSize } = tracker;
    const { volume, min, max } = this.inside.measures();
    const touches = ({ axis, high }: Side): boolean =>
      (high ? domain.max[axis] - max![axis] : min![axis] - domain.min[axis]) < cellSize;
    if (!min || this.setting.openSides.some(touches)) return void (this.target = NaN);
    if (Number.isNaN(this.target)) this.target = volume;
    if (this.target === volume) return;

    const areas = pointAreas(front, this.setting.isAxisymmetric);
    const pieces = new DisjointSets(front.count);
    pieces.join(front.facets.view(), front.dimension);
    const pieceAreas = new Float64Array(front.count);
    areas.forEach((area, point) => (pieceAreas[pieces.rootOf(point)] += area));
    const squares = pieceAreas.reduce((sum, area) => sum + area ** 2, 0);
    if (!(squares > 0)) return;
    const most = (MOST_SHIFT * cellSize) / pieceAreas.reduce((largest, area) => Math.max(largest, area));
    const perArea = Math.max(-most, Math.min((this.target - volume) / squares, most));
    const { data, stride, dimension } = front;
    for (let point = 0; point < front.count; point++) {
      const shift = perArea * pieceAreas[pieces.rootOf(point)];
      for (let a = 0; a < dimension; a++)
        data[stride * point + a] += shift * data[stride * point + NORMAL + a];
      if (front.sidesOf(point)) front.confine(point);
    }
    this.corrected += Math.abs(perArea) * squares;
    tracker.changed();
  }

  save(): SavedValues {
    return { keptVolume: Float64Array.of(this.target, this.corrected) };
  }

  /** A checkpoint that was made without a keeper has its volume kept from now on. */
  restore({ keptVolume = Float64Array.of(NaN, 0) }: SavedValues): void {
    [this.target, this.corrected] = keptVolume as Float64Array;
  }
}
