import type { GridField } from "@isofront/grid";
import { FARTHEST, type Lattice } from "../corridor/lattice.js";
import { markerPoint } from "../corridor/neighbours.js";
import { VALUES } from "../corridor/polynomials.js";
import type { FiniteVolumes } from "./finite-volumes.js";

/** How many cells from the front its velocity is handed out. That covers a level set's usual band. */
export const EXTENSION_REACH = 8;

/**
 * Gives the cells near the front the velocity of its nearest point, between two markers. The fluid's own velocity has a
 * kink at the front and shears the levels of φ against one another, and a front placed by a cubic through such levels
 * drifts by more than the waves of interest are high.
 */
export class Extension {
  private readonly distances: Float32Array;
  private readonly reach: readonly number[];

  constructor(
    private readonly lattice: Lattice,
    private readonly velocity: GridField,
  ) {
    const { spacing, cellCount, cells } = lattice.grid;
    this.distances = new Float32Array(cellCount);
    const longest = Math.max(...spacing);
    this.reach = spacing.map((h, a) =>
      Math.min(Math.ceil((EXTENSION_REACH * longest) / h), cells[a], FARTHEST),
    );
  }

  spread(volumes: FiniteVolumes): void {
    const { segmentCount } = volumes.corridor.front;
    for (let segment = 0; segment < segmentCount; segment++) this.visit(volumes, segment, true);
    for (let segment = 0; segment < segmentCount; segment++) this.visit(volumes, segment, false);
  }

  private visit({ corridor, values }: FiniteVolumes, segment: number, clears: boolean): void {
    const { lattice, distances, reach } = this;
    const { sites, segments, ends } = corridor.front;
    const { spacing } = lattice.grid;
    const [alongX, alongY] = [this.velocity.components[0].values, this.velocity.components[1].values];
    const { origin, layout } = this.velocity;
    const i = lattice.columnOf(sites[segments[3 * segment]]);
    const j = lattice.rowOf(sites[segments[3 * segment]]);
    const aspect = spacing[1] / spacing[0];
    const runX = ends[4 * segment + 2] - ends[4 * segment];
    const runY = aspect * (ends[4 * segment + 3] - ends[4 * segment + 1]);
    const scale = 1 / (runX * runX + runY * runY + 1e-30);
    const from = VALUES * markerPoint(corridor, segments[3 * segment + 1], 0);
    const to = VALUES * markerPoint(corridor, segments[3 * segment + 2], 0);
    for (let down = -reach[1]; down <= reach[1]; down++) {
      const row = lattice.row(j + down);
      const y = aspect * (down - ends[4 * segment + 1]);
      for (let over = -reach[0]; over <= reach[0] && row >= 0; over++) {
        const column = lattice.column(i + over);
        if (column < 0) continue;
        const site = column + row * lattice.width;
        if (clears) {
          distances[site] = Infinity;
          continue;
        }
        const x = over - ends[4 * segment];
        const foot = (x * runX + y * runY) * scale;
        const share = foot < 0 ? 0 : foot > 1 ? 1 : foot;
        const distance = (x - share * runX) ** 2 + (y - share * runY) ** 2;
        if (distance >= distances[site]) continue;
        distances[site] = distance;
        const place = origin + column + row * layout.strides[1];
        alongX[place] = values[from + 1] + share * (values[to + 1] - values[from + 1]);
        alongY[place] = values[from + 2] + share * (values[to + 2] - values[from + 2]);
      }
    }
  }
}
