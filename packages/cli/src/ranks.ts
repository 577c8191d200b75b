import { InputError, type Communicator } from "@isofront/kernel";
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
  const { PMI_SIZE, OMPI_COMM_WORLD_SIZE, PMIX_RANK, SLURM_STEP_NUM_TASKS } = process.env;
  const size = PMI_SIZE ?? OMPI_COMM_WORLD_SIZE ?? SLURM_STEP_NUM_TASKS;
  return size === undefined ? PMIX_RANK !== undefined : Number(size) > 1;
}

/** Runs an action, as one of several ranks if the process was launched as one, and returns the exit status. */
export async function onEachRank(
  folder: string,
  action: (communicator?: Communicator) => Promise<void>,
  report: (error: unknown) => number,
): Promise<number> {
  if (!isLaunchedAsRank()) return action().then(() => 0);
  const entry = locateOwn("@isofront/mpi", folder);
  if (!entry)
    throw new InputError(
      "running on several ranks needs a package. Install it with: npm install @isofront/mpi",
    );
  const mpi = (await import(pathToFileURL(entry).href)) as Mpi;
  return mpi.withMpi(action, report);
}
