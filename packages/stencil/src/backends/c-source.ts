import type { Triple } from "../boxes.js";
import type { Node } from "../compiler/graph.js";
import type { Instruction } from "../compiler/schedule.js";
import { REDUCTIONS, type Program, type Store } from "../compiler/trace.js";
import { JobRecord, TILE_WORDS } from "./job.js";

/** Stands for the function's name, which is a hash of the rest. */
export const KERNEL_NAME = "KERNEL_NAME";

function literal(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("")';
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign + (Number.isFinite(value) ? Math.abs(value).toExponential() : "__builtin_inf()");
}

/** Writes one program as a C function. Only numbers reach the text: no name or formula of the user's does. */
class CWriter {
  private readonly record: JobRecord;
  private readonly escaping: ReadonlySet<Node>;

  constructor(private readonly program: Program) {
    this.record = new JobRecord(program);
    this.escaping = new Set(program.escaping);
  }

  write(): string {
    const { program, record } = this;
    const totals = program.reductions.map(({ kind, value }, n) => {
      const { identity, operation } = REDUCTIONS[kind];
      return { n, identity: `splat(${literal(identity)})`, join: `v_${operation}`, value: `t${value.id}` };
    });
    const finish = (whole: boolean): string[] => [
      ...program.stores.map((store) => this.store(store, whole)),
      ...totals.map(({ n, identity, join, value }) => {
        const kept = whole ? value : `v_select(v_less(lanes(), splat(n)), ${value}, ${identity})`;
        return `total${n} = ${join}(total${n}, ${kept});`;
      }),
    ];
    return [
      `void ${KERNEL_NAME}(double address, int job, int first, int last) {`,
      "double *heap = (double *)(I)address;",
      "const int *words = (const int *)(heap + job);",
      ...program.slots.map((_, slot) => `double *b${slot} = heap + words[${record.origin(slot)}];`),
      ...program.layouts.flatMap((_, n) =>
        [0, 1, 2].map((a) => `const I s${n}_${a} = words[${record.stride(n, a)}];`),
      ),
      ...this.steps(program.perCall),
      "for (I tile = first; tile < last; tile++) {",
      `const int *bounds = (const int *)(heap + words[${JobRecord.tiles}]) + ${TILE_WORDS} * tile;`,
      "const I from0 = bounds[0], from1 = bounds[1], to0 = bounds[3], to1 = bounds[4], to2 = bounds[5];",
      ...totals.map(({ n, identity }) => `V total${n} = ${identity};`),
      "for (I i2 = bounds[2]; i2 < to2; i2++) for (I i1 = from1; i1 < to1; i1++) {",
      ...program.layouts.map(({ scale }, n) => {
        const along = (axis: number): string =>
          `rescale(i${axis}, ${Math.log2(scale[axis])}) * s${n}_${axis}`;
        return `const I row${n} = ${along(1)} + ${along(2)};`;
      }),
      ...this.steps(program.perRow),
      "for (I i0 = from0; i0 < to0; i0 += W) {",
      "const I n = to0 - i0;",
      ...program.escaping.map((node) => `${node.isMask ? "M" : "V"} t${node.id} = {0};`),
      ...this.steps(program.perCell),
      ...["if (n >= W) {", ...finish(true), "} else {", ...finish(false), "}"],
      "}}",
      ...totals.map(
        ({ n, join }) =>
          `FOLD(${join}, total${n}, heap[words[${JobRecord.results}] + ${totals.length} * tile + ${n}])`,
      ),
      "}}\n",
    ].join("\n");
  }

  /** The address of x = 0 in the row, moved by an offset, and how lanes are found from there. */
  private row(
    slot: number,
    offset: Triple,
  ): { address: string; laneStride?: number; shift: number; lanes: string } {
    const layout = this.program.slots[slot];
    const { laneStride, scale } = this.program.layouts[layout];
    const stride = (axis: number): string =>
      axis === 0 && laneStride !== undefined ? `${laneStride}` : `s${layout}_${axis}`;
    const moves = offset.map((steps, axis) => (steps === 0 ? "" : ` + ${steps} * ${stride(axis)}`));
    const shift = Math.log2(scale[0]);
    return {
      address: `b${slot} + row${layout}${moves.join("")}`,
      laneStride,
      shift,
      lanes: `i0, n, ${shift}, ${stride(0)}`,
    };
  }

  private load({ datum: slot, offset }: Node): string {
    const { address, laneStride, shift, lanes } = this.row(slot, offset!);
    if (laneStride === 0) return `splat(*(${address}))`;
    if (laneStride !== 1 || Math.abs(shift) > 1) return `gather(${address}, ${lanes})`;
    return shift === 0
      ? `load(${address} + i0)`
      : `${shift > 0 ? "loadCoarser" : "loadFiner"}(${address}, i0, n)`;
  }

  private store({ slot, offset, value }: Store, whole: boolean): string {
    const { address, laneStride, shift, lanes } = this.row(slot, offset);
    if (laneStride !== 1 || shift !== 0) return `scatter(${address}, ${lanes}, t${value.id});`;
    return whole
      ? `*(Unaligned *)(${address} + i0) = t${value.id};`
      : `storeFirst(${address} + i0, t${value.id}, n);`;
  }

  /** @param depth - How many guards lie around them. Each names the lanes that it lets in. */
  private steps(instructions: readonly Instruction[], depth = 0): string[] {
    return instructions.flatMap((step) => {
      if ("operation" in step) {
        const declaration = this.escaping.has(step) ? "" : step.isMask ? "const M " : "const V ";
        return `${declaration}t${step.id} = ${this.compute(step)};`;
      }
      const condition = step.when ? `t${step.condition.id}` : `v_not(t${step.condition.id})`;
      const lanes = depth > 0 ? `v_and(in${depth - 1}, ${condition})` : condition;
      return [
        `{ const M in${depth} = ${lanes}; if (any(in${depth})) {`,
        ...this.steps(step.steps, depth + 1),
        "}}",
      ];
    });
  }

  private compute(node: Node): string {
    const { operation, datum } = node;
    switch (operation) {
      case "constant":
        return `splat(${literal(datum)})`;
      case "uniform":
        return `splat(heap[job + ${this.record.uniform(datum)}])`;
      case "index":
        return datum === 0 ? "splat(i0) + lanes()" : `splat(i${datum})`;
      case "load":
        return this.load(node);
      default:
        return `v_${operation}(${node.args.map((arg) => `t${arg.id}`).join(", ")})`;
    }
  }
}

/** A program as a C function named `KERNEL_NAME`, to follow the prelude. */
export function cSource(program: Program): string {
  return new CWriter(program).write();
}
