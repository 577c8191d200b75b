import { InputError } from "@isofront/kernel";
import type { Triple } from "../boxes.js";
import type { Node } from "../compiler/graph.js";
import type { Instruction } from "../compiler/schedule.js";
import { REDUCTIONS, type Program, type Store } from "../compiler/trace.js";
import { JobRecord, TILE_WORDS, type Backend } from "./job.js";
import { shareRegisters } from "./registers.js";
import {
  doWhile,
  encodeModule,
  f64x2,
  get,
  I32,
  i32,
  select,
  set,
  V128,
  v128,
  when,
  type Code,
} from "./wasm-encoding.js";
import { linkWasm } from "./wasm-link.js";

/** With more nodes than this, values take turns in their locals, of which a function may have 50,000. */
export const LARGE_PROGRAM = 20_000;

const [JOB, TILE, LAST_TILE] = [0, 1, 2];
const { constant } = i32;
const toBytes = (doubles: Code): Code => i32.shiftLeft(doubles, constant(3));
const plus = (value: Code, n: number): Code => (n === 0 ? value : i32.add(value, constant(n)));

/** floor(index · scale), for a power of two. */
function rescaled(index: Code, scale: number): Code {
  if (scale === 1) return index;
  return (scale > 1 ? i32.shiftLeft : i32.shiftRight)(index, constant(Math.abs(Math.log2(scale))));
}

/** Writes one program as a function on vectors of two doubles. An odd row ends with a turn that keeps one lane. */
class WasmWriter {
  private readonly record: JobRecord;
  private readonly localTypes: number[] = [];
  private readonly locals = new Map<Instruction | string, number>();
  /** Code for the start of the call and of each row, gathered while the loop is written. */
  private readonly perCall: Code[] = [];
  private readonly perRow: Code[] = [];
  /** A row's address is that of its leftmost access, since an instruction's own offset cannot be negative. */
  private readonly leftmost: number;

  constructor(private readonly program: Program) {
    this.record = new JobRecord(program);
    const accesses = [...program.nodes, ...program.stores];
    this.leftmost = accesses.reduce((least, { offset }) => Math.min(least, offset?.[0] ?? 0), 0);
    if (program.nodes.length > LARGE_PROGRAM)
      for (const [node, register] of shareRegisters(program))
        this.locals.set(node, this.local(`register ${register}`, V128));
  }

  write(): Uint8Array<ArrayBuffer> {
    const { program } = this;
    const [i, j, k] = [0, 1, 2].map((axis) => this.local(`index ${axis}`));
    const tile = this.local("tile address");
    const bound = (word: number): Code => i32.load(4 * word, get(tile));
    const [lastX, column] = [this.local("last x"), this.local("column")];
    const totals = program.reductions.map(({ kind }, n) => ({
      ...REDUCTIONS[kind],
      n,
      local: this.local(`total ${n}`, V128),
    }));

    const finish = (whole: boolean): Code => [
      program.stores.map((store) => this.store(store, whole)),
      totals.map(({ local, operation, identity, n }) => {
        const value = this.value(program.reductions[n].value);
        const kept = whole ? value : v128.blend(value, v128.doubles(identity), v128.bits(2n ** 64n - 1n, 0n));
        return set(local, f64x2[operation](get(local), kept));
      }),
    ];
    const cells = [
      set(column, toBytes(get(i))),
      program.escaping.map((node) => set(this.local(node, V128), v128.bits(0n))),
      this.steps(program.perCell),
      when(i32.less(get(i), get(lastX)), finish(true), finish(false)),
    ];
    const rowValues = this.steps(program.perRow);
    const callValues = this.steps(program.perCall);
    const loop = (counter: number, axis: number, step: number, body: Code): Code => [
      set(counter, bound(axis)),
      doWhile(
        [body, set(counter, plus(get(counter), step))],
        i32.less(get(counter), axis === 0 ? plus(get(lastX), 1) : bound(3 + axis)),
      ),
    ];
    const results = i32.add(
      toBytes(this.word(JobRecord.results)),
      i32.mul(get(TILE), constant(8 * totals.length)),
    );
    const oneTile = [
      set(tile, i32.add(toBytes(this.word(JobRecord.tiles)), i32.mul(get(TILE), constant(4 * TILE_WORDS)))),
      set(lastX, plus(bound(3), -1)),
      totals.map(({ local, identity }) => set(local, v128.doubles(identity))),
      loop(k, 2, 1, loop(j, 1, 1, [this.perRow, rowValues, loop(i, 0, 2, cells)])),
      totals.map(({ local, operation, n }) => [
        v128.storeLane(1, 8 * n, results, get(local)),
        v128.storeLane(0, 8 * n, results, f64x2[operation](get(local), v128.loadBoth(8 * n, results))),
      ]),
      set(TILE, plus(get(TILE), 1)),
    ];
    const body = [
      set(JOB, toBytes(get(JOB))),
      this.perCall,
      callValues,
      doWhile(oneTile, i32.less(get(TILE), get(LAST_TILE))),
    ];
    return encodeModule(program.name, this.localTypes, body);
  }

  private local(key: Instruction | string, type = I32): number {
    if (!this.locals.has(key)) this.locals.set(key, LAST_TILE + this.localTypes.push(type));
    return this.locals.get(key)!;
  }

  /** An integer that is computed once, in `place`. */
  private hoisted(key: string, place: Code[], compute: () => Code): Code {
    if (!this.locals.has(key)) {
      const value = compute();
      place.push(set(this.local(key), value));
    }
    return get(this.local(key));
  }

  private word(word: number): Code {
    return this.hoisted(`word ${word}`, this.perCall, () => i32.load(4 * word, get(JOB)));
  }

  private value(node: Node): Code {
    return get(this.local(node, V128));
  }

  private index(axis: number): Code {
    return get(this.local(`index ${axis}`));
  }

  /** The byte address of a slot's row at x = `leftmost`. */
  private row(slot: number, offset: Triple): Code {
    const layout = this.program.slots[slot];
    const stride = (axis: number): Code => this.word(this.record.stride(layout, axis));
    const along = (axis: number): Code =>
      i32.mul(
        plus(rescaled(this.index(axis), this.program.layouts[layout].scale[axis]), offset[axis]),
        stride(axis),
      );
    const rowKey = `${offset[1]} ${offset[2]}`;
    const shared = this.hoisted(`layout ${layout} ${rowKey}`, this.perRow, () =>
      i32.add(i32.add(along(1), along(2)), i32.mul(constant(this.leftmost), stride(0))),
    );
    return this.hoisted(`row ${slot} ${rowKey}`, this.perRow, () =>
      toBytes(i32.add(this.word(this.record.origin(slot)), shared)),
    );
  }

  /** The address of both lanes of a contiguous row, or else the address of each. */
  private address(slot: number, offset: Triple): { bytes: number; lanes: Code[] } {
    const layout = this.program.slots[slot];
    const { laneStride, scale } = this.program.layouts[layout];
    const row = this.row(slot, offset);
    const shift = offset[0] - this.leftmost;
    if (laneStride === 0) return { bytes: 0, lanes: [row] };
    if (laneStride === 1 && scale[0] === 1)
      return { bytes: 8 * shift, lanes: [i32.add(row, get(this.local("column")))] };
    const second = select(
      i32.less(this.index(0), get(this.local("last x"))),
      plus(this.index(0), 1),
      this.index(0),
    );
    const lanes = [this.index(0), second].map((i) => rescaled(i, scale[0]));
    if (laneStride === 1) return { bytes: 8 * shift, lanes: lanes.map((i) => i32.add(row, toBytes(i))) };
    const stride = this.word(this.record.stride(layout, 0));
    return { bytes: 0, lanes: lanes.map((i) => i32.add(row, toBytes(i32.mul(plus(i, shift), stride)))) };
  }

  private load({ datum: slot, offset }: Node): Code {
    const { bytes, lanes } = this.address(slot, offset!);
    if (lanes.length === 2) return v128.loadLane(1, bytes, lanes[1], v128.loadBoth(bytes, lanes[0]));
    const sameAlongRow = this.program.layouts[this.program.slots[slot]].laneStride === 0;
    return (sameAlongRow ? v128.loadBoth : v128.load)(bytes, lanes[0]);
  }

  private store({ slot, offset, value }: Store, whole: boolean): Code {
    const { bytes, lanes } = this.address(slot, offset);
    if (whole && lanes.length === 1) return v128.store(bytes, lanes[0], this.value(value));
    return lanes
      .slice(0, whole ? 2 : 1)
      .map((address, lane) => v128.storeLane(lane, bytes, address, this.value(value)));
  }

  /** @param around - The lanes that the guards around them let in. */
  private steps(instructions: readonly Instruction[], around?: Code): Code {
    return instructions.map((step) => {
      if ("operation" in step) return set(this.local(step, V128), this.compute(step));
      const condition = step.when ? this.value(step.condition) : v128.not(this.value(step.condition));
      const lanes = this.local(step, V128);
      return [
        set(lanes, around ? v128.and(around, condition) : condition),
        when(v128.any(get(lanes)), this.steps(step.steps, get(lanes))),
      ];
    });
  }

  private compute(node: Node): Code {
    const { operation, datum } = node;
    const args = node.args.map((arg) => this.value(arg));
    switch (operation) {
      case "constant":
        return v128.loadBoth(8 * this.record.constant(this.record.constants.indexOf(node)), get(JOB));
      case "uniform":
        return v128.loadBoth(8 * this.record.uniform(datum), get(JOB));
      case "index":
        return f64x2.add(v128.splat(i32.toDouble(this.index(datum))), v128.doubles(0, datum === 0 ? 1 : 0));
      case "load":
        return this.load(node);
      case "select":
        return v128.blend(args[1], args[2], args[0]);
      case "and":
      case "or":
      case "not":
        return v128[operation](...args);
      // Adding 2^52 leaves a whole number in the low bits of a double, and the reverse.
      case "powerOfTwo":
        return v128.shiftLeft(f64x2.add(args[0], v128.doubles(2 ** 52 + 1023)), constant(52));
      case "exponent":
        return f64x2.sub(
          v128.or(v128.shiftRight(args[0], constant(52)), v128.doubles(2 ** 52)),
          v128.doubles(2 ** 52 + 1023),
        );
      default:
        return f64x2[operation](...args);
    }
  }
}

const modules = new WeakMap<Program, WebAssembly.Module>();

function compileModule(program: Program): WebAssembly.Module {
  try {
    return new WebAssembly.Module(new WasmWriter(program).write());
  } catch (error) {
    if (!(error instanceof WebAssembly.CompileError && program.nodes.length > LARGE_PROGRAM)) throw error;
    throw new InputError(
      `${program.name} has ${program.nodes.length} operations, too many to compile. Use a shorter formula`,
    );
  }
}

/** WebAssembly with 128-bit SIMD, which Node and browsers always have. */
export function wasmBackend(memory: WebAssembly.Memory): Backend {
  return {
    name: "wasm",
    compile: (programs) =>
      programs.map((program) => {
        if (!modules.has(program)) modules.set(program, compileModule(program));
        return { module: modules.get(program)! };
      }),
    link: (artifact) => linkWasm(artifact, memory),
  };
}
