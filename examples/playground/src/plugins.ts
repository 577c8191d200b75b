import amr from "@isofront/amr";
import combustion from "@isofront/combustion";
import conservativeLevelSet from "@isofront/conservative-level-set";
import cutCell from "@isofront/cut-cell";
import dg from "@isofront/dg";
import euler from "@isofront/euler";
import fem from "@isofront/fem";
import finiteVolume from "@isofront/finite-volume";
import frontStates from "@isofront/front-states";
import frontTracking from "@isofront/front-tracking";
import geometricFlows from "@isofront/geometric-flows";
import ghostFluid from "@isofront/ghost-fluid";
import grid from "@isofront/grid";
import groundwater from "@isofront/groundwater";
import incompressible from "@isofront/incompressible";
import integrators from "@isofront/integrators";
import type { Plugin } from "@isofront/kernel";
import levelSet from "@isofront/level-set";
import multigrid from "@isofront/multigrid";
import navierStokes from "@isofront/navier-stokes";
import nonLocalLevelSet from "@isofront/non-local-level-set";
import nonlinearDiffusion from "@isofront/nonlinear-diffusion";
import phaseChange from "@isofront/phase-change";
import poisson from "@isofront/poisson";
import prescribedMotion from "@isofront/prescribed-motion";
import scalarTransport from "@isofront/scalar-transport";
import schemes from "@isofront/schemes";
import semiImplicit from "@isofront/semi-implicit";
import solids from "@isofront/solids";
import stokes from "@isofront/stokes";
import twoWayLevelSet from "@isofront/two-way-level-set";
import unstructured from "@isofront/unstructured";
import volumeOfFluid from "@isofront/volume-of-fluid";

/** Every plugin of Isofront that needs no files and no other processes. */
export const PLUGINS: readonly Plugin[] = [
  amr,
  combustion,
  conservativeLevelSet,
  cutCell,
  dg,
  euler,
  fem,
  finiteVolume,
  frontStates,
  frontTracking,
  geometricFlows,
  ghostFluid,
  grid,
  groundwater,
  incompressible,
  integrators,
  levelSet,
  multigrid,
  navierStokes,
  nonLocalLevelSet,
  nonlinearDiffusion,
  phaseChange,
  poisson,
  prescribedMotion,
  scalarTransport,
  schemes,
  semiImplicit,
  solids,
  stokes,
  twoWayLevelSet,
  unstructured,
  volumeOfFluid,
];
