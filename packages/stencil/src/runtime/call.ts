import type { Communicator, Reduction } from "@isofront/kernel";
import { runAsWritten } from "../backends/javascript.js";
import { JobRecord, TILE_WORDS } from "../backends/job.js";
import type { Box, BoxList } from "../boxes.js";
import { Arguments } from "../compiler/arguments.js";
import { OPERATIONS } from "../compiler/graph.js";
import { StencilError } from "../compiler/interpreter.js";
import { programFor, REDUCTIONS, type Program, type ProgramStore } from "../compiler/trace.js";
import type { Signatures, Stencil, Variable } from "../stencil.js";
import type { Heap } from "./heap.js";
import type { LinkedKernel, ThreadPool } from "./platform.js";
import { checkAccess } from "./safety.js";

/** Fewer cells than this stay in one core's cache from call to call, and sharing would send them to and fro. */
const CACHED_CELLS = 60_000;

/** Whether other threads save more than they cost. The cost of a cell is counted in additions. */
function isWorthSharing(cells: number, cost: number): boolean {
  return cells * cost > (cells < CACHED_CELLS ? 8e6 : 250_000);
}

/** A stencil that is bound to its arguments and boxes. */
export interface Call<Results = object> {
  /** Runs it on every box. The object that it returns is reused by the next run. */
  run(): Results;
}

/** Rarely needed settings of a call. */
export interface CallOptions {
  /** Carries the sums, minima and maxima across ranks. */
  readonly communicator?: Communicator;
  /**
   * Axis 1 or 2, along which cells take their turns in rising order, so that a stencil may read what it wrote for
   * the cell before. With `transposed` and `reversed` blocks this gives sweeps along any line.
   */
  readonly sweepAxis?: 1 | 2;
}

/** What a call needs of its engine. */
export interface Host {
  readonly heap: Heap;
  readonly programs: ProgramStore | undefined;
  readonly pool: ThreadPool | undefined;
  /** `undefined` if stencils run as written. */
  kernel(program: Program): LinkedKernel | undefined;
}

export class BoundCall implements Call<Record<string, number>> {
  readonly program: Program;
  private readonly args: Arguments;
  private readonly job: number;
  private readonly variables: { readonly address: number; readonly variable: Variable }[] = [];
  private readonly kinds: Reduction[];
  private readonly totals: Float64Array;
  private readonly results: Record<string, number> = {};
  private kernel?: LinkedKernel;
  private tiledBoxes?: readonly Box[];
  private tileCount = 0;
  private tileCapacity = 0;

  constructor(
    private readonly host: Host,
    private readonly stencil: Stencil<Signatures>,
    bound: unknown,
    private readonly list: BoxList,
    private readonly options: CallOptions,
  ) {
    const args = (this.args = new Arguments(stencil.name, stencil.signature, bound));
    this.program = programFor(stencil, args, list.dimension, host.programs);
    this.kinds = args.reductions.map(({ kind }) => kind);
    this.totals = new Float64Array(this.kinds.length);
    this.job = this.writeRecord();
    this.writeTiles();
  }

  run(): Record<string, number> {
    const { host, totals, kinds } = this;
    if (this.tiledBoxes !== this.list.boxes) this.writeTiles();
    for (let n = 0; n < kinds.length; n++) totals[n] = REDUCTIONS[kinds[n]].identity;
    const kernel = (this.kernel ??= host.kernel(this.program));
    if (!kernel) runAsWritten(this.stencil, this.args, this.list, totals);
    else if (this.tileCount > 0) this.runCompiled(kernel);
    if (kinds.length > 0) {
      this.options.communicator?.reduce(totals, kinds);
      for (let n = 0; n < kinds.length; n++) this.results[this.args.reductions[n].name] = totals[n];
    }
    return this.results;
  }

  private runCompiled(kernel: LinkedKernel): void {
    const { job, tileCount, totals, kinds, variables } = this;
    const { heap, pool } = this.host;
    const { doubles } = heap;
    for (let n = 0; n < variables.length; n++) doubles[variables[n].address] = variables[n].variable.value;
    if (pool && tileCount > 1 && isWorthSharing(this.list.size, this.program.cost))
      pool.run(kernel, job, tileCount);
    else kernel.run(job, 0, tileCount);
    for (let n = 0; n < kinds.length; n++) {
      const join = OPERATIONS[REDUCTIONS[kinds[n]].operation];
      const first = heap.words[2 * job + JobRecord.results] + n;
      for (let tile = 0; tile < tileCount; tile++)
        totals[n] = join(totals[n], doubles[first + tile * kinds.length]);
    }
  }

  private writeRecord(): number {
    const { args } = this;
    const { heap } = this.host;
    const record = new JobRecord(this.program);
    const job = heap.reserve(record.doubles);
    args.blocks.forEach(({ values, origin }, slot) => {
      if (!heap.holds(values)) {
        throw new StencilError(
          `Stencil ${this.stencil.name}: ${args.blockNames[slot]} was not made by this engine`,
        );
      }
      heap.words[2 * job + record.origin(slot)] = values.byteOffset / 8 + origin;
    });
    args.layouts.forEach(({ strides }, layout) =>
      heap.words.set(strides, 2 * job + record.stride(layout, 0)),
    );
    args.uniforms.forEach((uniform, n) => {
      if (typeof uniform === "number") heap.doubles[job + record.uniform(n)] = uniform;
      else this.variables.push({ address: job + record.uniform(n), variable: uniform });
    });
    record.constants.forEach(({ datum }, n) => (heap.doubles[job + record.constant(n)] = datum));
    return job;
  }

  private writeTiles(): void {
    const { list, job } = this;
    const { heap } = this.host;
    if (list.size > 0) checkAccess(this.program, this.args, list.hull, this.options.sweepAxis);
    const tiles = list.tiles(this.options.sweepAxis);
    this.tileCount = tiles.length / TILE_WORDS;
    if (this.tileCount > this.tileCapacity) {
      this.tileCapacity = Math.max(this.tileCount, 2 * this.tileCapacity);
      const [bounds, results] = [TILE_WORDS / 2, this.kinds.length].map((each) =>
        heap.reserve(each * this.tileCapacity),
      );
      heap.words[2 * job + JobRecord.tiles] = bounds;
      heap.words[2 * job + JobRecord.results] = results;
    }
    heap.words.set(tiles, 2 * heap.words[2 * job + JobRecord.tiles]);
    this.tiledBoxes = list.boxes;
  }
}
