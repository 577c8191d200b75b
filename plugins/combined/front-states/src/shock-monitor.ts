import { gasState, riemannSolvers, type FlowState, type GasState } from "@isofront/gas-dynamics";
import { COUPLING, rgfm, type CompressibleProblem, type Coupled } from "@isofront/ghost-fluid";
import {
  component,
  InputError,
  part,
  token,
  type Motion,
  type State,
  type Step,
  type StepLimit,
} from "@isofront/kernel";
import { z } from "zod";
import { checkLines, Lines } from "./lines.js";
import { flowOf, PRESSURE, Setting } from "./setting.js";

/** A shock that is carried as a point. */
export interface TrackedShock {
  readonly place: number;
  readonly behind: FlowState;
}

/** Gives the shocks that are being tracked. */
export const TRACKED_SHOCKS = token<() => TrackedShock[]>("tracked shocks", {
  hint: "Give euler the coupling shock-monitor.",
});

/** A shock that runs up (1) or down (−1) through one medium. Its place is counted in indices of cells. */
interface Shock {
  readonly medium: number;
  readonly way: number;
  position: number;
  behind: ArrayLike<number>;
}

/** The numbers that a shock is saved as. */
const RECORD = 6;
/** A coupling looks at up to this many cells beside a front. */
const SEEN_CELLS = 3;
const solve = riemannSolvers.exact.contact!;

/**
 * Carries each strong shock that a front sends out as a point with its own two states, which moves at the speed of
 * Rankine and Hugoniot. The other coupling is shown the state behind it in place of the cells ahead, and no cell is
 * differenced across it. It is left to the scheme once it is weak, or nears a boundary, a front or another shock.
 * This stands in for the monitor that Wang, Wang and Zhao (2013) use but do not describe.
 */
class ShockMonitor implements Coupled {
  readonly motion: Motion | undefined;
  readonly state: State;
  readonly failsAtCurvedLiquids?: boolean;
  private readonly setting: Setting;
  private readonly lines: readonly Lines[];
  private readonly origin: number;
  /** How many cells ahead of a shock must be free. */
  private readonly room: number;
  private shocks: Shock[] = [];
  private swept: { medium: number; cell: number }[] = [];

  constructor(
    private readonly problem: CompressibleProblem,
    private readonly inner: Coupled,
    private readonly ratio: number,
  ) {
    this.setting = new Setting(problem);
    this.lines = problem.media.map((medium) => new Lines(problem, medium));
    this.origin = problem.media[0].distance.origin;
    this.room = 2 * problem.scheme.reach + SEEN_CELLS;
    this.motion = inner.motion;
    this.failsAtCurvedLiquids = inner.failsAtCurvedLiquids;
    this.state = {
      fields: inner.state?.fields,
      save: () => ({
        ...inner.state?.save?.(),
        shocks: Float64Array.from(
          this.shocks.flatMap(({ medium, way, position, behind }) => [
            medium,
            way,
            position,
            ...Array.from(behind),
          ]),
        ),
      }),
      restore: (saved) => {
        inner.state?.restore?.(saved);
        const records = saved.shocks as Float64Array;
        this.shocks = Array.from({ length: records.length / RECORD }, (_, n) => {
          const [medium, way, position, ...behind] = records.subarray(RECORD * n, RECORD * (n + 1));
          return { medium, way, position, behind };
        });
      },
    };
  }

  tracked(): TrackedShock[] {
    return this.shocks.map(({ position, behind }) => ({
      place: this.problem.grid.coordinate(0, position),
      behind: flowOf(behind),
    }));
  }

  start(time: number): void {
    this.inner.start?.(time);
  }

  predict(time: number): void {
    this.shocks = this.shocks.filter((shock) => this.isWorthTracking(shock));
    this.findNew();
    this.hidingCellsAhead(() => this.inner.predict(time));
  }

  stepLimits(courant: number): StepLimit[] {
    return this.inner.stepLimits?.(courant) ?? [];
  }

  beforeMove(step: Step): void {
    this.hidingCellsAhead(() => this.inner.beforeMove(step));
    for (const shock of this.shocks) {
      const { medium, way } = shock;
      const first = this.firstAhead(shock);
      const ahead = this.gasAt(medium, first);
      shock.behind =
        this.behindWave(this.gasAt(medium, first - way), ahead, way) ?? this.read(medium, first - way);
      const rise = Math.max(0, shock.behind[PRESSURE] - ahead.pressure);
      const modulus = ahead.gamma * (ahead.pressure + ahead.stiffness) + 0.5 * (ahead.gamma + 1) * rise;
      shock.position +=
        ((ahead.velocity + way * Math.sqrt(modulus / ahead.density)) * step.dt) / this.setting.h[0];
      for (let cell = first; way * (this.firstAhead(shock) - cell) > 0; cell += way)
        this.write(medium, cell, shock.behind);
    }
  }

  afterMove(step: Step): void {
    this.inner.afterMove?.(step);
  }

  beforeSweep(axis: number, step: Step): void {
    const { problem, setting } = this;
    const { reach } = problem.scheme;
    this.inner.beforeSweep?.(axis, step);
    for (const lines of this.lines) lines.begin(step.dt);
    this.swept = [];
    for (const shock of this.shocks) {
      const { medium, way } = shock;
      const [lines, first] = [this.lines[medium], this.firstAhead(shock)];
      const active = problem.media[medium].active.values;
      for (let k = -reach; k < reach; k++) {
        const cell = first + way * k;
        if (active[this.origin + cell] === 0) continue;
        active[this.origin + cell] = 0;
        this.swept.push({ medium, cell });
        for (let n = -reach; n <= reach; n++) {
          const isAcross = k + way * n >= 0 !== k >= 0;
          const state = isAcross && k < 0 ? shock.behind : this.read(medium, isAcross ? first : cell + n);
          lines.cells.set(state, setting.width * (n + reach));
        }
        lines.layAlongGrid(0, cell);
        lines.add(setting.h[0], setting.gravity[0]);
      }
    }
  }

  afterSweep(axis: number, step: Step): void {
    const { width, grid } = this.setting;
    this.lines.forEach((lines, medium) => {
      const cells = this.swept.filter((each) => each.medium === medium).map(({ cell }) => cell);
      const results = lines.finish((line) => [grid.coordinate(0, cells[line])]);
      cells.forEach((cell, line) => this.write(medium, cell, results.subarray(width * line)));
    });
    this.inner.afterSweep?.(axis, step);
  }

  private read(medium: number, cell: number): number[] {
    return this.setting.values[medium].map((values) => values[this.origin + cell]);
  }

  private write(medium: number, cell: number, state: ArrayLike<number>): void {
    this.setting.values[medium].forEach((values, n) => (values[this.origin + cell] = state[n]));
  }

  private gasAt(medium: number, cell: number): GasState {
    return gasState(flowOf(this.read(medium, cell)), this.setting.gases[medium]);
  }

  private depthOf(medium: number, cell: number): number {
    return -this.problem.media[medium].distance.values[this.origin + cell];
  }

  private firstAhead({ position, way }: Shock): number {
    return way > 0 ? Math.floor(position) + 1 : Math.ceil(position) - 1;
  }

  /** The state behind the wave that a Riemann problem sends into the state ahead. */
  private behindWave(back: GasState, ahead: GasState, way: number): number[] | undefined {
    const contact = way > 0 ? solve(back, ahead) : solve(ahead, back);
    const density = way > 0 ? contact.rightDensity : contact.leftDensity;
    return contact.found ? [density, contact.pressure, contact.velocity] : undefined;
  }

  private isWorthTracking(shock: Shock, ratio = Math.sqrt(this.ratio)): boolean {
    const { medium, way, position, behind } = shock;
    const first = this.firstAhead(shock);
    if (Math.min(first, this.problem.grid.cells[0] - 1 - first) < this.room) return false;
    for (let k = 0; k < this.room; k++) if (this.depthOf(medium, first + way * k) < 0) return false;
    const isCrowded = this.shocks.some(
      (other) =>
        other !== shock && other.medium === medium && Math.abs(other.position - position) < 2 * this.room,
    );
    const { pressure, stiffness } = this.gasAt(medium, first);
    return !isCrowded && behind[PRESSURE] + stiffness > ratio * (pressure + stiffness);
  }

  /** A shock starts at a front whose Riemann problem has one, if the cells that it is to enter have seen nothing of it. */
  private findNew(): void {
    const { media, band, grid } = this.problem;
    const ownerOf = (cell: number): number => media.findIndex((_, medium) => this.depthOf(medium, cell) > 0);
    for (const { from, to } of band.boxes) {
      for (let cell = Math.max(from[0], 1); cell < Math.min(to[0], grid.cells[0] - 2); cell++) {
        const owners = [ownerOf(cell), ownerOf(cell + 1)];
        if (owners[0] === owners[1] || ownerOf(cell - 1) !== owners[0] || ownerOf(cell + 2) !== owners[1])
          continue;
        const [near, far] = [this.depthOf(owners[0], cell), this.depthOf(owners[1], cell + 1)];
        const states = [this.gasAt(owners[0], cell), this.gasAt(owners[1], cell + 1)];
        owners.forEach((medium, n) => {
          const way = 2 * n - 1;
          const behind = this.behindWave(states[1 - n], states[n], way);
          const shock = behind && { medium, way, position: cell + near / (near + far), behind };
          if (shock && this.isWorthTracking(shock, this.ratio)) this.shocks.push(shock);
        });
      }
    }
  }

  private hidingCellsAhead(work: () => void): void {
    const hidden = this.shocks.flatMap((shock) =>
      Array.from({ length: SEEN_CELLS }, (_, k) => {
        const cell = this.firstAhead(shock) + shock.way * k;
        return { shock, cell, state: this.read(shock.medium, cell) };
      }),
    );
    for (const { shock, cell } of hidden) this.write(shock.medium, cell, shock.behind);
    try {
      work();
    } finally {
      for (const { shock, cell, state } of hidden) this.write(shock.medium, cell, state);
    }
  }
}

/** The `shock-monitor` coupling. */
export const shockMonitor = component({
  kind: COUPLING,
  type: "shock-monitor",
  description:
    "In 1D, adds to a ghost fluid method the tracking of the strong shocks that a front sends out.",
  options: z.strictObject({
    coupling: part(COUPLING, [rgfm]).prefault(rgfm()).describe("The ghost fluid method at the fronts."),
    pressureRatio: z
      .number()
      .gt(1)
      .default(2)
      .describe("The least ratio of p + stiffness across a shock for it to be tracked."),
  }),
  provides: { shocks: TRACKED_SHOCKS },
  create({ coupling, pressureRatio }) {
    let monitor: ShockMonitor | undefined;
    return {
      shocks: () => monitor?.tracked() ?? [],
      prepare(problem: CompressibleProblem) {
        checkLines(problem, "shock-monitor");
        if (problem.grid.dimension > 1) throw new InputError("shock-monitor is for 1D only", ["coupling"]);
        const inner = coupling.prepare(problem);
        if (!inner.motion?.velocity || inner.amendFluxes || inner.advance)
          throw new InputError("expected a ghost fluid method: mgfm, rgfm, sgfm or gfm", [
            "coupling",
            "coupling",
          ]);
        return (monitor = new ShockMonitor(problem, inner, pressureRatio));
      },
    };
  },
});
