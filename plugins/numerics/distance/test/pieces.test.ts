import { Pieces } from "@isofront/distance/internal";
import { Grid } from "@isofront/grid";
import { Engine } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";

const engine = new Engine({ backend: "wasm" });

function piecesOf(cells, periodic) {
  const grid = new Grid({ min: cells.map(() => 0), max: cells, cells, periodic }, engine);
  const marks = grid.field("marks", { ghosts: 1 });
  const pieces = new Pieces(marks);
  return (values) => (grid.write(marks, values), pieces.find(), pieces);
}

/** For each marked cell, the least cell that can be reached from it. */
function flood(values, cells, periodic) {
  const strides = [1, cells[0], cells[0] * cells[1]];
  const labels = values.map(() => -1);
  const visit = (cell, label) => {
    if (!values[cell] || labels[cell] >= 0) return;
    labels[cell] = label;
    cells.forEach((n, a) => {
      const index = Math.floor(cell / strides[a]) % n;
      for (const next of [index - 1, index + 1])
        if (periodic[a] || (next >= 0 && next < n))
          visit(cell + (((next + n) % n) - index) * strides[a], label);
    });
  };
  values.forEach((_, cell) => visit(cell, cell));
  return labels;
}

it.each([
  [
    [7, 6],
    [false, false],
  ],
  [
    [7, 6],
    [true, true],
  ],
  [
    [5, 4, 3],
    [false, true, false],
  ],
])("finds the pieces that a flood fill does, on %j cells, periodic %j", (cells, periodic) => {
  const find = piecesOf(cells, periodic);
  const size = cells.reduce((a, b) => a * b);
  const masks = fc.array(fc.constantFrom(0, 0, 1, 1, 0), { minLength: size, maxLength: size });
  const property = fc.property(masks, (values) => {
    const { runs, count } = find(values);
    const found = values.map(() => -1);
    for (const { i, j, k, length, piece } of runs) {
      const first = i + cells[0] * (j + cells[1] * k);
      found.fill(piece, first, first + length);
    }
    expect(found.map((piece) => (piece < 0 ? -1 : found.indexOf(piece)))).toEqual(
      flood(values, cells, periodic),
    );
    expect(count).toBe(Math.max(...found) + 1);
  });
  fc.assert(property, { seed: 19, numRuns: 150 });
});

it("unwraps a piece that crosses a periodic end, and tells it from one that goes all round", () => {
  const pieces = piecesOf([4, 3], [true, false])([1, 0, 0, 1, 0, 0, 0, 0, 1, 1, 1, 1]);
  const [left, right, ring] = pieces.runs;
  expect(left.periods[0] - right.periods[0]).toBe(1);
  expect([left, ring].map(({ piece }) => pieces.windsRound(piece, 0))).toEqual([false, true]);
  expect([left, ring].map(({ piece }) => pieces.touches(piece, { axis: 1, high: true }))).toEqual([
    false,
    true,
  ]);
});
