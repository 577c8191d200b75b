export { obstacle } from "./components.js";
export { findExcess } from "./walls/flux.js";
export { findFriction, findHanded } from "./walls/friction.js";
export { blockedBy, prepareSealCheck } from "./walls/inflows.js";
export { adherence, meanBeside, profileAt, wall, wallOf, type Wall } from "./walls/profile.js";
export { findTensionForce, findWeightForce, sumSwept, surface } from "./walls/surface-loads.js";
