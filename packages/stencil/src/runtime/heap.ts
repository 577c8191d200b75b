import { InputError } from "@isofront/kernel";
import { MOST_PAGES } from "../backends/wasm-encoding.js";
import { WIDEST_VECTOR } from "../block.js";

const PAGE_DOUBLES = 65536 / 8;
/** Kernels load whole vectors past the end of a row and drop the extra lanes, so both ends of the heap are spare. */
const MARGIN = 16 * WIDEST_VECTOR;

/** V8 reserves 10 GiB of addresses round a memory, unless it is told to check each access instead. */
function withAddressSpace<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      "the system refused the memory for the fields. If ulimit -v or a batch system limits virtual memory, raise that to 16 GB, " +
        "or set NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 or newer). Otherwise use fewer cells",
    );
  }
}

/** The refusal of fields that do not fit in a heap. */
export function tooLarge(bytes: number, qualifier = "about"): InputError {
  const size = Number((bytes / 2 ** 30).toPrecision(3));
  return new InputError(
    `the fields need ${qualifier} ${size} GiB, and one process holds 4 GiB. Use fewer cells, or MPI with at least ${Math.ceil(size / 3.5)} ranks`,
  );
}

/**
 * One shared wasm memory, which both back ends and all threads work on. Growing a shared memory leaves earlier views
 * valid, and its pages take no room until they are touched. Nothing is freed before the whole is dropped.
 */
export class Heap {
  readonly memory = withAddressSpace(
    () => new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true }),
  );
  /** Views of the whole heap. They are replaced when it grows. */
  doubles = new Float64Array(this.memory.buffer);
  words = new Int32Array(this.memory.buffer);
  private readonly buffers = new WeakSet<ArrayBufferLike>([this.doubles.buffer]);
  private used = MARGIN;

  get bytes(): number {
    return 8 * this.used;
  }

  /** Whether so many more doubles leave room for the small records and tables that follow. */
  hasRoomFor(count: number): boolean {
    return this.used + count < 0.995 * MOST_PAGES * PAGE_DOUBLES;
  }

  /** The address, in doubles, of `count` new zeros that start on a vector boundary. */
  reserve(count: number): number {
    const address = this.used;
    const end = address + Math.ceil(count / WIDEST_VECTOR) * WIDEST_VECTOR;
    const [needed, present] = [Math.ceil((end + MARGIN) / PAGE_DOUBLES), this.doubles.length / PAGE_DOUBLES];
    if (!(needed <= MOST_PAGES)) throw tooLarge(8 * end, "at least");
    if (needed > present) {
      withAddressSpace(() => this.memory.grow(Math.min(MOST_PAGES, Math.max(needed, 2 * present)) - present));
      this.doubles = new Float64Array(this.memory.buffer);
      this.words = new Int32Array(this.doubles.buffer);
      this.buffers.add(this.doubles.buffer);
    }
    this.used = end;
    return address;
  }

  holds(values: Float64Array): boolean {
    return this.buffers.has(values.buffer);
  }
}
