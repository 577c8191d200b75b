import {
  box,
  BoxList,
  denseLayout,
  fixed,
  input,
  optional,
  output,
  reversed,
  scalar,
  shifted,
  stencil,
  transposed,
  triple,
  type Block,
  type Call,
  type Engine,
  type Input,
  type Source,
} from "@isofront/stencil";

/**
 * The equation of one cell, as [lower, diagonal, upper, right-hand side]. It is compiled as part of a stencil, and sees
 * its inputs turned so that the line runs along `axis`.
 */
export type TridiagonalRow = (inputs: readonly Input[], axis: number) => readonly number[];

/** One tridiagonal system for each line of a box along an axis. */
export interface TridiagonalLines {
  /** The size of the box, which starts at index 0. */
  readonly cells: readonly number[];
  readonly axis: number;
  /** The unknown beyond each end is zero, equal to the one at that end, or the one at the other end. */
  readonly ends: "zero" | "level" | "cyclic";
  readonly row: TridiagonalRow;
  readonly inputs: readonly Source[];
  /** Where the solution goes. It may be an input, if rows look along their own line only. */
  readonly target: Block;
  /** Whether the solution is added to the target. */
  readonly adds?: boolean;
}

/** Lines are solved in slabs of about this many cells, so that what elimination leaves is still in the cache. */
const SLAB_CELLS = 16_384;

const system = { row: fixed<TridiagonalRow>(), inputs: [input], last: scalar } as const;

/**
 * Leaves x[j] = value[j] − ratio[j] · x[j + 1]. On a cyclic line the last unknown is set aside as a parameter, whose
 * share in x[j] is border[j].
 */
const eliminate = stencil(
  "tridiagonal.eliminate",
  { ...system, level: fixed<boolean>(), ratio: output, value: output, border: optional(output) },
  ({ index, row, inputs, last, level, ratio, value, border }) => {
    const [lower, diagonal, upper, right] = row(inputs, 1);
    const [isFirst, isLast] = [index[1] === 0, index[1] === last];
    const [before, after] = [isFirst ? lower : 0, isLast ? upper : 0];
    const carried = (block: Input): number => (isFirst ? 0 : lower * block.at(1, -1));
    const inverse = 1 / ((level ? diagonal + before + after : diagonal) - carried(ratio));
    ratio.set(upper * inverse);
    value.set((right - carried(value)) * inverse);
    border?.set(-(before + after + carried(border)) * inverse);
  },
);

/** It sees its lines reversed. */
const substitute = stencil(
  "tridiagonal.substitute",
  { last: scalar, adds: fixed<boolean>(), ratio: scalar, unknowns: [output], target: optional(output) },
  ({ index, last, adds, ratio, unknowns, target }) => {
    for (const x of unknowns) x.set(index[1] === -last ? x.here : x.here - ratio * x.at(1, -1));
    target?.set(adds ? target.here + unknowns[0].here : unknowns[0].here);
  },
);

/** The last row of a cyclic line gives its last unknown. */
const close = stencil(
  "tridiagonal.close",
  { ...system, last: fixed<number>(), value: output, border: output, closing: output },
  ({ row, inputs, last, value, border, closing }) => {
    const [lower, diagonal, upper, right] = row(inputs, 1);
    value.set(0);
    border.set(1);
    const neighbours = (x: Input): number => lower * x.at(1, -Math.min(last, 1)) + upper * x.at(1, -last);
    closing.set((right - neighbours(value)) / (diagonal + neighbours(border)));
  },
);

const assemble = stencil(
  "tridiagonal.assemble",
  { adds: fixed<boolean>(), value: scalar, border: scalar, closing: scalar, target: output },
  ({ adds, value, border, closing, target }) =>
    target.set((adds ? target.here : 0) + value + border * closing),
);

/**
 * Prepares to solve the systems by Thomas's algorithm, plain or cyclic, with vectors and threads across the lines.
 * There is no pivoting: the rows should be diagonally dominant.
 */
export function prepareTridiagonal(
  engine: Engine,
  { cells, axis, ends, row, inputs: sources, target: whole, adds = false }: TridiagonalLines,
): () => void {
  const turned = (block: Block): Block => (axis === 1 ? block : transposed(block, axis, 1));
  const [width, length, depth] = triple((a) => cells[a === 1 ? axis : a === axis ? 1 : a] ?? 1);
  const inputs = sources.map((source) =>
    typeof source === "object" && "layout" in source ? turned(source) : source,
  );
  const target = turned(whole);
  const thickness = Math.min(depth, Math.ceil(SLAB_CELLS / (width * length)));
  const cyclic = ends === "cyclic";
  const work = engine.blocks(
    denseLayout(box([width, length + 1, thickness], [0, -1])),
    cyclic ? 3 : 2,
  ).blocks;
  const plane = denseLayout(box([width, 1, thickness]));
  const closings = cyclic
    ? engine.block({ ...plane, extent: box([width, length, thickness]), strides: [1, 0, plane.strides[2]] })
    : undefined;
  const last = length - (cyclic ? 2 : 1);

  const bindSlab = (first: number): Call[] => {
    const lines = (from: number, to: number): BoxList =>
      new BoxList(Math.max(cells.length, 2), [
        box([width, to, Math.min(first + thickness, depth)], [0, from, first]),
      ]);
    const [ratio, value, border] = work.map((block) => shifted(block, 2, -first));
    const forward = { row, inputs, last, level: ends === "level", ratio, value, border };
    const backward = {
      last,
      adds,
      ratio: reversed(ratio, 1),
      unknowns: (cyclic ? [value, border] : [value]).map((block) => reversed(block, 1)),
      target: cyclic ? undefined : reversed(target, 1),
    };
    const sweeps = [
      engine.bind(eliminate, forward, lines(0, last + 1), { sweepAxis: 1 }),
      engine.bind(substitute, backward, lines(-last, 1), { sweepAxis: 1 }),
    ];
    if (!closings) return sweeps;
    const closing = shifted(closings, 2, -first);
    return [
      ...sweeps,
      engine.bind(
        close,
        { row, inputs, last: length - 1, value, border, closing },
        lines(length - 1, length),
      ),
      engine.bind(assemble, { adds, value, border, closing, target }, lines(0, length)),
    ];
  };
  const calls = Array.from({ length: Math.ceil(depth / thickness) }, (_, n) =>
    bindSlab(n * thickness),
  ).flat();
  return () => {
    for (const call of calls) call.run();
  };
}
