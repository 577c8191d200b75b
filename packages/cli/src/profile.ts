import type { Communicator, Environment, Timer } from "@isofront/kernel";
import { table } from "./table.js";

/** Parts below this share of the whole are summed up as the rest. */
const LEAST_SHARE = 0.01;

interface Entry {
  milliseconds: number;
  calls: number;
}

/** Adds up the time of each component, and within it that of each stencil. */
export class Profile {
  private readonly groups = new Map<string, { whole: Entry; parts: Map<string, Entry> }>();
  private readonly started = performance.now();
  /** The parts of the outermost action that is running, and the time that the actions within the present one took. */
  private parts?: Map<string, Entry>;
  private within = 0;

  private readonly time: Timer = (name, action) => {
    const [outer, before] = [this.parts, this.within];
    const fresh = (): Entry => ({ milliseconds: 0, calls: 0 });
    if (outer ? !outer.has(name) : !this.groups.has(name)) {
      if (outer) outer.set(name, fresh());
      else this.groups.set(name, { whole: fresh(), parts: new Map() });
    }
    const entry = outer?.get(name) ?? this.groups.get(name)!.whole;
    this.parts ??= this.groups.get(name)!.parts;
    this.within = 0;
    const started = performance.now();
    try {
      return action();
    } finally {
      const spent = performance.now() - started;
      entry.milliseconds += outer ? spent - this.within : spent;
      entry.calls++;
      [this.parts, this.within] = [outer, before + spent];
    }
  };

  /** The entries of an environment that make a simulation report here. */
  watching(communicator?: Communicator): Pick<Environment, "timer" | "communicator"> {
    const { time } = this;
    return {
      timer: time,
      communicator: communicator && {
        rank: communicator.rank,
        size: communicator.size,
        reduce: (...args) => time("reductions across ranks", () => communicator.reduce(...args)),
        exchange: (...args) => time("exchanges between ranks", () => communicator.exchange(...args)),
      },
    };
  }

  /** The times so far, the largest first. */
  toString(): string {
    const total = performance.now() - this.started;
    const row = (name: string, milliseconds: number, calls?: number): string[] => [
      name,
      `${(milliseconds / 1000).toFixed(3)} s`,
      `${((100 * milliseconds) / total).toFixed(1)}%`,
      calls === undefined ? "" : `${calls} calls`,
    ];
    const largest = <T>(items: Map<string, T>, timeOf: (item: T) => number): [string, T][] =>
      [...items]
        .filter(([, item]) => timeOf(item) >= LEAST_SHARE * total)
        .sort((a, b) => timeOf(b[1]) - timeOf(a[1]));
    const groups = largest(this.groups, ({ whole }) => whole.milliseconds);
    const rows = groups.flatMap(([name, { whole, parts }]) => {
      const shown = largest(parts, ({ milliseconds }) => milliseconds);
      const rest = shown.reduce((left, [, { milliseconds }]) => left - milliseconds, whole.milliseconds);
      return [
        row(name, whole.milliseconds),
        ...shown.map(([part, { milliseconds, calls }]) => row(`  ${part}`, milliseconds, calls)),
        ...(shown.length > 0 ? [row("  the rest", rest)] : []),
      ];
    });
    const rest = groups.reduce((left, [, { whole }]) => left - whole.milliseconds, total);
    return `Where the time went:\n${table([...rows, row("loading, set-up and the rest", rest)])}`;
  }
}
