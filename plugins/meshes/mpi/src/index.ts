import { InputError, type Communicator } from "@isofront/kernel";
import { loadBinding, type Binding } from "./binding.js";
import { MpiCommunicator } from "./communicator.js";

/** How long a rank that has failed waits for the others to fail with it. */
const PATIENCE_SECONDS = 5;

/** Tells the user of a failure, and returns the exit status for it. */
export type Reporter = (error: unknown) => number;

function printError(error: unknown): number {
  console.error(error);
  return 1;
}

function load(): Binding {
  try {
    return loadBinding();
  } catch (error) {
    const cure =
      "Install a C compiler and the library of your launcher (on Debian, libmpich-dev), or set MPICC";
    throw new InputError(`MPI is not available: ${(error as Error).message}. ${cure}`);
  }
}

/**
 * Joins the job that `mpiexec` or `srun` started, runs a function on this rank, and leaves. A process can do so once.
 * If it fails on all ranks, only the first reports that. If it fails on some, they report it and end the whole job.
 * @returns The exit status of this rank: 0 unless it has reported a failure.
 */
export async function withMpi(
  run: (communicator: Communicator) => void | Promise<void>,
  report: Reporter = printError,
): Promise<number> {
  const mpi = load();
  const communicator = new MpiCommunicator(mpi, mpi.join());
  const { rank, size } = communicator;
  let failure: { error: unknown } | undefined;
  try {
    const { PMI_SIZE, OMPI_COMM_WORLD_SIZE, SLURM_STEP_NUM_TASKS } = process.env;
    const launched = Number(PMI_SIZE ?? OMPI_COMM_WORLD_SIZE ?? SLURM_STEP_NUM_TASKS ?? size);
    if (launched !== size)
      throw new InputError(
        `the launcher started ${launched} ranks, but the MPI library sees ${size}. Set MPICC to the mpicc that belongs to the launcher`,
      );
    await run(communicator);
  } catch (error) {
    failure = { error };
  }
  // The lowest of the ranks that wait in vain is the first to give up.
  const firstFailed = failure
    ? mpi.meet(rank, PATIENCE_SECONDS * (1 + rank / size))
    : mpi.meet(size, Infinity);
  if (firstFailed < 0) {
    console.error(`Rank ${rank} of ${size} ends the job.`);
    mpi.endAll(report(failure!.error));
  }
  const status = firstFailed === rank ? report(failure!.error) : 0;
  mpi.leave();
  return status;
}
