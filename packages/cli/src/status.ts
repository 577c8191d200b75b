import type { Simulation } from "@isofront/kernel";

/** The exit statuses of the command. */
export const STATUS = { done: 0, failed: 1, badInput: 2, interrupted: 130 };

/** That of a command that has done its work. With `--strict`, a warning is a failure. */
export function statusAfter({ warnings }: Simulation, strict = false): number {
  return strict && warnings.length > 0 ? STATUS.failed : STATUS.done;
}
