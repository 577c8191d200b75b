import type { Box, Triple } from "../boxes.js";
import type { Arguments } from "../compiler/arguments.js";
import { StencilError } from "../compiler/interpreter.js";
import type { Program } from "../compiler/trace.js";

/** The least and greatest offset at which a slot is touched, along each axis. */
interface Reach {
  readonly least: number[];
  readonly most: number[];
  readonly touched: Triple[];
  readonly written: Triple[];
}

const reaches = new WeakMap<Program, Map<number, Reach>>();

function reachOf(program: Program): Map<number, Reach> {
  const known = reaches.get(program);
  if (known) return known;
  const found = new Map<number, Reach>();
  const touch = (slot: number, offset: Triple, written: boolean): void => {
    const reach = found.get(slot) ?? { least: [...offset], most: [...offset], touched: [], written: [] };
    offset.forEach((steps, axis) => {
      reach.least[axis] = Math.min(reach.least[axis], steps);
      reach.most[axis] = Math.max(reach.most[axis], steps);
    });
    reach.touched.push(offset);
    if (written) reach.written.push(offset);
    found.set(slot, reach);
  };
  for (const { operation, datum, offset } of program.nodes)
    if (operation === "load") touch(datum, offset!, false);
  for (const { slot, offset } of program.stores) touch(slot, offset, true);
  reaches.set(program, found);
  return found;
}

/**
 * Compiled code checks nothing, so a call is refused here if it would leave a block, or if its result would depend
 * on the order of the cells.
 */
export function checkAccess(
  program: Program,
  args: Arguments,
  hull: Box,
  sweepAxis: number | undefined,
): void {
  for (const [slot, { least, most, touched, written }] of reachOf(program)) {
    const { extent, scale, strides } = args.blocks[slot].layout;
    const refuse = (what: string): never => {
      throw new StencilError(`Stencil ${program.name}: ${args.blockNames[slot]} ${what}`);
    };
    const isThin = (axis: number): boolean => hull.to[axis] - hull.from[axis] <= 1;
    const isInOtherLayer = (one: Triple, other: Triple): boolean =>
      one.some((steps, axis) => isThin(axis) && strides[axis] !== 0 && steps !== other[axis]);
    for (const axis of [0, 1, 2]) {
      const first = Math.floor(hull.from[axis] * scale[axis]) + least[axis];
      const last = Math.floor((hull.to[axis] - 1) * scale[axis]) + most[axis];
      if (first < extent.from[axis] || last >= extent.to[axis]) {
        const held = `${extent.from[axis]} to ${extent.to[axis] - 1}`;
        refuse(
          `is used from index ${first} to ${last} along axis ${axis}, but holds ${held}. Give it more ghosts`,
        );
      }
      const meets = (write: Triple, other: Triple): boolean =>
        Math.abs(other[axis] - write[axis]) + 1 > scale[axis] && !isInOtherLayer(write, other);
      const mayOverlap = strides[axis] === 0 || most[axis] - least[axis] + 1 > scale[axis];
      if (isThin(axis) || axis === sweepAxis || !mayOverlap) continue;
      if (written.some((write) => strides[axis] === 0 || touched.some((other) => meets(write, other)))) {
        refuse(`is written where a neighbouring cell along axis ${axis} uses it. Write to another block`);
      }
    }
  }
}
