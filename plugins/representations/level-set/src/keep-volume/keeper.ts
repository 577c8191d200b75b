/**
 * Keeps the volume of each piece of a level set: after each move, φ near each connected front is shifted by
 * (V − target)/area.
 *
 * A piece is a connected set of cells that the front cut before the move or cuts after it. So bodies that merge or split
 * within the step count as one, and need no record of their own. A body that vanished leaves its volume to the others.
 * Weakness: the volume returns evenly along the piece's front, and not where it was lost.
 */
import type { Band } from "@isofront/distance";
import { isElongated, Pieces, prepareLayeredExtension, shareOf, UNKNOWN } from "@isofront/distance/internal";
import type { GridField, Solids } from "@isofront/grid";
import type { Motion, SavedValues, Step } from "@isofront/kernel";
import { Constant, input, output, scalar, stencil, type Call } from "@isofront/stencil";
import { findShares } from "./shares.js";
import { prepareSurvey, type Survey } from "./survey.js";

/** The greatest shift of a step, in cells. What a piece then still lacks goes to the others, or waits. */
const MOST_SHIFT = 0.1;
/** Below this change of a shift, in cells, Newton's method has converged. */
const SMALL_SHIFT = 1e-3;
const MOST_ITERATIONS = 6;
/** The shift to each side that measures the area, in cells. */
const PROBE = 0.02;
/** How many cells beyond those beside the front a shift reaches, so that it leaves no kink where the scheme looks. */
const LAYERS = 4;
/** While a region is only entering, it counts as having at least this many cells along each axis. */
const LEAST_CELLS = 8;

/** In the marked cells: the volume at a trial shift, how fast a further shift would lessen it, and whether a front passes. */
const tryShift = stencil(
  "keepVolume.try",
  {
    shareOf,
    probe: scalar,
    metric: scalar,
    open: scalar,
    phi: input,
    marks: scalar,
    shift: scalar,
    volume: output,
    area: output,
    cuts: output,
  },
  ({ shareOf, axes, probe, metric, open, phi, marks, shift, volume, area, cuts }) => {
    if (marks === 0) return;
    const weight = metric * open;
    const [lower, own, upper] = [-probe, 0, probe].map((more) => shareOf(phi, axes, shift + more));
    const around = axes.flatMap((a) => [phi.at(a, -1), phi.at(a, 1)]);
    volume.set(weight * own);
    area.set((weight * (lower - upper)) / (2 * probe));
    cuts.set(Math.min(phi.here, ...around) < 0 && Math.max(phi.here, ...around) >= 0 ? 1 : 0);
  },
);

const applyShift = stencil(
  "keepVolume.shift",
  { cap: scalar, unknown: scalar, shift: scalar, phi: output },
  ({ cap, unknown, shift, phi }) => {
    if (shift !== unknown && Math.abs(phi.here) < cap)
      phi.set(Math.max(-cap, Math.min(phi.here + shift, cap)));
  },
);

const total = (values: Float64Array): number => values.reduce((sum, each) => sum + each, 0);

export class VolumeKeeper {
  /** The sum of the sizes of all corrections. */
  corrected = 0;
  /** The volume that the region should have. It follows what crosses the boundaries and what sources make. */
  private target = 0;
  private greatestVolume = 0;
  /** The length that a cell counts for in φ. */
  private readonly cell: number;
  private readonly pieces: Pieces;
  private readonly work: Record<"target" | "volume" | "area" | "cuts" | "shift", GridField>;
  private readonly measure: Call<{ volume: number }>;
  private readonly survey: Survey;
  private readonly trial: Call;
  private readonly shiftFront: (shifts: Float64Array) => void;

  /** @param earlier - Holds φ as it was before each move. */
  constructor(
    private readonly phi: GridField,
    earlier: GridField,
    band: Band | undefined,
    motions: readonly Motion[],
    solids?: Solids,
  ) {
    const grid = phi.mesh;
    this.cell = isElongated(grid) ? grid.coarsest : Math.min(...grid.spacing);
    const weight = grid.weights.cell;
    const open = solids?.openCells ?? new Constant(1);
    const workspace = grid.workspace();
    const fields = (...names: string[]): GridField[] =>
      names.map((name) => workspace.field(name, { ghosts: 1 }));
    const [marks, target] = fields("marks", "target");
    this.survey = prepareSurvey([earlier, phi], motions, { marks, target }, workspace.branch(), solids);
    const [volume, area, cuts, shift, spare] = fields("volume", "area", "cuts", "shift", "spare");
    this.work = { target, volume, area, cuts, shift };
    this.pieces = new Pieces(marks);
    this.measure = grid.bind(findShares, { weight, open, phi, share: undefined });
    this.trial = grid.bind(tryShift, {
      probe: PROBE * this.cell,
      metric: weight,
      open,
      phi,
      marks,
      shift,
      volume,
      area,
      cuts,
    });
    const clearings = [shift, spare].map((field) => ({ field, clear: grid.assignment(field, UNKNOWN) }));
    const extend = prepareLayeredExtension({ values: shift, spare, phi, layers: LAYERS, boxes: band?.cells });
    const apply = grid.bind(
      applyShift,
      { cap: band?.cap ?? Infinity, unknown: UNKNOWN, shift, phi },
      band?.cells,
    );
    this.shiftFront = (shifts) => {
      for (const { field, clear } of clearings) {
        clear(0);
        this.pieces.spread(shifts, field);
      }
      extend();
      apply.run();
    };
  }

  /** The volume that is kept: the sum of the shares of the cells. */
  get volume(): number {
    return this.measure.run().volume * this.phi.mesh.cellMeasure;
  }

  /** What the corrections are judged against: the greatest volume that the region has had. */
  get typicalVolume(): number {
    const { cellMeasure, dimension, revolutions, spacing } = this.phi.mesh;
    const least = cellMeasure * LEAST_CELLS ** dimension * ((LEAST_CELLS * spacing[0]) / 2) ** revolutions;
    return Math.max(this.greatestVolume, least);
  }

  start(): void {
    this.target = this.greatestVolume = this.volume;
    this.corrected = 0;
  }

  /** Shifts φ, and leaves its ghosts to be filled. */
  afterMove(step: Step): void {
    const { volume, added } = this.survey(step);
    this.target = Math.max(this.target + added, 0);
    this.greatestVolume = Math.max(this.greatestVolume, this.target);
    this.pieces.find();
    this.shiftFront(this.findShifts((this.target - volume) / this.phi.mesh.cellMeasure));
  }

  save(): SavedValues {
    return {
      targetVolume: this.target,
      greatestVolume: this.greatestVolume,
      correctedVolume: this.corrected,
    };
  }

  /** A checkpoint that was made without a keeper has its volume kept from now on. */
  restore({ targetVolume, greatestVolume, correctedVolume }: SavedValues): void {
    if (targetVolume === undefined) return this.start();
    this.target = targetVolume as number;
    this.greatestVolume = greatestVolume as number;
    this.corrected = correctedVolume as number;
  }

  /**
   * Newton's method for the shift of each piece. Each gets its own target back, and by its area a part of what the whole
   * then still lacks. Volumes here are in cells.
   */
  private findShifts(lacking: number): Float64Array {
    const { pieces, work, cell } = this;
    const shifts = new Float64Array(pieces.count);
    const measure = (): Float64Array[] => {
      pieces.spread(shifts, work.shift);
      this.trial.run();
      return [work.volume, work.area].map((field) => pieces.sum(field));
    };
    let [volumes, areas] = measure();
    const unshifted = volumes;
    const targets = pieces.sum(work.target).map((target) => Math.max(target, 0));
    // Without a change of sign the flow does not know of a piece, so it must not hold volume back.
    const isFree = Array.from(pieces.sum(work.cuts), (count) => count > 0);
    for (let iteration = 1; ; iteration++) {
      let rest = lacking + total(unshifted);
      let freeArea = 0;
      for (let n = 0; n < shifts.length; n++) {
        isFree[n] &&= areas[n] > 0;
        rest -= isFree[n] ? targets[n] : volumes[n];
        freeArea += isFree[n] ? areas[n] : 0;
      }
      let largest = 0;
      let correction = 0;
      for (let n = 0; n < shifts.length; n++) {
        const wanted = isFree[n]
          ? shifts[n] + (volumes[n] - targets[n]) / areas[n] - rest / freeArea
          : shifts[n];
        const allowed = Math.max(-MOST_SHIFT * cell, Math.min(wanted, MOST_SHIFT * cell));
        isFree[n] &&= allowed === wanted;
        largest = Math.max(largest, Math.abs(wanted - shifts[n]));
        correction += Math.abs(volumes[n] - (allowed - shifts[n]) * areas[n] - unshifted[n]);
        shifts[n] = allowed;
      }
      if (largest < SMALL_SHIFT * cell || iteration === MOST_ITERATIONS) {
        this.corrected += correction * this.phi.mesh.cellMeasure;
        return shifts;
      }
      [volumes, areas] = measure();
    }
  }
}
