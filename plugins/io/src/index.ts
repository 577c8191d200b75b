import type { Plugin } from "@isofront/kernel";
import { checkpoint } from "./checkpoint.js";
import { csv } from "./csv.js";
import { png } from "./png.js";
import { vtk } from "./vtk.js";

export { readCheckpoint, resume, saveCheckpoint } from "./checkpoint.js";
export { escapeMarkup } from "./common.js";
export { fileName, FOLDER, type OutputFolder } from "./folder.js";
export { colourAt, paint, rangeOf } from "./painting.js";
export { pictureOptions, Section, type PictureOptions, type Raster } from "./section.js";
export { checkpoint, csv, png, vtk };

const plugin: Plugin = [csv, vtk, png, checkpoint];
export default plugin;
