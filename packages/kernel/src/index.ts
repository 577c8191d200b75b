export {
  formatPath,
  formatPoint,
  InputError,
  RunError,
  type Path,
  type Problem,
  type RunFailure,
} from "./errors.js";
export * from "./interfaces/collectives.js";
export * from "./interfaces/communicator.js";
export * from "./interfaces/integrator.js";
export * from "./interfaces/mesh.js";
export * from "./interfaces/motion-terms.js";
export * from "./interfaces/nesting.js";
export * from "./interfaces/output.js";
export * from "./interfaces/participant.js";
export * from "./interfaces/representation.js";
export * from "./interfaces/warnings.js";
export * from "./running/create-simulation.js";
export type { Progress, RunOptions, Simulation } from "./running/simulation.js";
export { component } from "./wiring/component.js";
export type {
  AnyDeclaration,
  Choice,
  Component,
  Declaration,
  Injected,
  Needs,
  Plugin,
} from "./wiring/component.js";
export * from "./wiring/environment.js";
export { contextual, part, shorthand, type ChoiceInput, type ReadContext } from "./wiring/planning.js";
export type { Catalogue } from "./wiring/registry.js";
export { didYouMean, listOptions, type OptionText } from "./wiring/schema-text.js";
export { decodeText } from "./wiring/text.js";
export { all, kind, later, optional, token } from "./wiring/token.js";
export type { Kind, Need, Token, TokenOptions } from "./wiring/token.js";
