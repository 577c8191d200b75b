export { Camera, type CameraOptions } from "./camera.js";
export { withCaption } from "./caption.js";
export { paint, rangeOf, type Pixels } from "./painting.js";
export { checkField, pictureOptions, Section, type PictureOptions, type Raster } from "./section.js";
export { prepareSolidSurfaces } from "./solid-surface.js";
