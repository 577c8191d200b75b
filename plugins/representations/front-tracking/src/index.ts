import type { Plugin } from "@isofront/kernel";
import { frontTracking } from "./front-tracking.js";

export { FRONT_POINTS, type FrontPoints, type FrontSide, type PointStates } from "./front-points.js";
export { frontTracking } from "./front-tracking.js";
export { clipPiece, joinPieces, type FrontPiece } from "./pieces.js";
export type { FrontPlace } from "./view.js";

const plugin: Plugin = [frontTracking];
export default plugin;
