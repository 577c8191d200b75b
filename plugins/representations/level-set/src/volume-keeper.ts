/**
 * Keeps the volume of each piece of a level set: after each move, φ near each connected front is shifted by
 * (V − target)/area.
 *
 * A piece is a connected set of cells that the front cut before the move or cuts after it. So bodies that merge or split
 * within the step count as one, and need no record of their own. A body that vanished leaves its volume to the others.
 * Weakness: the volume returns evenly along the piece's front, and not where it was lost.
 */
import { isElongated, Pieces, prepareLayeredExtension, UNKNOWN } from "@isofront/distance/internal";
import { planeFraction } from "@isofront/geometry";
import { GridMotion, mirror, type GridField } from "@isofront/grid";
import { OpenSides } from "@isofront/grid/internal";
import { termsOf, type Motion, type SavedValues, type Step } from "@isofront/kernel";
import {
  helper,
  input,
  optional,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Bound,
  type BoxList,
  type Call,
  type Input,
} from "@isofront/stencil";

/** All in cells: the greatest shift of a step, the shift below which one Newton step is enough, and that which measures the area. */
const MOST_SHIFT = 0.5;
const SMALL_SHIFT = 1e-3;
const PROBE = 0.02;
const MOST_ITERATIONS = 6;
/** How many cells beyond those beside the front a shift reaches, so that it leaves no kink where the scheme looks. */
const LAYERS = 4;

/** The inside's share of a cell, were φ raised by `shift`. Taking φ's mean over the cell removes the leading error of the plane. */
const shareOf = helper(
  { planeFraction },
  ({ planeFraction }) =>
    (phi: Input, axes: readonly number[], shift: number): number => {
      const bend = axes.reduce((total, a) => total + phi.at(a, 1) - 2 * phi.here + phi.at(a, -1), 0);
      return planeFraction(
        phi.here + bend / 24 + shift,
        axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2),
      );
    },
);

const findShares = stencil(
  "keepVolume.shares",
  { shareOf, weight: scalar, phi: input, share: optional(output), volume: sum },
  ({ shareOf, axes, weight, phi, share, volume }) => {
    const own = shareOf(phi, axes, 0);
    if (share !== undefined) share.set(own);
    volume.add(weight * own);
  },
);

const carrying = {
  dt: scalar,
  h: [scalar],
  perVolume: scalar,
  weights: [input],
  velocity: [input],
  gain: scalar,
  divergences: [scalar],
} as const;

/**
 * Marks the cells that differ from a neighbour, before or after the move, and finds the volume that each should now hold.
 * The flow adds −u·∇F, differenced so that over a piece it sums to exactly what enters the volume within.
 */
const findTargets = stencil(
  "keepVolume.targets",
  {
    weight: scalar,
    before: input,
    after: input,
    flow: optional(carrying),
    marks: output,
    target: output,
    made: sum,
  },
  ({ axes, weight, before, after, flow, marks, target, made }) => {
    let variation = Math.abs(after.here - before.here);
    for (const share of [before, after])
      for (const a of axes)
        variation += Math.abs(share.at(a, 1) - share.here) + Math.abs(share.at(a, -1) - share.here);
    let rate = 0;
    if (flow !== undefined) {
      const share = (a: number, k: number): number => (before.at(a, k) + after.at(a, k)) / 2;
      const flux = (a: number, side: number): number =>
        (flow.weights[a].at(a, side) *
          flow.velocity[a].at(a, side) *
          (share(a, 2 * side - 1) - share(a, 0))) /
        2;
      rate = axes.reduce(
        (total, a) => total + (flux(a, 0) - flux(a, 1)) / flow.h[a],
        flow.gain * flow.perVolume,
      );
      variation += Math.abs(flow.gain);
      made.add(flow.dt * weight * share(0, 0) * flow.divergences.reduce((total, each) => total + each, 0));
    }
    marks.set(variation > 0 ? 1 : 0);
    target.set(weight * before.here + (flow === undefined ? 0 : flow.dt * rate));
  },
);

/** In the marked cells: the volume at a trial shift, how fast a further shift would lessen it, and whether a front passes. */
const tryShift = stencil(
  "keepVolume.try",
  {
    shareOf,
    probe: scalar,
    weight: scalar,
    phi: input,
    marks: scalar,
    shift: scalar,
    volume: output,
    area: output,
    cuts: output,
  },
  ({ shareOf, axes, probe, weight, phi, marks, shift, volume, area, cuts }) => {
    if (marks === 0) return;
    const [lower, own, upper] = [-probe, 0, probe].map((more) => shareOf(phi, axes, shift + more));
    volume.set(weight * own);
    area.set((weight * (lower - upper)) / (2 * probe));
    cuts.set(
      axes.reduce(
        (count, a) =>
          count + (phi.here < 0 !== phi.at(a, -1) < 0 || phi.here < 0 !== phi.at(a, 1) < 0 ? 1 : 0),
        0,
      ),
    );
  },
);

const clear = stencil("keepVolume.clear", { unknown: scalar, fields: [output] }, ({ unknown, fields }) =>
  fields.forEach((field) => field.set(unknown)),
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

/** What a keeper works on. */
export interface Kept {
  readonly phi: GridField;
  readonly band?: { readonly cells: BoxList; readonly cap: number };
  readonly motions: readonly Motion[];
}

export class VolumeKeeper {
  /** The volume that the region should have. It follows what crosses the boundaries and what sources make. */
  private target = 0;
  /** The sum of the sizes of all corrections. */
  corrected = 0;
  /** The greatest target so far. */
  greatestVolume = 0;
  /** The length that a cell counts for in φ. */
  private readonly cell: number;
  private readonly phi: GridField;
  private readonly pieces: Pieces;
  private readonly work: Record<"target" | "volume" | "area" | "cuts" | "shift" | "spare", GridField>;
  private readonly measure: Call<{ volume: number }>;
  private readonly remember: () => void;
  /** Marks the pieces and sets their targets. Returns the volume as it is, and what the step should have added to it. */
  private readonly survey: (step: Step) => { volume: number; added: number };
  private readonly trial: Call;
  private readonly shiftFront: (shifts: Float64Array) => void;

  constructor({ phi, band, motions }: Kept) {
    const grid = phi.mesh;
    this.phi = phi;
    this.cell = isElongated(grid) ? grid.coarsest : Math.min(...grid.spacing);
    const weight = grid.weights.cell;
    const before = grid.field("shareBefore", { ghosts: 1, boundary: () => mirror });
    const workspace = grid.workspace();
    const [after, marks, target, volume, area, cuts, shift, spare] = [
      "share",
      "marks",
      "target",
      "volume",
      "area",
      "cuts",
      "shift",
      "spare",
    ].map((name) => workspace.field(name, { ghosts: 1 }));
    this.work = { target, volume, area, cuts, shift, spare };
    this.pieces = new Pieces(marks);
    this.measure = grid.bind(findShares, { weight, phi, share: undefined });
    const [findBefore, findAfter] = [before, after].map((share) =>
      grid.bind(findShares, { weight, phi, share }),
    );
    this.remember = () => {
      findBefore.run();
      grid.fillGhosts(before);
    };
    const flow = prepareFlow(motions, { before, after, middle: volume, gain: spare });
    const mark = grid.bind(findTargets, { weight, before, after, flow: flow?.bound, marks, target });
    this.survey = (step) => {
      flow?.findVelocity(step);
      grid.claimWorkspace();
      const held = findAfter.run().volume;
      grid.fillGhosts(after);
      const inflow = flow?.findInflow(step) ?? 0;
      return { volume: held * grid.cellMeasure, added: inflow + mark.run().made * grid.cellMeasure };
    };
    this.trial = grid.bind(
      tryShift,
      { probe: PROBE * this.cell, weight, phi, marks, shift, volume, area, cuts },
      band?.cells,
    );
    const clearShifts = grid.bind(clear, { unknown: UNKNOWN, fields: [shift, spare] });
    const extend = prepareLayeredExtension({ values: shift, spare, phi, layers: LAYERS, boxes: band?.cells });
    const apply = grid.bind(
      applyShift,
      { cap: band?.cap ?? Infinity, unknown: UNKNOWN, shift, phi },
      band?.cells,
    );
    this.shiftFront = (shifts) => {
      clearShifts.run();
      for (const field of [shift, spare]) this.pieces.spread(shifts, field);
      extend();
      apply.run();
    };
  }

  /** The volume that is kept: the sum of the shares of the cells. */
  get volume(): number {
    return this.measure.run().volume * this.phi.mesh.cellMeasure;
  }

  start(): void {
    this.target = this.greatestVolume = this.volume;
    this.corrected = 0;
  }

  beforeMove(): void {
    this.remember();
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
    const targets = pieces.sum(work.target);
    // Without a change of sign the flow does not know of a piece, so it must not hold volume back.
    const isFree = pieces.sum(work.cuts).map((count) => Number(count > 0));
    for (let iteration = 1; ; iteration++) {
      let [rest, freeArea] = [lacking + total(unshifted), 0];
      shifts.forEach((_, n) => {
        if (!(areas[n] > 0)) isFree[n] = 0;
        rest -= isFree[n] ? Math.max(targets[n], 0) : volumes[n];
        freeArea += isFree[n] * areas[n];
      });
      let largest = 0;
      const reached = volumes.map((volume, n) => {
        if (!isFree[n]) return volume;
        const wanted = shifts[n] + (volume - Math.max(targets[n], 0)) / areas[n] - rest / freeArea;
        const change = Math.max(-MOST_SHIFT * cell, Math.min(wanted, MOST_SHIFT * cell)) - shifts[n];
        if (Math.abs(wanted) > MOST_SHIFT * cell && change === 0) isFree[n] = 0;
        largest = Math.max(largest, Math.abs(wanted - shifts[n]));
        shifts[n] += change;
        return volume - change * areas[n];
      });
      if (largest < SMALL_SHIFT * cell || iteration === MOST_ITERATIONS) {
        this.corrected +=
          total(reached.map((volume, n) => Math.abs(volume - unshifted[n]))) * this.phi.mesh.cellMeasure;
        return shifts;
      }
      [volumes, areas] = measure();
    }
  }
}

/** What a flow with open sides or sources adds to the targets. In any other flow no piece's volume changes. */
function prepareFlow(
  motions: readonly Motion[],
  { before, after, middle, gain }: Record<"before" | "after" | "middle" | "gain", GridField>,
):
  | { bound: Bound<typeof carrying>; findVelocity(step: Step): void; findInflow(step: Step): number }
  | undefined {
  const grid = before.mesh;
  const walls = motions.flatMap(({ walls = [] }) => walls);
  const divergences = motions.flatMap(({ divergences = [] }) => divergences.map((field) => grid.own(field)));
  const isClosed = grid.boundaries.every((name) => walls.includes(name));
  if ((isClosed && divergences.length === 0) || !termsOf(motions).has("velocity")) return undefined;
  const motion = new GridMotion(grid, motions, "faces");
  const velocity = motion.velocity!;
  const inflowShares = Object.fromEntries(
    motions.flatMap(({ inflowShares = {} }) => Object.entries(inflowShares)),
  );
  const sides = new OpenSides(grid, { walls, inflowShares }, { velocity, fraction: () => middle, gain });
  const clearGain = grid.assignment(gain, 0);
  const findMiddle = grid.combination(middle, [before, after]);
  const dt = new Variable();
  return {
    bound: {
      dt,
      h: grid.spacing,
      perVolume: 1 / grid.cellMeasure,
      weights: grid.weights.face,
      velocity,
      gain,
      divergences,
    },
    findVelocity: (step) => motion.update(step.time + step.dt / 2),
    findInflow(step) {
      dt.value = step.dt;
      findMiddle([0.5, 0.5]);
      clearGain(0);
      return step.dt * sides.measure(step.time + step.dt / 2).net;
    },
  };
}
