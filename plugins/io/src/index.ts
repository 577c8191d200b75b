import type { Plugin } from "@isofront/kernel";
import { csv } from "./csv.js";
import { png } from "./png.js";
import { vtk } from "./vtk.js";

export { escapeMarkup } from "./common.js";
export { fileName, FOLDER, type OutputFolder } from "./folder.js";
export { colourAt, paint, rangeOf } from "./painting.js";
export { pictureOptions, Section, type PictureOptions, type Raster } from "./section.js";
export { csv, png, vtk };

const plugin: Plugin = [csv, vtk, png];
export default plugin;
