import type { TileSet } from "@isofront/grid/internal";
import { box, boxSize, slab, triple, type Box } from "@isofront/stencil";

/** For each axis, the number of tags in each slice of a box; and whether the box touches a barred block. */
function signaturesOf(tags: TileSet, barred: TileSet, { from, to }: Box): [Int32Array[], boolean] {
  const [xs, ys, zs] = [0, 1, 2].map((a) => new Int32Array(to[a] - from[a]));
  let isBarred = 0;
  for (let k = from[2]; k < to[2]; k++) {
    for (let j = from[1]; j < to[1]; j++) {
      const row = tags.tiling.numberOf(0, j, k);
      let count = 0;
      for (let i = from[0]; i < to[0]; i++) {
        const tag = tags.marks[row + i] & ~barred.marks[row + i];
        xs[i - from[0]] += tag;
        count += tag;
        isBarred |= barred.marks[row + i];
      }
      ys[j - from[1]] += count;
      zs[k - from[2]] += count;
    }
  }
  return [[xs, ys, zs], isBarred === 1];
}

/**
 * Where to split a box: at a slice without tags, else where the second difference of a signature changes sign most
 * steeply, else across the middle of its longest side. Of equal cuts, the most central wins.
 */
function bestCut(signatures: readonly Int32Array[]): { axis: number; at: number } {
  let best = { axis: 0, at: 0, strength: -1, balance: 0 };
  signatures.forEach((counts, axis) => {
    const bend = (n: number): number => counts[n - 1] - 2 * counts[n] + counts[n + 1] || 0;
    for (let at = 1; at < counts.length; at++) {
      const turn = bend(at - 1) * bend(at) < 0 ? Math.abs(bend(at) - bend(at - 1)) : 0;
      const strength = counts[at] === 0 ? Infinity : turn;
      const balance = Math.min(at, counts.length - at);
      if (strength > best.strength || (strength === best.strength && balance > best.balance))
        best = { axis, at, strength, balance };
    }
  });
  return best;
}

/**
 * Covers the tagged blocks that are not barred with boxes of cells, after Berger and Rigoutsos (1991). A box shrinks to
 * its tags, and is split until they fill at least the share `efficiency` of it and it holds no barred block.
 * Weakness: the boxes of a symmetric set of tags need not be symmetric.
 */
export function cluster(tags: TileSet, barred: TileSet, efficiency: number): Box[] {
  const found: Box[] = [];
  const waiting = [box(tags.tiling.counts)];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { from } = next;
    const [signatures, isBarred] = signaturesOf(tags, barred, next);
    const count = signatures[0].reduce((sum, each) => sum + each);
    if (count === 0) continue;
    const tight = {
      from: triple((a) => from[a] + signatures[a].findIndex((each) => each > 0)),
      to: triple((a) => from[a] + signatures[a].findLastIndex((each) => each > 0) + 1),
    };
    if (boxSize(tight) < boxSize(next)) waiting.push(tight);
    else if (!isBarred && count >= efficiency * boxSize(next)) found.push(tags.tiling.cellsOf(next));
    else {
      const { axis, at } = bestCut(signatures);
      waiting.push(
        slab(next, axis, from[axis] + at, next.to[axis]),
        slab(next, axis, from[axis], from[axis] + at),
      );
    }
  }
  return found;
}
