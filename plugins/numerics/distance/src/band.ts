import type { GridField } from "@isofront/grid";
import { TileCover } from "@isofront/grid/internal";
import { output, placeOf, scalar, stencil, type Box, type BoxList, type Call } from "@isofront/stencil";

/** The cells around a front. Its lists change between steps, and calls that are bound to them follow. */
export interface Band {
  readonly cells: BoxList;
  /** The same boxes, with the faces on the high sides of the domain. */
  readonly nodes: BoxList;
  /** Outside the band the distance is plus or minus this. */
  readonly cap: number;
}

/** How many cells the band reaches beyond those that are a cell or more below the cap. It covers the move of a step. */
const MARGIN = 2;

const clamp = stencil("band.clamp", { cap: scalar, phi: output }, ({ cap, phi }) =>
  phi.set(phi.here > cap ? cap : phi.here < -cap ? -cap : phi.here),
);

/**
 * A narrow band in the manner of Peng, Merriman, Osher, Zhao and Kang (1999): the distance is capped, and is advanced
 * only where it is not flat. The band is a function of the distance alone, so it has no state to hand over.
 */
export class NarrowBand implements Band {
  readonly cells: BoxList;
  readonly nodes: BoxList;
  readonly cap: number;
  private readonly cover: TileCover;
  private readonly clampAll: Call;

  /** @param width - The cap, in cells. */
  constructor(
    private readonly phi: GridField,
    width: number,
  ) {
    const grid = phi.mesh;
    const h = Math.max(...grid.spacing);
    this.cap = width * h;
    this.cover = new TileCover({ measure: phi, below: (width - 1) * h, margin: MARGIN });
    this.cells = this.cover.cells;
    this.nodes = this.cover.boxesFor(grid.axes.map(() => true));
    this.clampAll = grid.bind(clamp, { cap: this.cap, phi });
  }

  /** Finds the band by a look at every cell, and changes no value. */
  find(): void {
    this.cover.find();
  }

  /** Finds the band and caps the distance, at the cost of the whole grid. */
  impose(): void {
    this.clampAll.run();
    this.cover.find((outside) => this.flatten(outside));
    this.phi.mesh.fillGhosts(this.phi);
  }

  /** Moves the band after a step, at the cost of the band. */
  follow(): void {
    const { phi } = this;
    this.cover.follow((leaving) => {
      this.flatten(leaving);
      if (leaving.length > 0 || phi.mesh.split) phi.mesh.fillGhosts(phi, this.cells);
    });
  }

  private flatten(boxes: readonly Box[]): void {
    const { phi, cap } = this;
    const { values } = phi;
    for (const { from, to } of boxes) {
      for (let k = from[2]; k < to[2]; k++) {
        for (let j = from[1]; j < to[1]; j++) {
          const end = placeOf(phi, to[0], j, k);
          for (let place = placeOf(phi, from[0], j, k); place < end; place++)
            values[place] = values[place] < 0 ? -cap : cap;
        }
      }
    }
  }
}
