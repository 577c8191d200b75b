import type { Case, Diagnostics, Environment } from "@isofront/kernel";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { execute } from "./measurement.js";

const SCRIPT = fileURLToPath(new URL("one-run.js", import.meta.url));

/** Extra certificates would be parsed at every start of Node, and nothing here needs them. */
export const PLAIN_ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** What a process of its own is to do. */
export interface Run extends Pick<Environment, "backend" | "threads"> {
  readonly description: Case;
  readonly ranks?: number;
  /** It stops after this many. */
  readonly steps?: number;
  /** A column of the diagnostics, which are then found at every step. */
  readonly follows?: string;
}

/** What it found. Times are by the wall clock, and bytes are per cell. */
export interface Outcome {
  /** From `createSimulation` to the last diagnostics. */
  readonly seconds: number;
  readonly stepSeconds: readonly number[];
  /** The time and the column that was followed, after each step. */
  readonly history: readonly (readonly number[])[];
  readonly first: Diagnostics;
  readonly last: Diagnostics;
  readonly fieldBytes: number;
  /** The peak resident size of the process. */
  readonly processBytes: number;
}

/** MPICH's launcher, if it is installed. */
export function launcher(): string | undefined {
  return ["mpiexec.mpich", "mpiexec.hydra"].find((name) => spawnSync(name, ["--version"]).status === 0);
}

export function launch(run: Run): Outcome {
  const [command, ...args] = [
    ...(run.ranks ? [launcher()!, "-n", `${run.ranks}`] : []),
    ...[process.execPath, SCRIPT, JSON.stringify(run)],
  ];
  return JSON.parse(execute(command, args, { env: PLAIN_ENVIRONMENT })) as Outcome;
}

/** The quickest of several launches. Other work on the machine can only add time, as can a first compile. */
export function quickest(launches: number, run: Run): Outcome {
  return Array.from({ length: launches }, () => launch(run)).reduce((best, each) =>
    each.seconds < best.seconds ? each : best,
  );
}

/** The first steps compile, start threads and touch memory. */
const WARM_UP = 3;

/**
 * For each of some runs, the mean seconds of a step once it is under way. They are launched in turn, several times,
 * and each step counts at its quickest.
 */
export function secondsPerStep(
  launches: number,
  runs: readonly Run[],
): { seconds: number; outcome: Outcome }[] {
  const rounds = Array.from({ length: launches }, () => runs.map(launch));
  return rounds[0].map((outcome, n) => {
    const least = outcome.stepSeconds.map((_, step) =>
      Math.min(...rounds.map((round) => round[n].stepSeconds[step])),
    );
    return {
      seconds: least.slice(WARM_UP).reduce((sum, each) => sum + each) / (least.length - WARM_UP),
      outcome,
    };
  });
}
