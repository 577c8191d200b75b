import type { Grid, GridField, Workspace } from "@isofront/grid";
import { scaled, type Call } from "@isofront/stencil";
import { coarserGrid } from "./coarser-grid.js";
import {
  addTo,
  coarsenConductance,
  findResidual,
  invertDiagonal,
  restrict,
  smooth,
  smoothFromZero,
} from "./stencils.js";

/** A field for corrections: zero beyond every boundary, and repeated across periodic ones. */
export function correctionField(store: Pick<Workspace, "field">, name: string): GridField {
  return store.field(name, { ghosts: 1, boundary: () => undefined });
}

/**
 * The Jacobi weights whose two sweeps are the Chebyshev polynomial on the upper part of the spectrum. The modes that a
 * coarser grid cannot show start at 1/d; starting a third higher takes fewer iterations within conjugate gradients.
 */
function chebyshevWeights(dimension: number): number[] {
  const lowest = 4 / (3 * Math.max(2, dimension));
  return [1, -1].map((sign) => 2 / (2 + lowest + sign * Math.SQRT1_2 * (2 - lowest)));
}

/** The distance between the centres on either side of each face. A boundary face has half a cell and the gap. */
function faceDistances(widths: readonly number[], periodic: boolean, gap = 0): number[] {
  const beyond = (other: number): number => (periodic ? widths.at(other)! : 2 * gap);
  return [...widths, beyond(0)].map(
    (width, face) => (width + (face === 0 ? beyond(-1) : widths[face - 1])) / 2,
  );
}

/**
 * Coarse levels with this many cells visit the next twice, as in a W-cycle. Errors from jumps in the coefficient then
 * do not add up from level to level. On smaller ones the calls would cost more than they gain.
 */
const WORTH_A_SECOND_VISIT = 512;

/** The coefficients of one level. */
export interface Coefficients {
  readonly conductance: GridField;
  readonly diagonal?: GridField;
  /** Along each axis, how far beyond the ends the boundary values lie, in cells: 1/2 for unknowns at faces. */
  readonly gaps?: readonly number[];
  /** Makes the level's vectors. The grid does by default. */
  readonly store?: Pick<Workspace, "field">;
}

/**
 * One grid of a cell-centred cycle, and through `coarser` all below it. Transfers are piecewise constant and the
 * smoothing is the same polynomial on the way down and up, so the cycle is symmetric, as conjugate gradients need.
 * Only the axes with the smallest spacing are halved, until the cells are square. Any count can be halved: an odd
 * one leaves a narrower last cell.
 */
export class Level {
  readonly rightSide: GridField;
  readonly correction: GridField;
  private readonly inverse: GridField;
  private readonly scratch: GridField;
  private readonly coarser?: Level;
  private readonly setUp: Call[];
  private readonly down: Call[] = [];
  private readonly prolong?: Call;
  private readonly shareCoefficients?: () => void;
  private readonly shareResidual?: () => void;
  /** Whether any ghost is the image of a cell. The others stay zero. */
  private readonly hasImages: boolean;
  private readonly visits: number = 1;
  private readonly presmooth: Call;
  private readonly postsmooth: Call<{ dot: number }>[];

  /** @param widths - Of each cell along each axis, in cells of the finest grid. */
  constructor(
    private readonly grid: Grid,
    { conductance, diagonal, gaps, store = grid }: Coefficients,
    widths: readonly (readonly number[])[] = grid.cells.map((n) => Array<number>(n).fill(1)),
  ) {
    const [b, x, inverse, scratch] = ["rightSide", "correction", "inverse", "scratch"].map((name) =>
      correctionField(store, name),
    );
    [this.rightSide, this.correction, this.inverse, this.scratch] = [b, x, inverse, scratch];
    this.hasImages = !!grid.split || grid.periodic.includes(true);
    const matrix = { conductance: conductance.components, diagonal };
    const weights = chebyshevWeights(grid.dimension);
    this.setUp = [grid.bind(invertDiagonal, { matrix, inverse })];
    this.presmooth = grid.bind(smoothFromZero, { matrix, inverse, weights, b, x });
    const isFinest = widths.every((each) => each[0] === 1);
    // Only the last product of all is used, so ranks need not add up the others.
    const [cells, alone] = [grid.allCells, { communicator: undefined }];
    this.postsmooth = [
      grid.bind(smooth, { matrix, inverse, weight: weights[0], b, x, next: scratch }, cells, alone),
      grid.bind(
        smooth,
        { matrix, inverse, weight: weights[1], b, x: scratch, next: x },
        cells,
        isFinest ? {} : alone,
      ),
    ];

    const divisible = grid.axes.filter((axis) => grid.cells[axis] > 1);
    if (divisible.length === 0) return;
    const finest = Math.min(...divisible.map((axis) => grid.spacing[axis]));
    const halved = divisible.filter((axis) => grid.spacing[axis] < Math.SQRT2 * finest);
    const factors = grid.axes.map((axis) => (halved.includes(axis) ? 2 : 1));
    const coarseWidths = widths.map((fine, axis) =>
      factors[axis] === 1
        ? fine
        : fine.flatMap((width, i) => (i % 2 === 0 ? [width + (fine[i + 1] ?? 0)] : [])),
    );
    const { grid: coarse, boxesFor, prepareSharing } = coarserGrid(grid, factors);
    const children = { halved, fineCells: grid.cells };

    const coefficients = {
      conductance: coarse.field("conductance", { location: "faces", ghosts: 1 }),
      diagonal: diagonal && correctionField(coarse, "diagonal"),
      gaps,
    };
    for (const axis of grid.axes) {
      const [near, far] = [widths, coarseWidths].map((each) =>
        faceDistances(each[axis], grid.periodic[axis], gaps?.[axis]),
      );
      // A single periodic cell is its own neighbour, and exchanges nothing with itself.
      const loops = grid.periodic[axis] && coarse.cells[axis] === 1;
      const distanceRatio = coarse.table(axis, (face) =>
        loops || !(face in far) ? 0 : near[Math.min(factors[axis] * face, grid.cells[axis])] / far[face],
      );
      const faces = coefficients.conductance.components[axis];
      const args = {
        ...children,
        axis,
        distanceRatio,
        fine: scaled(conductance.components[axis], factors),
        coarse: faces,
      };
      this.setUp.push(coarse.bind(coarsenConductance, args, boxesFor(faces)));
    }
    if (diagonal)
      this.setUp.push(
        coarse.bind(
          restrict,
          {
            ...children,
            fine: scaled(diagonal, factors),
            coarse: coefficients.diagonal!,
          },
          boxesFor(coefficients.diagonal!),
        ),
      );
    this.shareCoefficients = prepareSharing(
      [...coefficients.conductance.components, coefficients.diagonal ?? []].flat(),
    );

    if (!isFinest && halved.length > 1 && grid.cellCount >= WORTH_A_SECOND_VISIT) this.visits = 2;
    this.coarser = new Level(coarse, coefficients, coarseWidths);
    this.down = [
      grid.bind(findResidual, { matrix, x, b, residual: scratch }),
      coarse.bind(
        restrict,
        { ...children, fine: scaled(scratch, factors), coarse: this.coarser.rightSide },
        boxesFor(this.coarser.rightSide),
      ),
    ];
    this.shareResidual = prepareSharing([this.coarser.rightSide]);
    this.prolong = grid.bind(addTo, {
      x,
      change: scaled(
        this.coarser.correction,
        factors.map((f) => 1 / f),
      ),
    });
  }

  /** Takes in the coefficients, and passes them down. */
  update(): void {
    for (const call of this.setUp) call.run();
    this.shareCoefficients?.();
    this.fillGhosts(this.inverse);
    this.coarser?.update();
  }

  /** Sets `correction` to an approximate solution for `rightSide`, and returns their dot product. */
  cycle(): number {
    const { correction } = this;
    this.fillGhosts(this.rightSide);
    this.presmooth.run();
    let dot = 0;
    for (let visit = 0; visit < this.visits; visit++) {
      if (this.coarser) {
        this.fillGhosts(correction);
        for (const call of this.down) call.run();
        this.shareResidual?.();
        this.coarser.cycle();
        this.prolong?.run();
      }
      this.fillGhosts(correction);
      this.postsmooth[0].run();
      this.fillGhosts(this.scratch);
      dot = this.postsmooth[1].run().dot;
    }
    return dot;
  }

  private fillGhosts(field: GridField): void {
    if (this.hasImages) this.grid.fillGhosts(field);
  }
}
