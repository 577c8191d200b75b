import { compileExpression, Expression } from "@isofront/expression";
import { InputError, isField, type Point, type Quantity } from "@isofront/kernel";
import {
  boxSize,
  fixed,
  input,
  output,
  placeOf,
  scalar,
  stencil,
  sum,
  Variable,
  type Box,
  type BoxList,
  type Source,
} from "@isofront/stencil";
import type { GridField } from "./field.js";
import { ownBox } from "./split.js";

const combine = stencil(
  "combine",
  { target: output, sources: [scalar], weights: [scalar] },
  ({ target, sources, weights }) =>
    target.set(sources.reduce((total, source, n) => total + weights[n] * source, 0)),
);

/** The mean of the nearest values of a source that is staggered otherwise, towards higher (1) or lower (−1) indices. */
const restagger = stencil(
  "restagger",
  { target: output, source: input, towards: fixed<readonly number[]>() },
  ({ axes, target, source, towards }) => {
    const nearest = axes.reduce(
      (cells, a) => (towards[a] === 0 ? cells : cells.flatMap((c) => [c, c.shifted(a, towards[a])])),
      [source],
    );
    target.set(nearest.reduce((total, cell) => total + cell.here, 0) / nearest.length);
  },
);

export const weightedSum = stencil(
  "weightedSum",
  { value: scalar, weight: scalar, total: sum },
  ({ value, weight, total }) => total.add(weight * value),
);

/** Prepares `target = Σ weights[i] · sources[i]` for a scalar field. */
export function bindCombination(
  target: GridField,
  sources: readonly Source[],
  boxes: BoxList,
): (weights: readonly number[]) => void {
  const variables = sources.map(() => new Variable());
  const call = target.mesh.bind(combine, { target, sources, weights: variables }, boxes);
  return (weights) => {
    for (let n = 0; n < variables.length; n++) variables[n].value = weights[n];
    call.run();
  };
}

/** Visits the rows of a box in order, with the place of each row's first value. */
export function forEachRow(
  field: GridField,
  { from, to }: Box,
  visit: (place: number, j: number, k: number) => void,
): void {
  for (let k = from[2]; k < to[2]; k++)
    for (let j = from[1]; j < to[1]; j++) visit(placeOf(field, from[0], j, k), j, k);
}

export function pointOf({ mesh, staggered }: GridField, index: readonly number[]): Point {
  return mesh.place(mesh.axes.map((axis) => mesh.coordinate(axis, index[axis], staggered[axis])));
}

export function bindAssignment(
  target: GridField,
  quantity: Quantity,
  boxes: BoxList,
): (time: number) => void {
  const grid = target.mesh;
  if (typeof quantity === "number" || isField(quantity)) {
    const source = typeof quantity === "number" ? quantity : grid.own(quantity);
    const towards = grid.axes.map((a) =>
      typeof source === "number" ? 0 : +source.staggered[a] - +target.staggered[a],
    );
    const call = grid.bind(restagger, { target, source, towards }, boxes);
    return () => void call.run();
  }
  if (quantity instanceof Expression) {
    const coordinate = (axis: number, index: number): number =>
      grid.coordinate(axis, index, target.staggered[axis]);
    return compileExpression(quantity, { engine: grid.engine, target, boxes, coordinate });
  }
  return (time) => {
    for (const box of boxes.boxes) {
      forEachRow(target, box, (place, j, k) => {
        const point = grid.axes.map((a) => grid.coordinate(a, a === 1 ? j : k, target.staggered[a]));
        for (let i = box.from[0]; i < box.to[0]; i++) {
          point[0] = grid.coordinate(0, i, target.staggered[0]);
          target.values[place++] = quantity.at(grid.place(point), time);
        }
      });
    }
  };
}

/** Visits each row of a field's own values, with its place in a dense array. */
export function forEachDenseRow(
  field: GridField,
  visit: (row: Float64Array, densePlace: number) => void,
): void {
  let densePlace = 0;
  for (const part of field.components) {
    const [length] = part.box.to;
    forEachRow(part, ownBox(part), (place) => {
      visit(part.values.subarray(place, place + length), densePlace);
      densePlace += length;
    });
  }
}

/** A dense copy of a scalar field, averaged to the centres of the cells. */
export function readAtCells(field: GridField): Float64Array {
  const { mesh: grid, values, staggered, layout } = field;
  const offsets = grid.axes.reduce(
    (all, a) => (staggered[a] ? [...all, ...all.map((o) => o + layout.strides[a])] : all),
    [0],
  );
  const dense = new Float64Array(boxSize(grid.share));
  const [length] = grid.cells;
  let row = 0;
  forEachRow(field, grid.share, (place) => {
    for (const offset of offsets) {
      for (let i = 0; i < length; i++) dense[row + i] += values[place + offset + i] / offsets.length;
    }
    row += length;
  });
  return dense;
}

export function denseLength({ components }: GridField): number {
  return components.reduce((length, part) => length + boxSize(ownBox(part)), 0);
}

/** The two values round a point along x, interpolated. */
function alongRow(values: Float64Array, place: number, share: number): number {
  return (1 - share) * values[place] + share * values[place + 1];
}

const shares = new Float64Array(3);

/** Multilinear interpolation at a fractional index. Within half a cell of a boundary it uses the ghosts. */
export function interpolate(field: GridField, indexAlong: (axis: number) => number): number {
  const { mesh: grid, values } = field;
  const { strides } = field.layout;
  let place = field.origin;
  for (let axis = 0; axis < grid.dimension; axis++) {
    const position = indexAlong(axis);
    const index = Math.max(-1, Math.min(Math.floor(position), grid.cells[axis] - 1));
    shares[axis] = position - index;
    place += index * strides[axis];
  }
  if (grid.dimension === 1) return alongRow(values, place, shares[0]);
  const near =
    (1 - shares[1]) * alongRow(values, place, shares[0]) +
    shares[1] * alongRow(values, place + strides[1], shares[0]);
  if (grid.dimension === 2) return near;
  place += strides[2];
  const far =
    (1 - shares[1]) * alongRow(values, place, shares[0]) +
    shares[1] * alongRow(values, place + strides[1], shares[0]);
  return (1 - shares[2]) * near + shares[2] * far;
}

export function firstNonFinite(field: GridField): Point | undefined {
  let found: Point | undefined;
  forEachRow(field, field.box, (place, j, k) => {
    const i = found
      ? -1
      : field.values.subarray(place, place + field.box.to[0]).findIndex((v) => !Number.isFinite(v));
    if (i >= 0) found = pointOf(field, [i, j, k]);
  });
  return found;
}

/** Sets a field from a dense array. On a split grid that holds either all values or those of this rank. */
export function writeDense(field: GridField, values: ArrayLike<number>): void {
  const own = denseLength(field);
  const { length = own, runs = [] } = field.mesh.split?.placing(field) ?? {};
  if (values.length !== length && values.length !== own)
    throw new InputError(`expected ${length} values for ${field.name}, x fastest; got ${values.length}`);
  const dense = values instanceof Float64Array ? values : Float64Array.from(values);
  let first = 0;
  field.components.forEach((part, n) => {
    if (values.length !== own) first = runs[n].at;
    forEachDenseRow(part, (row, place) => row.set(dense.subarray(first + place, first + place + row.length)));
    first += denseLength(part);
  });
}
