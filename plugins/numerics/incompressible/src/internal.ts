export { prepareEnergies } from "./energy.js";
export { prepareFrontCorrections } from "./jump/front-corrections.js";
export { VolumeBudget } from "./volume-budget.js";
export { prepareMeanPressure } from "./fluid-pressure.js";
export { contactAngle, wettingOf } from "./contact-angle.js";
export { watchEnergy } from "./energy-watch.js";
