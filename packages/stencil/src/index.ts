export { denseLayout, lineLayout, placeOf, reversed, scaled, shifted, transposed } from "./block.js";
export type { Block, Layout } from "./block.js";
export * from "./boxes.js";
export { StencilError } from "./compiler/interpreter.js";
export { ENGINE } from "./engine-token.js";
export * from "./engine.js";
export { nativeLibrary } from "./native-library.js";
export type { NativeLibrary } from "./runtime/platform.js";
export type { Call, CallOptions } from "./runtime/call.js";
export {
  Computed,
  Constant,
  fixed,
  helper,
  input,
  maximum,
  minimum,
  optional,
  output,
  scalar,
  stencil,
  sum,
  Variable,
} from "./stencil.js";
export type {
  Accumulator,
  Bound,
  BoundName,
  Inlinable,
  Input,
  Output,
  Parameter,
  Position,
  Results,
  Seen,
  Signature,
  Signatures,
  Source,
  Stencil,
} from "./stencil.js";
