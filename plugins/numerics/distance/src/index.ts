// Fast marching, on arrays and on grids.
export { extendFromFront, signedDistance, travelTime, type MarchOptions } from "./marching/arrays.js";
export { Marcher, type March } from "./marching/marcher.js";
export { GridMarcher, type GridMarch } from "./marching/on-grid.js";
export type { PointLattice, Samples } from "./marching/samples.js";

// Extension of values off a front, on grids.
export { prepareMarchedExtension, type MarchedExtensionOptions } from "./extension/by-marching.js";
export { prepareExtension } from "./extension/by-sweeps.js";

// What representations are built from.
export type { Band } from "./band.js";
export { FrontBoundaries } from "./boundaries.js";
export type { Bending, Hamiltonian } from "./derivatives.js";
export { prepareInitialDistance } from "./initial-distance.js";
export { furtherRegions, regionShapes, savedByRegion, type NamedShape } from "./named-regions.js";
export { WettedFront, type MetSolids, type WettedFields } from "./wetting/wetted-front.js";
export { DistanceRegion, type DistanceRegionOptions } from "./region.js";
