import { TileSet, Tiling, type Domain } from "@isofront/grid/internal";

/** Patches are made of blocks of this many cells along each axis, which fill the widest vectors. */
export const BLOCK = 8;

/** A set of the blocks of a level, at first empty. The last block along an axis may be short. */
export function blockSet(domain: Domain): TileSet {
  return new TileSet(new Tiling(domain, [BLOCK, BLOCK, BLOCK]));
}
