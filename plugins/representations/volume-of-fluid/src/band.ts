import type { GridField } from "@isofront/grid";
import { TileCover } from "@isofront/grid/internal";
import { input, output, scalar, stencil, type BoxList, type Call, type Source } from "@isofront/stencil";
import type { Inflow } from "./boundaries.js";
import { isMixed } from "./cells.js";

/** 0 in the cells that the next move may change at once, and 1 in the others. */
const markFront = stencil(
  "volumeOfFluid.markFront",
  { isMixed, fraction: input, inflows: [{ beside: scalar, brought: scalar }], calm: output },
  ({ isMixed, axes, fraction, inflows, calm }) => {
    const differs = (other: number): boolean => other > 0.5 !== fraction.here > 0.5;
    calm.set(isMixed(fraction.here) ? 0 : 1);
    for (const a of axes) if (differs(fraction.at(a, -1)) || differs(fraction.at(a, 1))) calm.set(0);
    for (const { beside, brought } of inflows)
      if (beside > 0 && (isMixed(brought) || differs(brought))) calm.set(0);
  },
);

/**
 * The cells around the front, and around the inflows that bring another phase than lies there. It is a function of the
 * fractions alone, so it has no state to hand over.
 */
export class FrontBand {
  readonly cells: BoxList;
  private readonly cover: TileCover;
  private readonly calm: GridField;
  private marks?: { everywhere: Call; inBand: Call };

  /** @param margin - In cells. A move needs 2. */
  constructor(
    private readonly fraction: GridField,
    margin: number,
  ) {
    this.calm = fraction.mesh.workspace().field("calm");
    this.cover = new TileCover({ measure: this.calm, below: 0.5, margin });
    this.cells = this.cover.cells;
  }

  /** The low faces along an axis of the band's cells, and its faces on the high side of the grid. */
  faces(axis: number): BoxList {
    return this.cover.boxesFor(this.fraction.mesh.axes.map((a) => a === axis));
  }

  /** Call it once, at set-up. */
  meet(given: readonly Inflow[]): void {
    const { fraction, calm } = this;
    const grid = fraction.mesh;
    const inflows = given.map(
      ({ side: { axis, high }, brought, variesInTime }): { beside: Source; brought: Source } => ({
        beside: grid.table(axis, (i) => +(i === (high ? grid.cells[axis] - 1 : 0))),
        // An inflow that changes may bring either phase.
        brought: variesInTime ? 0.5 : brought,
      }),
    );
    const args = { fraction, inflows, calm };
    this.marks = { everywhere: grid.bind(markFront, args), inBand: grid.bind(markFront, args, this.cells) };
  }

  /** Finds the band by a look at every cell. */
  find(): void {
    this.marks!.everywhere.run();
    this.cover.find();
  }

  /** Moves the band after a step, at the cost of the band. */
  follow(): void {
    this.marks!.inBand.run();
    this.cover.follow();
  }
}
