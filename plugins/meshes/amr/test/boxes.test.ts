import { box, boxSize } from "@isofront/stencil";
import fc from "fast-check";
import { expect, it } from "vitest";
import { BLOCK, blockSet } from "../src/blocks.js";
import { disjoint, folded } from "../src/box-sets.js";
import { cluster } from "../src/clustering.js";

const settings = { seed: 7, numRuns: 60 };
const range = fc.tuple(fc.integer({ min: -6, max: 12 }), fc.integer({ min: 1, max: 9 }));
const boxes = fc.array(
  fc.tuple(range, range, range).map((ranges) => ({
    from: ranges.map(([from]) => from),
    to: ranges.map(([from, length]) => from + length),
  })),
  { maxLength: 6 },
);

function cellsOf(list) {
  const cells = [];
  for (const { from, to } of list)
    for (let k = from[2]; k < to[2]; k++)
      for (let j = from[1]; j < to[1]; j++) for (let i = from[0]; i < to[0]; i++) cells.push([i, j, k]);
  return cells;
}
const namesOf = (list) => cellsOf(list).map(String);

it("takes one set of boxes from another, and covers each cell that is left once", () => {
  fc.assert(
    fc.property(boxes, boxes, (kept, removed) => {
      const gone = new Set(namesOf(removed));
      const expected = [...new Set(namesOf(kept))].filter((cell) => !gone.has(cell));
      expect(namesOf(disjoint(kept, removed)).sort()).toEqual(expected.sort());
    }),
    settings,
  );
});

it("wraps boxes round periodic axes, and cuts them at the others", () => {
  const domain = { cells: [5, 7, 8], periodic: [true, false, true] };
  fc.assert(
    fc.property(boxes, (list) => {
      const expected = cellsOf(list)
        .filter(([, j]) => j >= 0 && j < 7)
        .map(([i, j, k]) => String([(i + 10) % 5, j, (k + 8) % 8]));
      expect(new Set(namesOf(folded(list, domain)))).toEqual(new Set(expected));
    }),
    settings,
  );
});

it("covers every tag with patches that are full enough, apart, and off the barred blocks", () => {
  const domain = { cells: [12 * BLOCK, 9 * BLOCK], periodic: [false, false] };
  const marks = (share) => fc.array(fc.integer({ min: 0, max: 107 }), { maxLength: share * 108 });
  fc.assert(
    fc.property(marks(1), marks(1 / 12), (tagged, forbidden) => {
      const [tags, barred, covered] = [0, 1, 2].map(() => blockSet(domain));
      for (const block of tagged) tags.add(block);
      for (const block of forbidden) barred.add(block);
      for (const patch of cluster(tags, barred, 0.75)) {
        const own = blockSet(domain);
        own.mark(patch);
        const blocks = [...own.marks.keys()].filter((block) => own.marks[block]);
        expect(blocks.some((block) => covered.marks[block] || barred.marks[block])).toBe(false);
        expect(blocks.filter((block) => tags.marks[block]).length).toBeGreaterThanOrEqual(
          0.75 * blocks.length,
        );
        covered.mark(patch);
      }
      expect(tagged.filter((block) => !covered.marks[block] && !barred.marks[block])).toEqual([]);
    }),
    settings,
  );
});

it("splits an L at its corner", () => {
  const domain = { cells: [160, 160], periodic: [false, false] };
  const tags = blockSet(domain);
  tags.mark(box([160, 24]));
  tags.mark(box([32, 160]));
  const patches = cluster(tags, blockSet(domain), 0.8);
  expect(patches).toHaveLength(2);
  expect(boxSize(patches[0]) + boxSize(patches[1])).toBe(160 * 24 + 32 * 136);
});
