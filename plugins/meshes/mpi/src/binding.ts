/** The few calls of MPI that are used, in C. Libraries differ in their binary interface, so it is built on the spot. */
import { nativeLibrary } from "@isofront/stencil";
import fs from "node:fs";
import path from "node:path";

const SOURCE = `
#include <mpi.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>
#define AT(address) ((double *)(uintptr_t)(address))

static MPI_Comm work, ending;

/* A library's own wait spins, which starves the others where ranks share a core. */
static void await(int count, MPI_Request *requests) {
  for (int done = 0, turn = 0; MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE), !done; turn += turn < 100)
    if (turn == 100) sched_yield();
}

int join(void) {
  int provided, size;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_dup(MPI_COMM_WORLD, &work);
  MPI_Comm_dup(MPI_COMM_WORLD, &ending);
  MPI_Comm_size(work, &size);
  return size;
}

int ownRank(void) {
  int rank;
  MPI_Comm_rank(work, &rank);
  return rank;
}

/* Each message is four numbers: address, count, rank and tag. The receives come first. */
int exchange(double table, int receives, int count) {
  MPI_Request requests[count + 1];
  for (int n = 0; n < count; n++) {
    const double *m = AT(table) + 4 * n;
    if (n < receives) MPI_Irecv(AT(m[0]), m[1], MPI_DOUBLE, m[2], m[3], work, requests + n);
    else MPI_Isend(AT(m[0]), m[1], MPI_DOUBLE, m[2], m[3], work, requests + n);
  }
  await(count, requests);
  return 0;
}

int gather(double own, int count, double all) {
  MPI_Request request;
  MPI_Iallgather(AT(own), count, MPI_DOUBLE, AT(all), count, MPI_DOUBLE, work, &request);
  await(1, &request);
  return 0;
}

int sumUp(double values, int count) {
  MPI_Request request;
  MPI_Iallreduce(MPI_IN_PLACE, AT(values), count, MPI_DOUBLE, MPI_SUM, work, &request);
  await(1, &request);
  return 0;
}

/* The least of the ranks' marks, or -1 if some have not come within the time. */
int meet(int mark, double seconds) {
  static int own, least;
  MPI_Request request;
  own = mark;
  MPI_Iallreduce(&own, &least, 1, MPI_INT, MPI_MIN, ending, &request);
  const double until = MPI_Wtime() + seconds;
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done; usleep(100))
    if (MPI_Wtime() > until) return -1;
  return least;
}

int leave(void) { return MPI_Finalize(); }
int endAll(int status) { return MPI_Abort(MPI_COMM_WORLD, status); }
`;

const PARAMETERS = {
  join: [],
  ownRank: [],
  exchange: ["double", "int", "int"],
  gather: ["double", "int", "double"],
  sumUp: ["double", "int"],
  meet: ["int", "double"],
  leave: [],
  endAll: ["int"],
} as const;

/** The functions above, and the address of an array to give them. */
export type Binding = Record<keyof typeof PARAMETERS, (...args: number[]) => number> & {
  addressOf(values: Float64Array): number;
};

/** Debian installs MPICH and Open MPI side by side, and the library must be that of the launcher. */
function compilerName(): string {
  const { MPICC, OMPI_COMM_WORLD_SIZE, PATH = "" } = process.env;
  const own = OMPI_COMM_WORLD_SIZE ? "mpicc.openmpi" : "mpicc.mpich";
  const first = PATH.split(path.delimiter).find((folder) => fs.existsSync(path.join(folder, "mpicc")));
  return MPICC || (first && fs.existsSync(path.join(first, own)) ? own : "mpicc");
}

/** Throws if it cannot be built or loaded. */
export function loadBinding(): Binding {
  // UCX, under many MPI libraries, patches the allocator as it starts. Beside Node's own threads that can crash.
  process.env.UCX_MEM_EVENTS ??= "no";
  process.env.UCX_MEM_MMAP_HOOK_MODE ??= "none";
  const library = nativeLibrary(SOURCE, compilerName());
  const functions = Object.entries(PARAMETERS).map(([name, types]) => [name, library.bind(name, types)]);
  return { ...Object.fromEntries(functions), addressOf: library.addressOf } as Binding;
}
