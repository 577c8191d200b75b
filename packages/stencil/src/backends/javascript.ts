import { placeOf } from "../block.js";
import type { BoxList } from "../boxes.js";
import type { Arguments } from "../compiler/arguments.js";
import { OPERATIONS } from "../compiler/graph.js";
import { REDUCTIONS } from "../compiler/trace.js";
import type { Input, Output, Position, Signatures, Stencil } from "../stencil.js";

/** Runs a stencil's function as it is written, cell by cell: the reference for tests, and a place for breakpoints. */
export function runAsWritten(
  stencil: Stencil<Signatures>,
  args: Arguments,
  list: BoxList,
  totals: Float64Array,
): void {
  const axes = Array.from({ length: list.dimension }, (_, axis) => axis);
  const visit = (index: readonly number[]): void => {
    const cell = args.present({
      block(slot, role) {
        const block = args.blocks[slot];
        const { scale, strides } = block.layout;
        const around = (place: number): Output => ({
          get here() {
            return block.values[place];
          },
          at: (axis, steps) => block.values[place + steps * strides[axis]],
          shifted: (axis, steps) => around(place + steps * strides[axis]),
          set: (value) => void (block.values[place] = value),
        });
        const [i, j, k] = index.map((n, axis) => Math.floor(n * scale[axis]));
        const accessor = around(placeOf(block, i, j, k));
        return role === "scalar" ? accessor.here : accessor;
      },
      number(source, role) {
        const given = "constant" in source ? source.constant : args.uniforms[source.uniform];
        const here = typeof given === "number" ? given : given.value;
        const everywhere: Input = { here, at: () => here, shifted: () => everywhere };
        return role === "scalar" ? here : everywhere;
      },
      computed: (compute, values) => compute(values as number[]),
      accumulator(n) {
        const join = OPERATIONS[REDUCTIONS[args.reductions[n].kind].operation];
        return { add: (value: number) => void (totals[n] = join(totals[n], value)) };
      },
    });
    const position: Position = { axes, index: index.slice(0, axes.length) };
    stencil.body({ ...position, ...cell });
  };
  for (const { from, to } of list.boxes) {
    for (let k = from[2]; k < to[2]; k++) {
      for (let j = from[1]; j < to[1]; j++) for (let i = from[0]; i < to[0]; i++) visit([i, j, k]);
    }
  }
}
