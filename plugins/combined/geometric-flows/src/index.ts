import type { Plugin } from "@isofront/kernel";
import { diffusionGenerated } from "./junctions/diffusion-generated.js";
import { projectedLevelSets } from "./junctions/projected-level-sets.js";
import { parametricFlow } from "./parametric/component.js";
import { formulaEnergy, quadraticEnergy } from "./surface-diffusion/energy.js";
import { surfaceDiffusionGraph } from "./surface-diffusion/graph.js";
import { surfaceDiffusionLevelSet } from "./surface-diffusion/level-set.js";
import { volumePreservingAcceleration, volumePreservingFlow } from "./volume-preserving.js";
import { vortexMethod } from "./vortex/component.js";

export { SURFACE_ENERGY, type EnergyGradient, type SurfaceEnergy } from "./surface-diffusion/energy.js";
export { formulaEnergy, quadraticEnergy, surfaceDiffusionGraph, surfaceDiffusionLevelSet };
export {
  diffusionGenerated,
  parametricFlow,
  projectedLevelSets,
  volumePreservingAcceleration,
  volumePreservingFlow,
  vortexMethod,
};

const plugin: Plugin = [
  surfaceDiffusionGraph,
  surfaceDiffusionLevelSet,
  quadraticEnergy,
  formulaEnergy,
  volumePreservingFlow,
  volumePreservingAcceleration,
  parametricFlow,
  projectedLevelSets,
  diffusionGenerated,
  vortexMethod,
];
export default plugin;
