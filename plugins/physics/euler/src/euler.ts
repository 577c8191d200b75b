import { checkVector } from "@isofront/expression";
import type { GasScheme } from "@isofront/gas-dynamics";
import type { Coupled, Medium, UnsplitFluxes } from "@isofront/ghost-fluid";
import { GRID, LEVEL, type Grid, type GridField, type Level } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  didYouMean,
  InputError,
  INTERFACE,
  optional,
  PHYSICS,
  RunError,
  TIME,
  WARNINGS,
  type TimeSettings,
  type Warnings,
  type Diagnostics,
  type Motion,
  type Physics,
  type Region,
  type State,
  type Step,
  type StepLimit,
} from "@isofront/kernel";
import { prepareLines, prepareSweep } from "./advance.js";
import { Boundaries } from "./boundaries.js";
import { prepareLiquidWarning } from "./curved-liquid.js";
import { Faces } from "./faces.js";
import { MassWatch } from "./mass-watch.js";
import { Material, type NamedFluid } from "./material.js";
import { prepareDiagnostics, prepareFields } from "./observations.js";
import { options, type Options } from "./options.js";
import { POSITIVE_COURANT, positivity } from "./positivity.js";
import { byStages } from "./schemes/by-stages.js";
import { limitOf, prepareSignals, type Signals } from "./step-limits.js";
import { Territory } from "./territory.js";
import { prepareUnsplit } from "./unsplit.js";

/** The layers of ghosts that a front can pass in one step, counting cells that share a face. */
const PASSABLE_LAYERS = 2;

/** The steps between two looks for something to warn of. */
const WATCH_INTERVAL = 50;

/** The fluid of each region, and then that of the outside. */
function fluidsOf({ inside, outside, fluids }: Options, regions: readonly Region[]): NamedFluid[] {
  if (inside && regions.length === 0)
    throw new InputError("there is no interface to hold this fluid. Add one, or give outside alone", [
      "inside",
    ]);
  const further = regions.slice(1).map(({ name }) => name);
  const stray = Object.keys(fluids).find((name) => !further.includes(name));
  if (stray !== undefined)
    throw new InputError(`the interface has no region "${stray}".${didYouMean(stray, further)}`, [
      "fluids",
      stray,
    ]);
  const within = regions.map(({ name }, n) => {
    const [fluid, path] = n === 0 ? [inside, ["inside"]] : [fluids[name], ["fluids", name]];
    if (fluid) return { name, path, fluid };
    throw new InputError(
      "missing; expected { gamma, density, pressure }, since the interface has that region",
      path,
    );
  });
  return [...within, { name: "outside", path: ["outside"], fluid: outside }];
}

/** A part of a step, for each material. Sweeps have an axis. */
interface Operator {
  readonly axis?: number;
  readonly advance: readonly (((step: Step) => void) | undefined)[];
}

/**
 * ∂U/∂t + ∇·F(U) = S for mass, momentum and energy, in each material by itself; a coupling joins them at the fronts.
 * Cells hold ρ, u and p, and are updated in conservation form.
 *
 * A step is a sweep along each axis and then viscosity, in an order that turns round at each step (Strang, 1968),
 * unless the scheme has an integrator or the coupling advances the materials itself.
 * Weakness: one step of a split scheme does not treat the axes quite alike.
 */
class Euler implements Physics {
  readonly motion: Motion | undefined;
  readonly fields: Physics["fields"];
  readonly state: State;
  readonly diagnostics: () => Diagnostics;
  private readonly media: readonly Material[];
  private readonly territory?: Territory;
  private readonly coupled?: Coupled;
  private readonly faces: Faces;
  /** In the order of even steps, and in that of odd ones. */
  private readonly operators: readonly (readonly Operator[])[];
  private readonly measures: readonly (() => Signals)[];
  private readonly courant: number;
  private readonly isFinest: boolean;
  private readonly end: number;
  private readonly watch?: MassWatch;
  private readonly warnOfLiquid?: (steps: number) => void;
  /** How often `positivity` has changed a flux: on this level, and on all. */
  private readonly limited = { faces: 0 };
  private readonly limitedFaces?: () => number;
  /** Unset while what follows from the state between two steps is out of date. */
  private signals?: readonly Signals[];
  private time = 0;
  private steps = 0;

  constructor(
    given: Options,
    grid: Grid,
    regions: readonly Region[],
    { cfl, end }: TimeSettings,
    { level, warnings }: { level?: Level; warnings: Warnings },
  ) {
    checkVector(grid, given.gravity, ["gravity"]);
    const { surfaceTension, gravity = grid.axes.map(() => 0) } = given;
    const fluids = fluidsOf(given, regions);
    const cavitates = fluids.some(({ fluid }) => fluid.cavitationPressure !== undefined);
    const scheme = cavitates && grid.dimension > 1 ? byStages(given.scheme) : given.scheme;
    const boundaries = new Boundaries(grid, given.boundaries, gravity);
    const { walls, slipping: velocityBoundary } = boundaries;
    const layers = PASSABLE_LAYERS + scheme.reach;
    const territory = (this.territory =
      regions.length > 0 ? new Territory(grid, regions, layers, scheme.reach) : undefined);
    const changed = (): void => {
      this.signals = undefined;
      this.refresh();
    };
    const around = { boundaries, reach: scheme.reach, level };
    const media = (this.media = fluids.map(
      (fluid, n) =>
        new Material(fluid, grid, { ...around, share: territory?.shares[n], ...(n === 0 && { changed }) }),
    ));
    const faces = (this.faces = new Faces(grid, gravity, walls));
    if (given.positivity) {
      const counts = level?.gather(positivity, this.limited) ?? [this.limited];
      this.limitedFaces = () => counts.reduce((total, { faces }) => total + faces, 0);
      faces.amenders.push(positivity((count) => (this.limited.faces += count)));
    }
    let stores: (readonly GridField[])[] | undefined;
    const unsplitFluxes = (n: number): UnsplitFluxes => {
      stores ??= grid.axes.map((axis) => (axis === 0 ? faces.store : faces.newStore()));
      const ready = (): void => void (faces.fastest.value = this.refresh()[n].fastest);
      return prepareUnsplit(media[n], faces, { scheme, stores, ready });
    };
    const coupled = (this.coupled =
      territory &&
      given.coupling.prepare({
        ...{ grid, regions, scheme, gravity, surfaceTension, layers, walls, velocityBoundary },
        media: media.map((medium, n): Medium => ({ ...medium, ...territory.shares[n] })),
        band: territory.band.cells,
        radial: faces.radial,
        locate: () => territory.locate(),
        unsplitFluxes,
      }));
    if (level && coupled?.state)
      throw new InputError("this coupling cannot run on a refined mesh. Use front-flux", ["coupling"]);
    if (territory)
      faces.amenders.push((medium, sweep) =>
        coupled?.amendFluxes?.({
          ...sweep,
          medium: media.indexOf(medium),
          faces: territory.band.faces[sweep.axis],
        }),
      );
    if (territory) level?.surroundFronts(layers + scheme.reach);

    const operators = coupled?.advance ? [] : this.prepareOperators(scheme, grid);
    this.operators = [operators, operators.toReversed()];
    const isSplit = !scheme.integrator || !!coupled?.advance;
    this.measures = media.map((medium) =>
      prepareSignals(medium, faces, { isSplit, stopsAtVacuum: !given.positivity }),
    );
    this.isFinest = level?.isFinest ?? true;
    this.courant =
      cfl ?? Math.min(coupled?.courant ?? scheme.courant, given.positivity ? POSITIVE_COURANT : 1);
    this.motion = coupled?.motion && {
      ...coupled.motion,
      update: (time) => {
        this.refresh();
        coupled.motion?.update?.(time);
      },
    };
    const refresh = (): void => void this.refresh();
    this.diagnostics = prepareDiagnostics(media, regions, refresh, { level, coupled });
    const cure = coupled?.amounts
      ? "Its pieces have become smaller than a cell. Refine the mesh."
      : "Refine the mesh, or choose the coupling conservative.";
    const watch = (this.watch = territory && new MassWatch(media, walls, { warnings, cure }, level));
    if (territory && coupled?.failsAtCurvedLiquids && this.isFinest)
      this.warnOfLiquid = prepareLiquidWarning(media, faces, { band: territory.band.cells, warnings });
    this.end = end;
    this.fields = prepareFields(grid, media, velocityBoundary, refresh);
    this.state = {
      fields: [...media.flatMap(({ fields }) => fields), ...(coupled?.state?.fields ?? [])],
      save: () => ({
        ...coupled?.state?.save?.(),
        ...watch?.save(),
        ...(given.positivity && { limitedFaces: this.limited.faces }),
        time: this.time,
        steps: this.steps,
      }),
      restore: (saved) => {
        [this.time, this.steps, this.signals] = [saved.time as number, saved.steps as number, undefined];
        this.limited.faces = (saved.limitedFaces as number | undefined) ?? 0;
        watch?.restore(saved);
        coupled?.state?.restore?.(saved);
      },
    };
  }

  start(time: number): void {
    this.time = time;
    this.territory?.locate();
    for (const medium of this.media) medium.start(time);
    this.coupled?.start?.(time);
    this.signals = undefined;
    this.refresh();
  }

  stepLimits(): StepLimit[] {
    const { courant, steps } = this;
    const own = this.refresh().map((signals) => limitOf(signals, courant, steps));
    return [...own, ...(this.coupled?.stepLimits?.(courant) ?? [])];
  }

  beforeMove(step: Step): void {
    for (const { vacuum } of this.refresh()) if (vacuum) throw new RunError(vacuum);
    const { watch, steps } = this;
    const isDue = steps % WATCH_INTERVAL === 0;
    if (watch?.judges && (isDue || !watch.hasBegun || this.isLast(step))) watch.judge(this.diagnostics());
    if (isDue || this.isLast(step)) this.warnOfLiquid?.(steps);
    watch?.pass(step.dt);
    this.coupled?.beforeMove(step);
  }

  afterMove(step: Step): void {
    const { coupled, faces } = this;
    const signals = this.refresh();
    faces.dt.value = step.dt;
    coupled?.afterMove?.(step);
    coupled?.advance?.(step);
    for (const { axis, advance } of this.operators[this.steps % 2]) {
      if (axis !== undefined) coupled?.beforeSweep?.(axis, step);
      for (let n = 0; n < advance.length; n++) {
        faces.fastest.value = signals[n].fastest;
        advance[n]?.(step);
      }
      if (axis !== undefined) coupled?.afterSweep?.(axis, step);
    }
    coupled?.afterAdvance?.(step);
    [this.time, this.steps, this.signals] = [step.time + step.dt, this.steps + 1, undefined];
  }

  /** A coarser level waits until the finer ones have changed it. */
  afterStep(): void {
    if (this.isFinest) this.refresh();
  }

  appendedDiagnostics(): Diagnostics {
    return {
      ...(this.limitedFaces && { limitedFaces: this.limitedFaces() }),
      ...this.coupled?.diagnostics?.(),
    };
  }

  private isLast({ time, dt }: Step): boolean {
    return time + 1.5 * dt > this.end;
  }

  private prepareOperators(scheme: GasScheme, grid: Grid): Operator[] {
    const { media, faces } = this;
    const { integrator } = scheme;
    if (integrator)
      return [
        {
          advance: media.map((each) =>
            prepareLines(each, faces, { scheme, viscous: each.viscosity > 0 }, integrator),
          ),
        },
      ];
    const diffuse = (each: Material): Operator["advance"][0] =>
      each.viscosity > 0 ? prepareLines(each, faces, { viscous: true }, methods.sspRk2) : undefined;
    return [
      ...grid.axes.map((axis) => ({
        axis,
        advance: media.map((each) => prepareSweep(each, faces, scheme, axis)),
      })),
      { advance: media.map(diffuse) },
    ];
  }

  /** Finds the owners of the cells, the ghosts and the speeds of the waves, once between two steps. */
  private refresh(): readonly Signals[] {
    if (this.signals) return this.signals;
    const { media, coupled, time } = this;
    this.territory?.locate();
    if (coupled) for (const medium of media) medium.fillGhosts(time);
    coupled?.predict(time);
    for (const medium of media) medium.fillGhosts(time);
    return (this.signals = this.measures.map((measure) => measure()));
  }
}

/** The `euler` physics. */
export const euler = component({
  kind: PHYSICS,
  type: "euler",
  distributes: true,
  description: "Compressible flow of one or several materials, with shocks, gravity and optional viscosity.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    representation: optional(INTERFACE),
    level: optional(LEVEL),
    warnings: WARNINGS,
  },
  create: (given, { grid, time, representation, level, warnings }) =>
    new Euler(given, grid, representation?.regions ?? [], time, { level, warnings }),
});
