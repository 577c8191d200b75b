export { meanOverFaces } from "./face-means.js";
export { OpenSides, type Crossing } from "./open-sides.js";
export { prepareRedistribution } from "./redistribution.js";
export { TileCover, type Nearness } from "./tile-cover.js";
export { TileSet, Tiling, type Domain } from "./tiling.js";
