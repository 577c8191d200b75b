import type { Progress } from "@isofront/kernel";

/** Seconds between updates: on a terminal, where the line is redrawn, and in a log. */
const INTERVALS = { terminal: 0.1, log: 5 };

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Shows a run's progress on standard error. */
export class ProgressLine {
  private first?: { readonly at: number; readonly share: number };
  private shownAt = -Infinity;

  readonly update = ({ time, steps, dt, limit, share }: Progress): void => {
    const { stderr } = process;
    const now = performance.now() / 1000;
    this.first ??= { at: now, share };
    if (share < 1 && now - this.shownAt < INTERVALS[stderr.isTTY ? "terminal" : "log"]) return;
    this.shownAt = now;
    const left = ((now - this.first.at) * (1 - share)) / (share - this.first.share);
    const parts = [
      `${String(Math.floor(100 * share)).padStart(3)}%`,
      `t = ${time.toPrecision(4)}`,
      `step ${steps}`,
      `dt = ${dt.toPrecision(3)} (${limit})`,
    ];
    const line = [...parts, ...(Number.isFinite(left) ? [`${duration(left)} left`] : [])].join("  ");
    stderr.write(stderr.isTTY ? `\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };

  /** Prints a message on a line of its own. */
  interject(message: string): void {
    console.error(process.stderr.isTTY && this.first ? `\r\x1b[K${message}` : message);
  }

  end(): void {
    if (process.stderr.isTTY && this.first) process.stderr.write("\n");
  }
}
