export { brief } from "./elements.js";
export { pack, unpack } from "./packing.js";
export * from "./recording.js";
export { Viewer } from "./viewer.js";
