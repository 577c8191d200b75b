export { NarrowBand } from "./band.js";
export { bending, derivativeBy, godunov, oneSided } from "./derivatives.js";
export { prepareDistortion } from "./distortion.js";
export { beyondDomain, prepareFastMarching } from "./marching/redistance.js";
export { bindMetricBending } from "./metric-bending.js";
export { isElongated } from "./whole-distance.js";
