import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { Engine } from "@isofront/stencil";

/** One line of a benchmark's table. */
export interface Row {
  readonly name: string;
  /** What we measured, with its unit. */
  readonly ours: string;
  /** What it is compared with. A figure that was not measured in the same sitting says "quoted". */
  readonly peer?: string;
  /** How many times better we are. */
  readonly ratio?: number;
  readonly target?: number;
}

/** A benchmark. Each file in `benchmarks/` exports one by default, and is named after it. */
export interface Benchmark {
  readonly title: string;
  /** What is run and how it is timed, in Markdown. */
  readonly method: string;
  run(): Promise<Row[]> | Row[];
}

/** The back ends that this machine has. */
export function backends(): ("native" | "wasm")[] {
  try {
    return [new Engine({ backend: "native" }).backend as "native", "wasm"];
  } catch {
    return ["wasm"];
  }
}

/** The least wall time of several runs, in seconds. Other work on the machine can only add to it. */
export function bestOf(runs: number, action: () => void): number {
  const time = (): number => {
    const started = performance.now();
    action();
    return (performance.now() - started) / 1000;
  };
  return Math.min(...Array.from({ length: runs }, time));
}

/** Runs a program, and returns what it printed. Throws if it fails. */
export function execute(command: string, args: readonly string[], options: SpawnSyncOptions = {}): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { ...options, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return stdout;
}

/** A number to three significant digits, with its unit. */
export function figure(value: number, unit: string): string {
  return `${Number(value.toPrecision(3))} ${unit}`.trim();
}
