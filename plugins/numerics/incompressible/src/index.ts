import type { Plugin } from "@isofront/kernel";
import { ghostFluid } from "./jump/ghost-fluid.js";

export { BODY_FORCE, type BodyForce } from "./body-force.js";
export { FlowBoundaries, type FlowBoundary } from "./boundaries.js";
export { DIVERGENCE_SOURCE, type DivergenceSource } from "./divergence-source.js";
export { blend, Fluids, property, type Fluid, type Material } from "./fluids.js";
export { FLOW, flowOutputFields, prepareFlowDiagnostics, type StaggeredFlow } from "./observations.js";
export { faceShare, linearAt, smoothedShare } from "./shares.js";
export { hoopRadius, staggeredStress } from "./stress.js";
export { prepareInflowCheck } from "./inflow-check.js";
export { flowOptions, wettingFlowOptions, type FlowOptions, type WettingFlowOptions } from "./options.js";
export { BDF2_GROWTH, bdf2Span, diffusionStep } from "./bdf2.js";
export { edgeGradients, edgeSlopes, type EdgeGraph, type JumpingPressure } from "./jump/edge-gradient.js";
export * from "./jump/pressure-jump.js";
export { ghostFluid };

const plugin: Plugin = [ghostFluid];
export default plugin;
