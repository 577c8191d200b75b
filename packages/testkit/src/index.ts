export { representationConformance, type ConformanceCheck } from "./conformance.js";
export { convergenceOrder } from "./convergence.js";
export type { Domain, Feature, Subject } from "./harness.js";
export { physicsConformance, type PhysicsSubject } from "./physics-checks.js";
export { unstructuredBox } from "./harness.js";
