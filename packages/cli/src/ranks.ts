import { InputError, type Communicator } from "@isofront/kernel";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { locateOwn } from "./plugin-loading.js";

/** What the command uses of `@isofront/mpi`, on which it does not depend. */
interface Mpi {
  withMpi(
    run: (communicator: Communicator) => Promise<void>,
    report: (error: unknown) => number,
  ): Promise<number>;
}

/** Whether `mpiexec` or `srun` may have started other processes beside this one. */
function isLaunchedAsRank(): boolean {
  const { PMI_SIZE, OMPI_COMM_WORLD_SIZE, PMIX_RANK, PMI_PORT, SLURM_STEP_NUM_TASKS } = process.env;
  const size = PMI_SIZE ?? OMPI_COMM_WORLD_SIZE ?? SLURM_STEP_NUM_TASKS;
  return size === undefined ? (PMIX_RANK ?? PMI_PORT) !== undefined : Number(size) > 1;
}

/** MPICH and Slurm hand each rank an open socket, which a program in between may close. */
function checkLauncherSocket(): void {
  const { PMI_FD } = process.env;
  try {
    if (PMI_FD === undefined || fs.fstatSync(Number(PMI_FD)).isSocket()) return;
  } catch {
    // It is closed.
  }
  throw new InputError(
    "the connection to the launcher was lost on the way, as happens through npx. Start the command itself: mpiexec -n N node_modules/.bin/isofront run CASE",
  );
}

/** Refuses to go on unless all ranks have the same checksum of something. */
export function checkSameOnAllRanks(communicator: Communicator | undefined, sum: number, what: string): void {
  const range = Float64Array.of(sum, sum);
  communicator?.reduce(range, ["minimum", "maximum"]);
  if (range[0] === range[1]) return;
  throw new InputError(
    `the ranks were given different ${what}, and together they run one case. To run several, give each --no-mpi and its own --out`,
  );
}

/** Runs an action, as one of several ranks if the process was launched as one or is told so, and returns the exit status. */
export async function onEachRank(
  folder: string,
  action: (communicator?: Communicator) => Promise<void>,
  report: (error: unknown) => number,
  isRank = isLaunchedAsRank(),
): Promise<number> {
  if (!isRank) return action().then(() => 0);
  checkLauncherSocket();
  const entry = locateOwn("@isofront/mpi", folder);
  if (!entry)
    throw new InputError(
      "running on several ranks needs a package. Install it with: npm install @isofront/mpi",
    );
  const mpi = (await import(pathToFileURL(entry).href)) as Mpi;
  return mpi.withMpi(action, report);
}
