/** Setting up flows, and reading their histories. */
import type { Case, Environment, Simulation } from "@isofront/kernel";
import { withSimulation } from "./simulate.js";

type Entries = Record<string, unknown>;

export const WATER = { density: 1000, viscosity: 1e-3 };
export const AIR = { density: 1.2, viscosity: 1.8e-5 };

/** The schemes that the papers on wide density ratios use, in place of our defaults. */
export const AS_PUBLISHED = { momentum: "consistent", cancelNetTension: false };

/** A flow on a grid, which starts at the origin unless it says otherwise. */
export interface FlowSetUp {
  readonly mesh: { readonly cells: readonly number[] } & Entries;
  /** The options of the interface, which is a level set unless they name a type. */
  readonly front?: Entries;
  readonly flow: Entries;
  readonly time: Case["time"];
  readonly solids?: Entries;
  /** The physics beside the flow. */
  readonly others?: Case["physics"];
  readonly services?: Case["services"];
  readonly environment?: Environment;
}

/** Slip on the named boundaries, or on all those of the named axes. */
export function slip(...names: string[]): Record<string, string> {
  const sides = names.flatMap((name) => (name.length === 1 ? [`${name}min`, `${name}max`] : name));
  return Object.fromEntries(sides.map((side) => [side, "slip"]));
}

export function flowCase({ mesh, front, flow, time, solids, others = [], services = [] }: FlowSetUp): Case {
  return {
    mesh: { type: "grid", min: mesh.cells.map(() => 0), max: mesh.cells.map(() => 1), ...mesh },
    interface: front && { type: "level-set", ...front },
    solids,
    physics: [{ type: "navier-stokes", ...flow }, ...others],
    services,
    time,
  };
}

/** Columns of figures against time. */
export class History {
  private readonly rows: Record<string, number | undefined>[] = [];

  add(row: Record<string, number | undefined>): void {
    this.rows.push(row);
  }

  /** A column within a span of time. An undefined figure is NaN, and fails any check. */
  column(name: string, from = -Infinity, to = Infinity): number[] {
    return this.rows.flatMap((row) => (row.time! >= from && row.time! <= to ? [row[name] ?? NaN] : []));
  }

  last(name: string): number {
    return this.rows.at(-1)![name] ?? NaN;
  }

  /** By linear interpolation. */
  at(name: string, time: number): number {
    const next = Math.max(
      1,
      this.rows.findIndex((row, n) => row.time! >= time || n === this.rows.length - 1),
    );
    const [before, after] = [this.rows[next - 1], this.rows[next]];
    const share = (time - before.time!) / (after.time! - before.time!);
    return (1 - share) * (before[name] ?? NaN) + share * (after[name] ?? NaN);
  }

  most(name: string, from?: number, to?: number): number {
    return this.column(name, from, to).reduce((most, value) => Math.max(most, value));
  }

  least(name: string, from?: number, to?: number): number {
    return this.column(name, from, to).reduce((least, value) => Math.min(least, value));
  }

  /** The greatest departure from the first value, in percent of it. */
  drift(name: string, to?: number): number {
    const first = this.rows[0][name]!;
    return (
      (100 * Math.max(this.most(name, undefined, to) - first, first - this.least(name, undefined, to))) /
      first
    );
  }

  /** The slope of the least-squares line through a function of a column. */
  slope(name: string, from?: number, to?: number, through = (value: number): number => value): number {
    const [times, values] = [this.column("time", from, to), this.column(name, from, to).map(through)];
    const centre = times.reduce((sum, time) => sum + time) / times.length;
    const moment = (of: readonly number[]): number =>
      of.reduce((sum, value, n) => sum + value * (times[n] - centre), 0);
    return moment(values) / moment(times);
  }

  /** The times at which a column changes its sign. */
  crossings(name: string): number[] {
    const [times, values] = [this.column("time"), this.column(name)];
    return values.flatMap((value, n) =>
      value * values[n - 1] < 0
        ? [times[n] - ((times[n] - times[n - 1]) * value) / (value - values[n - 1])]
        : [],
    );
  }
}

/** Further columns, from the simulation and its diagnostics. */
export type Observer = (simulation: Simulation, row: Record<string, number>) => Record<string, number>;

/** Runs a flow, with a row at the start, at the end, and after every `stride` steps. */
export function historyOf(setUp: FlowSetUp, observe?: Observer, stride = 1): Promise<History> {
  return withSimulation(
    flowCase(setUp),
    async (simulation) => {
      const history = new History();
      const record = (): void => {
        if (simulation.steps % stride !== 0 && !simulation.finished) return;
        const row = simulation.diagnostics();
        history.add({
          ...row,
          steps: simulation.steps,
          ...observe?.(simulation, row as Record<string, number>),
        });
      };
      record();
      await simulation.run({ onProgress: record });
      return history;
    },
    setUp.environment,
  );
}

export const circularity: Observer = (_, { volume, surface }) => ({
  circularity: (2 * Math.sqrt(Math.PI * volume)) / surface,
});

/** The values of a field, one per cell. */
export function cellsOf(simulation: Simulation, name: string): Float64Array {
  return simulation.mesh.readAtCells(simulation.field(name));
}

/** The least of a function of one variable that has one minimum in an interval, by golden sections. */
export function minimise(cost: (x: number) => number, low: number, high: number): number {
  const share = (Math.sqrt(5) - 1) / 2;
  for (let turn = 0; turn < 40; turn++) {
    const [left, right] = [high - share * (high - low), low + share * (high - low)];
    if (cost(left) < cost(right)) high = right;
    else low = left;
  }
  return (low + high) / 2;
}

/** Fits A exp(−rate · t) cos(2πt/period + c) to a column, by least squares. The guess needs to be within a fifth. */
export function fitOscillation(
  history: History,
  name: string,
  guess: number,
): { period: number; rate: number } {
  const [times, values] = [history.column("time"), history.column(name)];
  const misfit = (period: number, rate: number): number => {
    let [cc, cs, ss, cv, sv] = [0, 0, 0, 0, 0];
    times.forEach((time, n) => {
      const [decay, angle] = [Math.exp(-rate * time), (2 * Math.PI * time) / period];
      const [c, s] = [decay * Math.cos(angle), decay * Math.sin(angle)];
      [cc, cs, ss, cv, sv] = [cc + c * c, cs + c * s, ss + s * s, cv + c * values[n], sv + s * values[n]];
    });
    return -(ss * cv ** 2 - 2 * cs * cv * sv + cc * sv ** 2) / (cc * ss - cs ** 2);
  };
  let [period, rate] = [guess, 0];
  for (let turn = 0; turn < 4; turn++) {
    period = minimise((trial) => misfit(trial, rate), 0.8 * guess, 1.25 * guess);
    rate = minimise((trial) => misfit(period, trial), -1 / guess, 3 / guess);
  }
  return { period, rate };
}
