import { box, triple, type Box, type Triple } from "@isofront/stencil";
import { folded, type Domain } from "./box-sets.js";

/** Patches are made of blocks of this many cells along each axis, which fill the widest vectors. */
export const BLOCK = 8;

/** A mark on some of the blocks of a level. The last block along an axis may be short. */
export class BlockMap {
  readonly counts: Triple;
  readonly marks: Uint8Array;

  constructor(private readonly domain: Domain) {
    this.counts = triple((a) => Math.ceil((domain.cells[a] ?? 1) / BLOCK));
    this.marks = new Uint8Array(this.counts.reduce((count, n) => count * n));
  }

  /** Marks the blocks that a box of cells touches, or its periodic images do. */
  mark(cells: Box): void {
    const { marks, counts, domain } = this;
    const isWithin = domain.cells.every((count, a) => cells.from[a] >= 0 && cells.to[a] <= count);
    for (const { from, to } of isWithin ? [cells] : folded([cells], domain))
      for (let k = Math.floor(from[2] / BLOCK); k * BLOCK < to[2]; k++)
        for (let j = Math.floor(from[1] / BLOCK); j * BLOCK < to[1]; j++)
          for (let i = Math.floor(from[0] / BLOCK); i * BLOCK < to[0]; i++)
            marks[i + counts[0] * (j + counts[1] * k)] = 1;
  }

  /** Whether the block of a cell is marked. */
  has(cell: readonly number[]): boolean {
    const place = cell.reduceRight((sum, index, a) => sum * this.counts[a] + Math.floor(index / BLOCK), 0);
    return this.marks[place] === 1;
  }

  /** The cells of a box of blocks. */
  cellsOf({ from, to }: Box): Box {
    const { cells } = this.domain;
    return box(
      cells.map((count, a) => Math.min(to[a] * BLOCK, count)),
      cells.map((_, a) => from[a] * BLOCK),
    );
  }

  /** The cells of each run of marked blocks along x. */
  runs(): Box[] {
    const { marks, counts } = this;
    const found: Box[] = [];
    for (let row = 0; row < counts[1] * counts[2]; row++) {
      const [j, k] = [row % counts[1], Math.floor(row / counts[1])];
      for (let i = 0; i < counts[0]; i++) {
        const first = i;
        while (i < counts[0] && marks[row * counts[0] + i]) i++;
        if (i > first) found.push(this.cellsOf({ from: [first, j, k], to: [i, j + 1, k + 1] }));
      }
    }
    return found;
  }
}
