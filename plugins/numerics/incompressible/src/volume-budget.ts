import { shareOfFace } from "@isofront/distance/internal";
import type { GridField } from "@isofront/grid";
import { OpenSides } from "@isofront/grid/internal";
import type { Diagnostics, Physics, Region, SavedValues, Step, Warnings } from "@isofront/kernel";
import { Constant, scalar, stencil, sum, type Call } from "@isofront/stencil";
import type { StaggeredFlow } from "./observations.js";

/** A fluid's volume may drift by this share of all of that fluid that the domain has held. */
const ALLOWED_DRIFT = 0.02;

const sumUp = stencil(
  "flow.volumes",
  {
    metric: scalar,
    open: scalar,
    fraction: scalar,
    divergences: [scalar],
    inside: sum,
    outside: sum,
    made: sum,
  },
  ({ metric, open, fraction, divergences, inside, outside, made }) => {
    const weight = metric * open;
    inside.add(weight * fraction);
    outside.add(weight * (1 - fraction));
    made.add(weight * fraction * divergences.reduce((total, each) => total + each, 0));
  },
);

/** The volumes of one region, since the account was opened. */
interface Account {
  /** At that time. */
  initial: number;
  /** What entered through the boundaries, less what left. */
  inflow: number;
  /** What sources made. */
  made: number;
  /** All that the domain has held, of the region and of the rest. */
  heldInside: number;
  heldOutside: number;
}
const ENTRIES = ["initial", "inflow", "made", "heldInside", "heldOutside"] as const;

interface Watched {
  readonly region: Region;
  readonly sides: OpenSides;
  readonly volumes: Call<{ inside: number; outside: number; made: number }>;
  readonly account: Account;
}

/** What a budget needs beside its flow. */
export interface BudgetSetting {
  readonly regions: readonly Region[];
  readonly divergences: readonly GridField[];
  readonly warnings: Warnings;
  /** The volume flux of the one region in its last move, if that is known. It makes the inflow exact. */
  readonly flux?: GridField;
}

/** Counts what a flow's boundaries and sources add to each region, and warns if its volume strays from that. */
export class VolumeBudget {
  private readonly watched: readonly Watched[];
  private readonly exact?: OpenSides;
  /** What `exact` found for the last move. */
  private crossed?: ReturnType<OpenSides["measure"]>;
  private isExplained = true;

  constructor(
    private readonly flow: Pick<StaggeredFlow, "grid" | "fluids" | "boundaries" | "velocity" | "solids">,
    private readonly setting: BudgetSetting,
  ) {
    const { grid, fluids, boundaries, velocity } = flow;
    const fractions = fluids.fractions();
    const { walls } = boundaries.motion;
    this.exact = setting.flux && new OpenSides(grid, { walls }, { velocity: setting.flux.components });
    this.watched = setting.regions.map((region, n) => ({
      region,
      sides: setting.flux
        ? new OpenSides(grid, { walls }, { velocity: velocity.components })
        : new OpenSides(grid, boundaries.motion, {
            velocity: velocity.components,
            front: { fields: [grid.own(region.distance())], shareOfFace },
          }),
      volumes: fluids.bind(sumUp, {
        metric: grid.weights.cell,
        open: flow.solids?.openCells ?? new Constant(1),
        fraction: fractions[n],
        divergences: setting.divergences,
      }),
      account: { initial: 0, inflow: 0, made: 0, heldInside: 0, heldOutside: 0 },
    }));
  }

  /** The column `inflowVolume`: the net volume of the first region that has entered. */
  diagnostics(): Diagnostics {
    return this.watched.length > 0 ? { inflowVolume: this.watched[0].account.inflow } : {};
  }

  /** @param others - The other physics of the case. If one of them moves the front too, any volume may be right. */
  start(others: readonly Physics[]): void {
    this.isExplained = others.every(({ motion }) => !motion);
    for (const each of this.watched) this.open(each);
  }

  /** Without a `flux`, what crosses the boundaries is summed by the trapezoidal rule. Call this before the flow or the front has changed. */
  beforeStep({ time, dt }: Step): void {
    if (!this.exact) for (const each of this.watched) this.countCrossing(each, time, dt / 2);
  }

  /** With a `flux`, call this while that still holds the move. */
  afterMove(): void {
    this.crossed = this.exact?.measure(0);
  }

  /** Sources count as they are at the end of the step, the only time for which they are given. */
  afterStep({ time, dt }: Step): void {
    const size = this.flow.grid.cellMeasure;
    for (const each of this.watched) {
      const { inside, made } = each.volumes.run();
      each.account.made += dt * size * made;
      each.account.heldInside += dt * size * Math.max(made, 0);
      const entering = this.countCrossing(each, time + dt, this.exact ? dt : dt / 2);
      if (this.isExplained) this.judge(each, size * inside, entering);
    }
  }

  save(): SavedValues {
    return {
      volumes: Float64Array.from(this.watched.flatMap(({ account }) => ENTRIES.map((key) => account[key]))),
    };
  }

  /** A checkpoint that holds no accounts has them opened now. */
  restore({ volumes }: SavedValues): void {
    this.watched.forEach((each, n) => {
      if (!(volumes instanceof Float64Array)) return this.open(each);
      ENTRIES.forEach((key, place) => (each.account[key] = volumes[n * ENTRIES.length + place]));
    });
  }

  private open({ region, volumes, account }: Watched): void {
    const { inside, outside } = volumes.run();
    const size = this.flow.grid.cellMeasure;
    account.initial = region.measures().volume;
    account.heldInside = size * inside;
    account.heldOutside = size * outside;
    account.inflow = account.made = 0;
  }

  /** Returns the volume per time that enters, of all fluids. */
  private countCrossing({ sides, account }: Watched, time: number, span: number): number {
    if (sides.exist && !this.exact) this.flow.fluids.refreshDistances();
    const ofFlow = sides.measure(time);
    const entering = ofFlow.insideEntering + ofFlow.outsideEntering;
    const { net, insideEntering } = this.crossed ?? ofFlow;
    account.inflow += span * net;
    account.heldInside += span * insideEntering;
    account.heldOutside += span * Math.max(entering - insideEntering, 0);
    return entering;
  }

  /** @param estimate - The region's volume by its fractions, which is cheap, but blind to what is thinner than a cell. */
  private judge({ region, account }: Watched, estimate: number, entering: number): void {
    const { name } = region;
    const id = `volume drift of ${name}`;
    const expected = account.initial + account.inflow + account.made;
    const isOfInside = account.heldInside <= account.heldOutside || this.watched.length > 1;
    const held = isOfInside ? account.heldInside : account.heldOutside;
    // A front that crosses a boundary is known there only to a cell.
    const crossingRate = this.flow.boundaries.crossingRate();
    const slack = crossingRate > 0 ? entering / crossingRate : 0;
    const isFar = (volume: number): boolean =>
      held > 0 && Math.abs(volume - expected) > ALLOWED_DRIFT * held + slack;
    if (!isFar(estimate) || this.setting.warnings.raised.some((each) => each.id === id)) return;
    const { volume } = region.measures();
    if (!isFar(volume)) return;
    const fluid = isOfInside ? name : "outside";
    this.setting.warnings.raise({
      id,
      what: `the fluid "${fluid}" is incompressible, and has ${volume > expected === isOfInside ? "gained" : "lost"} over ${100 * ALLOWED_DRIFT}% of its volume`,
      cure: "Use more cells, or an interface that conserves volume, such as volume-of-fluid.",
    });
  }
}
