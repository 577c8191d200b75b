export { NarrowBand } from "./band.js";
export { isCut } from "./cut-edge.js";
export { bending, derivativeBy, godunov, oneSided } from "./derivatives.js";
export { prepareDistortion } from "./distortion.js";
export { meanOf, neighbours, totalWeight, type Neighbour } from "./extension/upwind.js";
export { prepareShapeValues } from "./initial-distance.js";
export { beyondDomain, prepareFastMarching } from "./marching/redistance.js";
export { bindMetricBending } from "./metric-bending.js";
export { isElongated } from "./whole-distance.js";
