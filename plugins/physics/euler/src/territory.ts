import type { Grid, GridField } from "@isofront/grid";
import type { Region } from "@isofront/kernel";
import { output, scalar, stencil, type Call } from "@isofront/stencil";
import { Tiles, type Cover } from "./tiles.js";

/** The cells of one material. */
export interface Share extends Cover {
  readonly distance: GridField;
  readonly active: GridField;
}

/** Each cell goes to the region that it lies deepest in, or else to the outside. No distance is left at 0. */
const shareOut = stencil(
  "euler.shareOut",
  { regions: [scalar], shares: [{ distance: output, active: output }], owner: output },
  ({ regions, shares, owner }) => {
    const deepest = Math.min(...regions);
    const bit = regions.reduceRight(
      (found, phi, n) => (phi < 0 && phi === deepest ? 2 ** n : found),
      2 ** regions.length,
    );
    [...regions, deepest].forEach((phi, n) => {
      const size = Math.max(Math.abs(phi), 1e-300);
      shares[n].distance.set(bit === 2 ** n ? -size : size);
      shares[n].active.set(bit === 2 ** n ? 1 : 0);
    });
    owner.set(bit);
  },
);

/** Which material has which cells. */
export class Territory {
  /** One for each region, and then the outside. */
  readonly shares: readonly Share[];
  readonly band: Cover;
  private readonly tiles: Tiles;
  private readonly shareOut: Call;

  /**
   * @param layers - How far beyond its own cells a material is needed.
   * @param reach - That of the scheme.
   */
  constructor(
    private readonly grid: Grid,
    private readonly regions: readonly Region[],
    layers: number,
    reach: number,
  ) {
    const owner = grid.field("owner");
    this.tiles = new Tiles(owner, regions.length + 1, layers);
    this.band = this.tiles.band;
    this.shares = this.tiles.covers.map((cover) => ({
      ...cover,
      distance: grid.field("materialDistance", { ghosts: Math.max(reach, 3) }),
      active: grid.field("active"),
    }));
    const distances = regions.map((region) => grid.own(region.distance()));
    this.shareOut = grid.bind(shareOut, { regions: distances, shares: this.shares, owner });
  }

  /** Follows the regions. */
  locate(): void {
    for (const region of this.regions) region.distance();
    this.shareOut.run();
    for (const { distance } of this.shares) this.grid.fillGhosts(distance);
    this.tiles.update();
  }
}
