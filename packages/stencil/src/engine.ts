import { platform } from "#platform";
import { InputError, type Environment } from "@isofront/kernel";
import type { Artifact, Backend } from "./backends/job.js";
import { LARGE_PROGRAM, wasmBackend } from "./backends/wasm.js";
import { WIDEST_VECTOR, type Block, type Layout } from "./block.js";
import type { BoxList } from "./boxes.js";
import type { Program } from "./compiler/trace.js";
import { BoundCall, type Call, type CallOptions, type Host } from "./runtime/call.js";
import { Heap, tooLarge } from "./runtime/heap.js";
import type { LinkedKernel } from "./runtime/platform.js";
import type { Bound, Results, Signatures, Stencil } from "./stencil.js";

/** From this many bytes of fields on, `auto` expects a run to repay a first native compile of a few seconds. */
const WORTH_COMPILING = 2_000_000;
const MOST_THREADS = 256;
/** In doubles. Blocks up to this size may be tables, which are filled as they are made. */
const SMALL_BLOCK = 2 ** 17;

/** How an engine runs its stencils. */
export type EngineOptions = Pick<
  Environment,
  "backend" | "threads" | "timer" | "poisonWorkspaces" | "onNote"
>;

/** Holds blocks, and compiles and runs stencils on them. */
export class Engine {
  /** The threads that run stencils, the caller's included. */
  readonly threads: number;
  /** Whether the grids on it fill their workspaces with NaN before each use. */
  readonly poisonsWorkspaces: boolean;
  private host?: Host;
  private readonly wanted: NonNullable<EngineOptions["backend"]>;
  private readonly timer: EngineOptions["timer"];
  private readonly onNote: EngineOptions["onNote"];
  /** While a case is being set up, the bytes of the blocks that did not fit. */
  private unplaced?: number;
  private chosen?: Backend;
  private readonly kernels = new Map<Program, LinkedKernel | undefined>();

  constructor({
    backend = "auto",
    threads = 1,
    timer,
    poisonWorkspaces = false,
    onNote,
  }: EngineOptions = {}) {
    if (!["auto", "wasm", "native", "javascript"].includes(backend)) {
      throw new InputError(`there is no back end "${backend}". Accepted: auto, wasm, native, javascript`);
    }
    if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
      throw new InputError(
        `the thread count must be a whole number from 1 to ${MOST_THREADS}; got ${threads}`,
      );
    }
    this.poisonsWorkspaces = poisonWorkspaces;
    this.onNote = onNote;
    platform.garbage?.collect();
    const heap = new Heap();
    [this.wanted, this.timer] = [backend, timer];
    if (backend === "native") this.chosen = this.choose(heap);
    const pool = threads > 1 && backend !== "javascript" ? platform.threads(threads, heap.memory) : undefined;
    this.threads = pool ? threads : 1;
    this.host = { heap, pool, programs: platform.programs, kernel: (program) => this.kernel(program) };
  }

  /** What runs the stencils. `auto` is settled when this is first asked or a stencil first runs. */
  get backend(): "wasm" | "native" | "javascript" {
    return this.wanted === "javascript" ? this.wanted : (this.chosen ??= this.choose(this.live.heap)).name;
  }

  /** The memory that has been handed out. */
  get bytes(): number {
    return this.live.heap.bytes + (this.unplaced ?? 0);
  }

  /** The tiles that other threads than the caller's have run so far. */
  get sharedTiles(): number {
    return this.live.pool?.sharedTiles ?? 0;
  }

  /** Resolves when the worker threads are up. There is no need to wait: until then the caller does their share. */
  async ready(): Promise<void> {
    await this.live.pool?.ready();
  }

  /** Allocates `count` blocks of zeros, one after another in `values`. Index 0 starts on a vector boundary. */
  blocks(layout: Layout, count: number): { values: Float64Array; blocks: Block[] } {
    const { heap } = this.live;
    const { extent, strides } = layout;
    const placeOfCorner = (corner: readonly number[], less: number): number =>
      strides.reduce(
        (place, stride, axis) => (stride === 0 ? place : place + (corner[axis] - less) * stride),
        0,
      );
    const roundUp = (n: number): number => Math.ceil(n / WIDEST_VECTOR) * WIDEST_VECTOR;
    const origin = roundUp(-placeOfCorner(extent.from, 0));
    const length = roundUp(origin + placeOfCorner(extent.to, 1) + 1);
    const size = length * count;
    const isCounted =
      this.unplaced !== undefined && size > SMALL_BLOCK && (this.unplaced > 0 || !heap.hasRoomFor(size));
    if (isCounted) this.unplaced! += 8 * size;
    const address = isCounted ? 0 : heap.reserve(size);
    const values = heap.doubles.subarray(address, isCounted ? 0 : address + size);
    const part = (n: number): Block => ({
      values: values.subarray(n * length, (n + 1) * length),
      origin,
      layout,
    });
    return { values, blocks: Array.from({ length: count }, (_, n) => part(n)) };
  }

  /** Allocates a block of zeros. */
  block(layout: Layout): Block {
    return this.blocks(layout, 1).blocks[0];
  }

  /** Binds a stencil to its arguments. Bind at set-up: all that is bound before the first run is compiled at once. */
  bind<S extends Signatures>(
    stencil: Stencil<S>,
    args: Bound<S>,
    boxes: BoxList,
    options: CallOptions = {},
  ): Call<Results<S>> {
    if (this.unplaced) return { run: () => this.refuse() };
    const call = new BoundCall(this.live, stencil, args, boxes, options);
    if (!this.kernels.has(call.program)) this.kernels.set(call.program, undefined);
    const { timer } = this;
    return (timer ? { run: () => timer(stencil.name, () => call.run()) } : call) as Call<Results<S>>;
  }

  /**
   * Lets blocks that do not fit be counted and left empty, so that a refusal can say what a whole case needs.
   * @returns A function that ends this, and refuses the case if there were any.
   * @internal
   */
  planAhead(): () => void {
    this.unplaced = 0;
    return () => {
      if (this.unplaced) this.refuse();
      this.unplaced = undefined;
    };
  }

  /** Ends the threads and lets go of the memory. Values that the caller still holds stay readable. */
  async dispose(): Promise<void> {
    const pool = this.host?.pool;
    platform.garbage?.add(this.host?.heap.bytes ?? 0);
    this.host = this.chosen = undefined;
    this.kernels.clear();
    await pool?.dispose();
  }

  private refuse(): never {
    throw tooLarge(this.bytes);
  }

  private get live(): Host {
    if (!this.host) throw new Error("The engine was disposed of.");
    return this.host;
  }

  private choose({ memory, bytes }: Heap): Backend {
    if (this.wanted === "wasm" || (this.wanted === "auto" && bytes < WORTH_COMPILING))
      return wasmBackend(memory);
    const native = platform.native(memory);
    if (typeof native !== "string") return native;
    if (this.wanted === "auto") {
      this.onNote?.(`The slower wasm back end is used, because ${native}.`);
      return wasmBackend(memory);
    }
    throw new InputError(`the native back end is not available: ${native}. Use the wasm back end`);
  }

  private kernel(program: Program): LinkedKernel | undefined {
    if (this.unplaced) this.refuse();
    if (this.backend === "javascript") return undefined;
    if (!this.kernels.get(program)) {
      // A C compiler takes minutes over a program as large as a formula of a thousand terms gives.
      const isLarge = ({ nodes }: Program): boolean => nodes.length > LARGE_PROGRAM;
      const backend = isLarge(program) ? wasmBackend(this.live.heap.memory) : this.chosen!;
      const waiting = [...this.kernels].flatMap(([each, kernel]) =>
        kernel || isLarge(each) !== isLarge(program) ? [] : [each],
      );
      const compile = (): Artifact[] => backend.compile(waiting);
      (this.timer ? this.timer("compiling", compile) : compile()).forEach((artifact, n) => {
        this.kernels.set(waiting[n], { artifact, run: backend.link(artifact) });
      });
    }
    return this.kernels.get(program);
  }
}
