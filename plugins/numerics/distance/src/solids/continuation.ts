/**
 * Continues a distance into the solids, as the ghosts of a wall do. A cell whose centre lies in a solid is extrapolated
 * along each axis that leads to the fluid, layer by layer, and takes the mean by the solid's normal. That is exact for a
 * plane front. Away from contact lines a slope towards zero fades, so that no front arises within the solid.
 * Weakness: in a part under six cells thick the continuations from its two sides meet, and schemes look across them.
 */
import type { GridField, Solids } from "@isofront/grid";
import { valueAt } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import { continuedCells, continuedShare } from "../wetting/ghosts.js";
import { exists, forEachAtDepth, untilMoved } from "./near-cells.js";

/**
 * How many cells deep a field is continued. Deeper cells count as far outside, and so the inside seems to end there. Schemes
 * look three cells deep into a field that the flow carries. A distance that is derived from a conserved field finds that
 * false end, which must then lie beyond its reach.
 */
const DEPTHS = { carried: 3, derived: 5 };
/** The weight of an axis along which the field is cut off at its cap, and so has no true slope. */
const CAPPED_WEIGHT = 1e-9;
/** A front under gravity meets a slope at any angle, whatever its own. So it is continued for at least this many cells. */
const LEAST_REACH = 5;

/**
 * For each axis of a cell: the step to the fluid in places, how many cells that way are known (0 to 3), the normal's part, and
 * the two steps between which the gradient may be read along it, from the neighbour that lies farthest out.
 */
const [STEP, KNOWN, NORMAL, BESIDE, BEHIND, ENTRIES] = [0, 1, 2, 3, 4, 5];
/** Slopes of the distance that differ by less are equal, so that round-off does not choose between mirror images. */
const TIE = 1e-9;

interface Layers {
  /** For each layer, the place of each cell and of that neighbour, followed by the entries of its axes. */
  readonly records: readonly number[][];
  readonly deep: readonly number[];
}

/** The greatest cotangent of the contact angles, where a formula has them at some cells beside the solids. */
function flattestCotangent(solids: Solids): number {
  const grid = solids.distance.mesh;
  const greatest = Float64Array.of(0);
  if (!solids.bodies.some(({ wetting }) => wetting)) return 0;
  forEachAtDepth(solids, 0, grid.coarsest, (...index) => {
    const body = solids.bodies[solids.nearest.values[placeOf(solids.nearest, index[0], index[1], index[2])]];
    if (!body.wetting) return;
    const start = body.startOf(grid.axes.map((a) => grid.coordinate(a, index[a])));
    for (const angle of [body.wetting.advancing, body.wetting.receding]) {
      const degrees = Math.max(10, Math.min(valueAt(angle, start, 0), 170));
      greatest[0] = Math.max(greatest[0], Math.abs(1 / Math.tan((degrees * Math.PI) / 180)) || 0);
    }
  });
  grid.communicator.reduce(greatest, ["maximum"]);
  return greatest[0];
}

/** Once started, it makes every fill of a field's ghosts continue the field into the solids first. */
export class Continuation {
  private readonly layers: () => Layers;
  private reach = LEAST_REACH;
  private isParabolic = false;
  private isPaused = false;

  /**
   * @param phi - Any function that rises through the front.
   * @param cap - Its value far outside, and a bound on its size.
   */
  constructor(
    private readonly phi: GridField,
    private readonly solids: Solids,
    private readonly cap: number,
    private readonly use: keyof typeof DEPTHS,
  ) {
    this.layers = untilMoved(solids, () => this.findLayers());
  }

  start(): void {
    const { phi } = this;
    const grid = phi.mesh;
    this.reach = Math.max(continuedCells(flattestCotangent(this.solids)), LEAST_REACH);
    const readsGhosts = grid.split !== undefined || grid.periodic.includes(true);
    grid.beforeGhosts(phi, (fill) => {
      if (this.isPaused) return;
      const { records, deep } = this.layers();
      for (const place of deep) phi.values[place] = this.cap;
      for (const layer of records) {
        if (readsGhosts) fill();
        this.extrapolate(layer);
      }
    });
    grid.fillGhosts(phi);
  }

  /** Runs `action` while the front is continued as a parabola. Curvature needs that, and transport the straight line. */
  asParabola(action: () => void): void {
    const { phi } = this;
    this.isParabolic = true;
    phi.mesh.fillGhosts(phi);
    this.isParabolic = false;
    action();
    phi.mesh.fillGhosts(phi);
  }

  /**
   * Runs `action` while the cells within solids count as any others, and then continues the field again. Reinitialising
   * needs that: if those cells followed each sweep, a slope above 1 towards a solid would grow until a new front came out.
   */
  paused(action: () => void): void {
    this.isPaused = true;
    action();
    this.isPaused = false;
    this.phi.mesh.fillGhosts(this.phi);
  }

  private findLayers(): Layers {
    const { phi, solids } = this;
    const grid = phi.mesh;
    const { values: depths, layout } = solids.distance;
    // Along its steepest axis the distance rises by at least this, so each cell has a neighbour in an earlier layer.
    const thickness = 0.95 / Math.hypot(...grid.spacing.map((h) => 1 / h));
    const layerAt = (depth: number): number => (depth > 0 ? -1 : Math.floor(-depth / thickness));
    const count = Math.ceil((DEPTHS[this.use] * grid.coarsest) / thickness);
    const records = Array.from({ length: count }, (): number[] => []);
    const deep: number[] = [];
    forEachAtDepth(solids, -Infinity, 0, (i, j, k, depth) => {
      const layer = layerAt(depth);
      const own = placeOf(phi, i, j, k);
      if (layer >= count) return void deep.push(own);
      const at = placeOf(solids.distance, i, j, k);
      const isKnown = (place: number): boolean => layerAt(depths[place]) < layer;
      const index = [i, j, k];
      const entries: number[] = [];
      let [steepest, best, outward] = [0, 0, 0];
      for (let a = 0; a < grid.dimension; a++) {
        const stride = layout.strides[a];
        const uphill = depths[at + stride] > depths[at - stride] ? 1 : -1;
        const way = exists(grid, a, index[a] + uphill) ? uphill : -uphill;
        let known = 0;
        while (
          known < 3 &&
          exists(grid, a, index[a] + way * (known + 1)) &&
          isKnown(at + way * (known + 1) * stride)
        )
          known++;
        const normal = Math.max(depths[at + way * stride] - depth, 0) / grid.spacing[a];
        if (known > 0 && normal > steepest + TIE) [steepest, best, outward] = [normal, a, way * stride];
        entries.push(way * phi.layout.strides[a], known, normal > TIE ? normal : 0, way * stride, 0);
      }
      // In a corner no axis may lead to the fluid. Such a cell is beside none that has an open face.
      if (steepest === 0) return void deep.push(own);
      for (let a = 0, n = 0; a < grid.dimension; a++, n += ENTRIES) {
        const isRead = a === best ? entries[n + KNOWN] > 1 : isKnown(at + outward + entries[n + BESIDE]);
        // Along a flat side neither way leads to the fluid, so both count.
        const isCentred = entries[n + NORMAL] === 0 && isKnown(at + outward - entries[n + BESIDE]);
        entries[n + BEHIND] = isCentred ? -entries[n + STEP] : 0;
        entries[n + BESIDE] = isRead ? entries[n + STEP] : 0;
      }
      records[layer].push(own, own + entries[ENTRIES * best + STEP], ...entries);
    });
    return { records, deep };
  }

  private extrapolate(records: readonly number[]): void {
    const { values, mesh } = this.phi;
    const { dimension, spacing } = mesh;
    const { cap, reach, isParabolic } = this;
    for (let first = 0; first < records.length; first += 2 + ENTRIES * dimension) {
      const place = records[first];
      let [level, line, bend, weights, across, squares] = [0, 0, 0, 0, 0, 0];
      for (let a = 0, at = first + 2; a < dimension; a++, at += ENTRIES) {
        const [step, known, normal] = [records[at + STEP], records[at + KNOWN], records[at + NORMAL]];
        if (known === 0) continue;
        const isCapped = Math.abs(values[place + Math.min(known, 2) * step]) >= cap;
        const weight = (normal / spacing[a]) * (isCapped ? CAPPED_WEIGHT : 1);
        const nearest = values[place + step];
        const slope = known > 1 ? nearest - values[place + 2 * step] : 0;
        level += weight * nearest;
        line += weight * slope;
        if (known > 2) bend += weight * (slope - values[place + 2 * step] + values[place + 3 * step]);
        weights += weight;
      }
      [level, line] = [level / weights, line / weights];
      let share = 1;
      if (line * level < 0) {
        // The gradient along the solid, by differences at the neighbour that lies farthest out.
        let normals = 0;
        for (let a = 0, at = first + 2; a < dimension; a++, at += ENTRIES) {
          const [step, back, normal] = [records[at + BESIDE], records[at + BEHIND], records[at + NORMAL]];
          const change = values[records[first + 1] + step] - values[records[first + 1] + back];
          const rise = step !== 0 && back !== 0 ? change / 2 : change;
          squares += (rise / spacing[a]) ** 2;
          across += (normal * rise) / spacing[a];
          normals += normal * normal;
        }
        const along = Math.sqrt(Math.max(squares - across ** 2 / normals, 0));
        share = continuedShare(level, line, along * mesh.coarsest, reach);
      }
      const value = level + share * (line + (isParabolic ? bend / weights : 0));
      values[place] = Math.max(-cap, Math.min(value, cap));
    }
  }
}
