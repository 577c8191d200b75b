import { Grid, type GridField } from "@isofront/grid";
import type { SavedValues } from "@isofront/kernel";
import type { BoxList, Call } from "@isofront/stencil";

/** The volumes of ψ that came through the inflows and that left elsewhere. They are stepped along with ψ, so the sums agree. */
export class Budget {
  readonly totals: GridField;
  readonly rates: GridField;
  private readonly sides: readonly { isInflow: boolean; area: number; call: Call<{ total: number }> }[];

  /** @param bindFlux - Gives the sum of the weighted flux along an axis, over some faces. */
  constructor(
    grid: Grid,
    inflows: readonly string[],
    bindFlux: (axis: number, faces: BoxList) => Call<{ total: number }>,
  ) {
    const pair = new Grid({ min: [0], max: [1], cells: [2] }, grid.engine);
    [this.totals, this.rates] = ["budget", "budgetRate"].map((name) => pair.field(name));
    this.sides = grid.sides.map((side) => ({
      isInflow: inflows.includes(side.name),
      area: ((side.high ? 1 : -1) * grid.cellMeasure) / grid.spacing[side.axis],
      call: bindFlux(side.axis, grid.facesOn(side)),
    }));
  }

  findRates(): void {
    const rates = [0, 0];
    for (const { isInflow, area, call } of this.sides)
      rates[isInflow ? 0 : 1] += (isInflow ? -area : area) * call.run().total;
    this.rates.mesh.write(this.rates, rates);
  }

  read(): { inflowVolume: number; outflowVolume: number } {
    const [inflowVolume, outflowVolume] = this.totals.mesh.read(this.totals);
    return { inflowVolume, outflowVolume };
  }

  write({ inflowVolume, outflowVolume }: SavedValues): void {
    this.totals.mesh.write(this.totals, [inflowVolume as number, outflowVolume as number]);
  }
}
