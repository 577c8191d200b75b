import type { Plugin } from "@isofront/kernel";
import { semiImplicitAdvection } from "./advection/component.js";
import { linearFaces, meanFaces } from "./advection/reconstruction.js";
import { forestFire } from "./forest-fire.js";
import { semiImplicitLevelSet } from "./level-set/component.js";

export type { FiniteVolumes } from "./advection/finite-volumes.js";
export {
  FACE_RECONSTRUCTION,
  type FaceReconstruction,
  type Reconstruct,
} from "./advection/reconstruction.js";
export { forestFire, linearFaces, meanFaces, semiImplicitAdvection, semiImplicitLevelSet };

const plugin: Plugin = [semiImplicitAdvection, meanFaces, linearFaces, semiImplicitLevelSet, forestFire];
export default plugin;
