export {
  /** @deprecated Import it from `@isofront/distance`. */
  prepareExtension,
} from "@isofront/distance";
export {
  /** @deprecated Import it from `@isofront/incompressible`. */
  edgeGradients,
  /** @deprecated Import it from `@isofront/incompressible`. */
  edgeSlopes,
  /** @deprecated Import it from `@isofront/incompressible`. */
  ghostFluid,
  /** @deprecated Import it from `@isofront/incompressible`. */
  PRESSURE_JUMP,
  /** @deprecated Import it from `@isofront/incompressible`. */
  type EdgeGraph,
  /** @deprecated Import it from `@isofront/incompressible`. */
  type JumpingPressure,
  /** @deprecated Import it from `@isofront/incompressible`. */
  type JumpProblem,
  /** @deprecated Import it from `@isofront/incompressible`. */
  type PreparedJump,
  /** @deprecated Import it from `@isofront/incompressible`. */
  type PressureJump,
} from "@isofront/incompressible";
export {
  /** @deprecated Import it from `@isofront/poisson`. */
  AugmentedLevelSet,
  /** @deprecated Import it from `@isofront/poisson`. */
  type CellArcs,
  /** @deprecated Import it from `@isofront/poisson`. */
  type FrontPoint,
  /** @deprecated Import it from `@isofront/poisson`. */
  type CellProblem,
  /** @deprecated Import it from `@isofront/poisson`. */
  Coefficients,
  /** @deprecated Import it from `@isofront/poisson`. */
  type Range,
  /** @deprecated Import it from `@isofront/poisson`. */
  isCut,
  /** @deprecated Import it from `@isofront/poisson`. */
  shareToFront,
  /** @deprecated Import it from `@isofront/poisson`. */
  viewOfFront,
  /** @deprecated Import it from `@isofront/poisson`. */
  type FrontView,
  /** @deprecated Import it from `@isofront/poisson`. */
  FrontSpeed,
  /** @deprecated Import it from `@isofront/poisson`. */
  rippleRates,
  /** @deprecated Import it from `@isofront/poisson`. */
  faceCoefficient,
  /** @deprecated Import it from `@isofront/poisson`. */
  prepareFrontValue,
  /** @deprecated Import it from `@isofront/poisson`. */
  type FrontValueProblem,
  /** @deprecated Import it from `@isofront/poisson`. */
  type SideEquation,
  /** @deprecated Import it from `@isofront/poisson`. */
  poisson,
  /** @deprecated Import it from `@isofront/poisson`. */
  type InterfaceProblem,
  /** @deprecated Import it from `@isofront/poisson`. */
  type PoissonData,
  /** @deprecated Import it from `@isofront/poisson`. */
  type PoissonSide,
  /** @deprecated Import it from `@isofront/poisson`. */
  solveInterfaceProblem,
} from "@isofront/poisson";
