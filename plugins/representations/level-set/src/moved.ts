export {
  /** @deprecated Import it from `@isofront/distance`. */
  extendFromFront,
  /** @deprecated Import it from `@isofront/distance`. */
  signedDistance,
  /** @deprecated Import it from `@isofront/distance`. */
  travelTime,
  /** @deprecated Import it from `@isofront/distance`. */
  type MarchOptions,
  /** @deprecated Import it from `@isofront/distance`. */
  Marcher,
  /** @deprecated Import it from `@isofront/distance`. */
  type March,
  /** @deprecated Import it from `@isofront/distance`. */
  GridMarcher,
  /** @deprecated Import it from `@isofront/distance`. */
  type GridMarch,
  /** @deprecated Import it from `@isofront/distance`. */
  type PointLattice,
  /** @deprecated Import it from `@isofront/distance`. */
  type Samples,
  /** @deprecated Import it from `@isofront/distance`. */
  type Band,
  /** @deprecated Import it from `@isofront/distance`. */
  FrontBoundaries,
  /** @deprecated Import it from `@isofront/distance`. */
  type Bending,
  /** @deprecated Import it from `@isofront/distance`. */
  type Hamiltonian,
  /** @deprecated Import it from `@isofront/distance`. */
  prepareInitialDistance,
  /** @deprecated Import it from `@isofront/distance`. */
  furtherRegions,
  /** @deprecated Import it from `@isofront/distance`. */
  regionShapes,
  /** @deprecated Import it from `@isofront/distance`. */
  savedByRegion,
  /** @deprecated Import it from `@isofront/distance`. */
  type NamedShape,
  /** @deprecated Import it from `@isofront/distance`. */
  DistanceRegion,
  /** @deprecated Import it from `@isofront/distance`. */
  type DistanceRegionOptions,
} from "@isofront/distance";
