import { Grid } from "@isofront/grid";
import { TileCover, TileSet, Tiling } from "@isofront/grid/internal";
import { box, Engine, grown, placeOf } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";

const settings = { seed: 3, numRuns: 40 };
const engine = new Engine({ backend: "javascript" });
const domains = fc
  .array(fc.tuple(fc.integer({ min: 1, max: 21 }), fc.boolean()), { minLength: 1, maxLength: 3 })
  .map((axes) => ({ cells: axes.map(([n]) => n), periodic: axes.map(([, joined]) => joined) }));
const three = (min, max) => fc.array(fc.integer({ min, max }), { minLength: 3, maxLength: 3 });

function cellsOf(boxes) {
  const cells = [];
  for (const { from, to } of boxes)
    for (let k = from[2]; k < to[2]; k++)
      for (let j = from[1]; j < to[1]; j++) for (let i = from[0]; i < to[0]; i++) cells.push([i, j, k]);
  return cells;
}
const namesOf = (cells) => cells.map(String).sort().join(" ");

/** By brute force, all cells in the tiles of some cells, which may be periodic images or lie outside. */
function tilesRound(marked, { cells, periodic }, size, round = Math.ceil) {
  const tileOf = (cell) =>
    cells.map((n, a) => {
      const index = periodic[a] ? ((cell[a] % n) + n) % n : cell[a];
      if (index < 0 || index >= n) return NaN;
      return Math.min(Math.floor(index / size[a]), Math.max(1, round(n / size[a])) - 1);
    });
  const tiles = new Set(marked.map((cell) => String(tileOf(cell))));
  return cellsOf([box(cells)]).filter((cell) => tiles.has(String(tileOf(cell))));
}

it("marks the tiles of a box and of its periodic images, and lists each of their cells once", () => {
  const boxes = fc.array(fc.tuple(three(-25, 25), three(1, 12)), { maxLength: 3 });
  fc.assert(
    fc.property(domains, three(1, 8), fc.boolean(), boxes, three(0, 6), (domain, size, long, given, cut) => {
      const list = given.map(([from, length]) => {
        const to = domain.cells.map((_, a) => from[a] + length[a]);
        return box(to, from.slice(0, to.length));
      });
      const set = new TileSet(new Tiling(domain, size, long ? "long" : "short"));
      for (const each of list) set.mark(each);
      const expected = tilesRound(cellsOf(list), domain, size, long ? Math.floor : Math.ceil);
      expect(namesOf(cellsOf(set.runs()))).toBe(namesOf(expected));
      expect(namesOf(cellsOf([box(domain.cells)]).filter((cell) => set.has(cell)))).toBe(namesOf(expected));
      const low = domain.cells.map((n, a) => cut[a] % n);
      const within = expected.filter((cell) => low.every((from, a) => cell[a] >= from));
      expect(namesOf(cellsOf(set.runs(box(domain.cells, low))))).toBe(namesOf(within));
    }),
    { ...settings, numRuns: 100 },
  );
});

it("covers the margin of a near cell, follows it, and names the cells that it leaves", () => {
  fc.assert(
    fc.property(domains, three(0, 20), fc.integer({ min: 1, max: 9 }), (domain, start, margin) => {
      const { cells } = domain;
      const grid = new Grid({ ...domain, min: cells.map(() => 0), max: cells }, engine);
      const measure = grid.field("measure");
      const cover = new TileCover({ measure, below: 1, margin });
      const faces = cover.boxesFor([true]);
      let before = cellsOf([box(cells)]);
      for (let step = 0; step < 4; step++) {
        const near = cells.map((n, a) => (start[a] + step) % n);
        if (step > 0 && near.some((index, a) => index === 0 && !domain.periodic[a])) break;
        const own = box(
          near.map((index) => index + 1),
          near,
        );
        measure.values.fill(-1)[placeOf(measure, ...own.from)] = step === 2 ? NaN : 0.5;
        let left;
        cover[step === 0 ? "find" : "follow"]((boxes) => (left = cellsOf(boxes)));
        const margins = cells.map(() => margin);
        const expected = tilesRound(cellsOf([grown(own, margins)]), domain, [8, 4, 4]);
        const names = new Set(expected.map(String));
        const highFaces = expected.filter(([i]) => i === cells[0] - 1).map(([i, j, k]) => [i + 1, j, k]);
        expect(namesOf(cellsOf(cover.cells.boxes))).toBe(namesOf(expected));
        expect(namesOf(cellsOf(faces.boxes))).toBe(namesOf([...expected, ...highFaces]));
        expect(namesOf(left)).toBe(namesOf(before.filter((cell) => !names.has(String(cell)))));
        before = expected;
      }
    }),
    settings,
  );
});
