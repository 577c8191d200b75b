import { RunError, type Solver, type State, type Step, type StepLimit } from "@isofront/kernel";
import { triple, type Box } from "@isofront/stencil";
import { layPatches } from "./layout.js";
import { Link } from "./link.js";
import type { Options } from "./options.js";
import type { Cargo, PatchLevel, Shared } from "./patch-level.js";
import { prepareTagger, type Tagger } from "./tagging.js";

/** A level that needs this many times its usual number of steps has blown up. */
const MOST_EXCESS = 1000;

const flattened = (boxes: readonly Box[]): Float64Array =>
  Float64Array.from(boxes.flatMap(({ from, to }) => [...from, ...to]));

const boxesFrom = (numbers: Float64Array): Box[] =>
  Array.from({ length: numbers.length / 6 }, (_, n) => ({
    from: triple((a) => numbers[6 * n + a]),
    to: triple((a) => numbers[6 * n + 3 + a]),
  }));

/**
 * Steps the levels after Berger and Oliger (1984). A level takes a step; the next finer one catches up in shorter ones,
 * with its rim interpolated in time; and then it overwrites what it covers, and corrects the cells beside it.
 */
export class Hierarchy {
  readonly state: State;
  readonly listeners: (() => void)[] = [];
  private readonly links: readonly Link[];
  private readonly taggers: readonly Tagger[];
  /** For each level, its steps since the finer ones were laid. */
  private ages: Float64Array;

  constructor(
    private readonly levels: readonly PatchLevel[],
    private readonly solvers: readonly Solver[],
    private readonly options: Options,
    private readonly shared: Shared,
  ) {
    this.links = levels.slice(1).map((fine, n) => new Link(levels[n], fine, options.ratio));
    levels[0].cargo.forEach((_, n) => this.bind(levels.map(({ cargo }) => cargo[n])));
    this.taggers = levels.map((level, n) => prepareTagger(level, solvers[n], options.refine));
    this.ages = new Float64Array(levels.length);
    this.state = {
      save: () => ({
        ages: this.ages,
        ...Object.fromEntries(levels.map(({ patches }, n) => [`patches${n}`, flattened(patches.boxes)])),
      }),
      restore: (saved) => {
        this.ages = saved.ages as Float64Array;
        levels.forEach((level, n) => level.cover(boxesFrom(saved[`patches${n}`] as Float64Array)));
        for (const link of this.links) link.follow();
        for (const listener of this.listeners) listener();
      },
    };
  }

  /** Joins the same cargo on every level. */
  bind(cargo: readonly Cargo[]): void {
    this.links.forEach((link, n) => link.bind(cargo[n], cargo[n + 1]));
  }

  /** Until now every level covers the domain, so that no feature of the initial state is too small to be tagged. */
  start(time: number): void {
    // What does not change is evaluated when it is first asked for.
    for (const solver of this.solvers) solver.frontLimits(time);
    for (const link of this.links.toReversed()) link.synchronise();
    this.regrid(0, time);
  }

  /** Limits of all levels, as limits on the step of the coarsest. */
  limits(of: (solver: Solver) => readonly StepLimit[]): StepLimit[] {
    return this.levels.flatMap(({ patches }, n) => {
      const steps = this.options.ratio ** n;
      return (patches.size === 0 ? [] : of(this.solvers[n])).map(({ name, step, stable = Infinity }) => ({
        name,
        step: steps * step,
        stable: steps * stable,
      }));
    });
  }

  /** Takes a step of a level, and brings the finer ones to its end. */
  advance(step: Step, n = 0): void {
    const link = this.links.at(n);
    const isRefined = link && this.levels[n + 1].patches.size > 0;
    if (link && this.ages[n] >= this.options.regridEvery) {
      this.regrid(n, step.time);
      return this.advance(step, n);
    }
    this.ages[n]++;
    if (isRefined) link.remember();
    this.solvers[n].advance(step);
    if (!isRefined) return;
    this.levels[n].fillGhosts();
    this.catchUp(step, n + 1);
    link.synchronise();
  }

  /** It takes more than `ratio` steps if its limits have shrunk since the coarse step was chosen. */
  private catchUp({ time, dt }: Step, n: number): void {
    const [solver, { ratio }] = [this.solvers[n], this.options];
    for (let share = 0, left = ratio as number; left > 0; left--) {
      const now = time + share * dt;
      const limits = [...solver.frontLimits(now), ...solver.stepLimits(now)];
      const stable = Math.min(...limits.map(({ stable = Infinity }) => stable));
      left = Math.max(left, Math.ceil(((1 - share) * dt) / stable - 1e-6));
      if (!(left < MOST_EXCESS * ratio))
        throw new RunError({
          what: `the stable step of level ${n} has shrunk a thousandfold within one coarser step`,
          cure: "Lower time.maxStep, and look for a formula that grows without bound.",
        });
      this.links[n - 1].fillRim(share);
      this.advance({ time: now, dt: ((1 - share) * dt) / left }, n);
      share += (1 - share) / left;
    }
  }

  /** Lays the levels above one anew. */
  private regrid(n: number, time: number): void {
    const { levels, options, shared } = this;
    // The coarser level's own front must stay out of the rim too.
    const clearance = Math.max(options.refine.front, shared.clearance, 2 * options.ratio);
    const wishes = { ...options, taggers: this.taggers.slice(n), clearance };
    let hasChanged = false;
    layPatches(levels.slice(n), wishes, time).forEach((patches, m) => {
      const [link, level] = [this.links[n + m], levels[n + m + 1]];
      if (flattened(patches).join() === flattened(level.patches.boxes).join()) {
        if (hasChanged) link.follow();
        return;
      }
      hasChanged = true;
      link.regrid(patches);
      level.announce();
    });
    this.ages.fill(0, n);
    if (hasChanged) for (const listener of this.listeners) listener();
  }
}
