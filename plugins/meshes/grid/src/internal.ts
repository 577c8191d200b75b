export { TileCover, type Nearness } from "./tile-cover.js";
export { TileSet, Tiling, type Domain } from "./tiling.js";
