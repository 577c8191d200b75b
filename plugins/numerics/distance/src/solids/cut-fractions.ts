/**
 * Keeps the content Σ V·C of a field of fractions C among solids, at an ordinary step.
 *
 * Fluxes update a cut cell as if it were at least half open. What that miscounts is then put right, and whatever a cell
 * cannot hold goes to its neighbours. A cell whose centre lies in a solid is too small to show the front. It is merged with
 * those beside it (compare Berger and Giuliani, 2021): it tends to the front's continuation, and they make up the difference.
 * Weakness: the front moves to first order in those cells.
 */
import type { GridField, Solids } from "@isofront/grid";
import { prepareRedistribution } from "@isofront/grid/internal";
import type { SavedValues } from "@isofront/kernel";
import {
  helper,
  input,
  optional,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Call,
  type Input,
  type Seen,
} from "@isofront/stencil";
import { untilMoved } from "./near-cells.js";

/** A cell counts as at least this open while fluxes update it. */
const LEAST_OPEN = 0.5;
/** The share of its difference from the continuation that a small cell gives up in a step. With all of it, it would overshoot. */
const MERGED = 0.5;

const findWeight = stencil(
  "cutFractions.weight",
  { least: scalar, metric: scalar, open: scalar, weight: output },
  ({ least, metric, open, weight }) => weight.set(metric * Math.max(open, least)),
);

/** A split scheme gives the space that a solid frees or takes to the phase that fills most of the cell. */
const findContent = stencil(
  "cutFractions.content",
  {
    least: scalar,
    open: scalar,
    openBefore: optional(scalar),
    before: scalar,
    after: scalar,
    excess: scalar,
    content: output,
  },
  ({ least, open, openBefore, before, after, excess, content }) => {
    const swept = openBefore === undefined ? 0 : (openBefore - open) * (before - (before > 0.5 ? 1 : 0));
    content.set(open * before + Math.max(open, least) * (after - before) + excess + swept);
  },
);

const takeContent = stencil(
  "cutFractions.take",
  { open: scalar, content: scalar, fraction: output, excess: output },
  ({ open, content, fraction, excess }) => {
    const held = Math.max(0, Math.min(content, open));
    if (open > 0) fraction.set(held / open);
    excess.set(content - held);
  },
);

const cells = { metric: input, open: input, depth: input, openFaces: [input], inner: [input] } as const;

/** The sum of a term over the neighbours that share an open face with a cell, given that face's open share. */
function overLinks(
  { openFaces, inner }: Seen<typeof cells>,
  term: (axis: number, k: number, face: number) => number,
): number {
  let total = 0;
  openFaces.forEach((faces, a) => {
    for (const k of [-1, 1]) {
      const face = faces.at(a, Math.max(k, 0)) * inner[a].at(a, Math.max(k, 0));
      total += face > 0 ? term(a, k, face) : 0;
    }
  });
  return total;
}

/**
 * The most that a large cell takes from (sign 1) or gives to (−1) one small neighbour, over its own weight. Cells that hold
 * the front come first, so that merging leaves no wisps beside it.
 */
function roomFor(
  { open, depth, openFaces }: Seen<typeof cells>,
  fraction: number,
  sign: number,
  axis: number,
  k: number,
): number {
  const room = sign > 0 ? 1 - fraction : fraction;
  const keenness = Math.min(0.01 + 20 * fraction * (1 - fraction), 1);
  return depth.at(axis, k) > 0 ? (open.at(axis, k) * room * keenness) / openFaces.length : 0;
}

const roomAround = helper(
  { overLinks, roomFor },
  ({ overLinks, roomFor }) =>
    (own: Seen<typeof cells>, fraction: Input, sign: number): number =>
      overLinks(
        own,
        (a, k, face) => face * own.metric.at(a, k) * roomFor(own, fraction.at(a, k), sign, a, k),
      ),
);

/** Each small cell finds what share of its neighbours' room it uses, with the sign of what it gives. */
const offer = stencil(
  "cutFractions.offer",
  { roomAround, cells, merged: scalar, target: scalar, fraction: input, share: output, next: output },
  ({ roomAround, cells, merged, target, fraction, share, next }) => {
    share.set(0);
    next.set(cells.open.here > 0 ? fraction.here : target);
    if (cells.depth.here > 0 || !(cells.open.here > 0) || target === fraction.here) return;
    const volume = cells.metric.here * cells.open.here;
    const wanted = merged * volume * (fraction.here - target);
    const room = roomAround(cells, fraction, wanted);
    if (!(room > 0)) return;
    share.set(Math.max(-1, Math.min(wanted / room, 1)));
    next.set(fraction.here - (share.here * room) / volume);
  },
);

const merge = stencil(
  "cutFractions.merge",
  { overLinks, roomFor, cells, share: input, next: scalar, fraction: output },
  ({ overLinks, roomFor, cells, share, next, fraction }) => {
    const taken = overLinks(
      cells,
      (a, k, face) => share.at(a, k) * face * roomFor(cells, fraction.here, share.at(a, k), a, 0),
    );
    fraction.set(cells.depth.here > 0 ? next + taken / Math.max(cells.open.here, 1e-300) : next);
  },
);

const takeTarget = stencil(
  "cutFractions.start",
  { depth: scalar, target: scalar, fraction: output },
  ({ depth, target, fraction }) => {
    if (depth <= 0) fraction.set(target);
  },
);

const sumContent = stencil(
  "cutFractions.total",
  { metric: scalar, open: scalar, fraction: scalar, excess: scalar, total: sum, mixed: sum },
  ({ metric, open, fraction, excess, total, mixed }) => {
    total.add(metric * (open * fraction + excess));
    mixed.add(metric * open * Math.max(fraction * (1 - fraction), 0));
  },
);

const giveBack = stencil(
  "cutFractions.giveBack",
  { amount: scalar, fraction: output },
  ({ amount, fraction }) =>
    fraction.set(fraction.here + amount * Math.max(fraction.here * (1 - fraction.here), 0)),
);

/** A representation's side of it. */
export interface CutFractionsSetting {
  /** Whether its scheme is split, with the compression term of Weymouth and Yue. Otherwise it takes C∇·u out. */
  readonly isSplit: boolean;
  /** Prepares to set a field, in the cells near the solids, to the fractions of the front's continuation. It may claim the workspace. */
  prepareTarget(target: GridField): () => void;
}

export class CutFractions {
  /** What to divide fluxes by, in place of the metric's weight. */
  readonly weight: GridField;
  /** Content that found no room yet. It is state, and nearly always 0. A scheme may add what it cannot hold. */
  readonly excess: GridField;
  /** The sum of the sizes of what `keepTotal` gave back. */
  corrected = 0;
  private readonly updateWeight: () => void;
  private readonly remember: (time: number) => void;
  private readonly totals: Record<"now" | "before", Call<{ total: number; mixed: number }>>;
  private readonly amount = new Variable();
  private readonly calls: Record<"content" | "take" | "offer" | "merge" | "giveBack" | "start", Call>;
  private readonly redistribute: () => void;
  private readonly findTarget: () => void;
  private readonly work: Record<"content" | "share", GridField>;
  private readonly clear: Record<"content" | "share", (time: number) => void>;

  constructor(
    private readonly fraction: GridField,
    private readonly solids: Solids,
    setting: CutFractionsSetting,
  ) {
    const grid = fraction.mesh;
    const { openCells: open, near } = solids;
    const metric = grid.weights.cell;
    const [weight, excess, before] = ["cutWeight", "excess", "fractionBeforeCut"].map((name) =>
      grid.field(name, { ghosts: 1 }),
    );
    this.weight = weight;
    this.excess = excess;
    const weigh = grid.bind(findWeight, { least: LEAST_OPEN, metric, open, weight });
    this.updateWeight = untilMoved(solids, () => {
      weigh.run();
      grid.fillGhosts(weight);
    });
    this.remember = grid.assignment(before, fraction, near);
    const workspace = grid.workspace();
    const [content, share, next] = ["content", "share", "next"].map((name) =>
      workspace.field(name, { ghosts: 1 }),
    );
    this.work = { content, share };
    this.clear = { content: grid.assignment(content, fraction), share: grid.assignment(share, 0) };
    this.redistribute = prepareRedistribution(solids, { content, least: 0, most: 1, workspace });
    // Once the content is found, the fractions of before are done with.
    const target = before;
    this.findTarget = setting.prepareTarget(target);
    const linked = {
      metric,
      open,
      depth: solids.distance,
      openFaces: solids.openFaces.components,
      inner: grid.innerFaces,
    };
    const contentArgs = { least: LEAST_OPEN, open, before, after: fraction, excess, content };
    const openBefore = solids.before?.openCells;
    this.calls = {
      content: grid.bind(
        findContent,
        { ...contentArgs, openBefore: setting.isSplit ? openBefore : undefined },
        near,
      ),
      take: grid.bind(takeContent, { open, content, fraction, excess }, near),
      offer: grid.bind(offer, { cells: linked, merged: MERGED, target, fraction, share, next }, near),
      merge: grid.bind(merge, { cells: linked, share, next, fraction }, near),
      start: grid.bind(takeTarget, { depth: solids.distance, target, fraction }, near),
      giveBack: grid.bind(giveBack, { amount: this.amount, fraction }),
    };
    const [now, earlier] = [open, openBefore ?? open].map((each) =>
      grid.bind(sumContent, { metric, open: each, fraction, excess }),
    );
    this.totals = { now, before: earlier };
  }

  /** The inside's volume outside the solids. */
  get volume(): number {
    return this.totals.now.run().total * this.fraction.mesh.cellMeasure;
  }

  /** The same at the start of a move, when the solids have already moved. */
  get volumeBefore(): number {
    return this.totals.before.run().total * this.fraction.mesh.cellMeasure;
  }

  /** Call it before fluxes change the fractions. */
  begin(): void {
    this.updateWeight();
    this.remember(0);
  }

  /** Call it after that. It brings every cell within its bounds, and fills the ghosts. */
  settle(): void {
    const grid = this.fraction.mesh;
    grid.claimWorkspace();
    this.clear.content(0);
    this.calls.content.run();
    this.redistribute();
    this.calls.take.run();
    grid.fillGhosts(this.fraction);
  }

  /**
   * The space that a solid sweeps and the flux that it drives differ by the error of the step. This gives the front what the
   * inside gained or lost by that, evenly over the cells that it cuts.
   */
  keepTotal(volume: number): void {
    const grid = this.fraction.mesh;
    const { total, mixed } = this.totals.now.run();
    if (!(mixed > 0)) return;
    this.amount.value = Math.max(-1, Math.min((volume / grid.cellMeasure - total) / mixed, 1));
    this.calls.giveBack.run();
    this.corrected += Math.abs(this.amount.value) * mixed * grid.cellMeasure;
    grid.fillGhosts(this.fraction);
  }

  /** At the start: gives the cells whose centres lie in solids the front's continuation, whatever the shape says there. */
  start(): void {
    this.findTarget();
    this.calls.start.run();
    this.fraction.mesh.fillGhosts(this.fraction);
  }

  /** Merges the small cells, and continues the fractions into the closed ones. It fills the ghosts. */
  continueFront(): void {
    const grid = this.fraction.mesh;
    this.findTarget();
    grid.claimWorkspace();
    this.clear.share(0);
    this.calls.offer.run();
    grid.fillGhosts(this.work.share);
    this.calls.merge.run();
    grid.fillGhosts(this.fraction);
  }

  save(): SavedValues {
    return { correctedVolume: this.corrected };
  }

  restore({ correctedVolume = 0 }: SavedValues): void {
    this.corrected = correctedVolume as number;
  }

  /** The column of what `keepTotal` gave back, if any solid moves. */
  diagnostics(): { correctedVolume?: number } {
    return this.solids.before ? { correctedVolume: this.corrected } : {};
  }
}
