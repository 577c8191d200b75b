import type { Plugin } from "@isofront/kernel";
import { checkpoint } from "./checkpoint.js";
import { csv } from "./csv.js";
import { gif } from "./gif.js";
import { png } from "./png.js";
import { stl } from "./stl.js";
import { vtk } from "./vtk.js";

export { readCheckpoint, resume, saveCheckpoint } from "./checkpoint.js";
export { escapeMarkup } from "./common.js";
export { fileName, FOLDER, type OutputFolder } from "./folder.js";
export { recorder, type RecorderOptions } from "./recorder.js";
export { checkpoint, csv, gif, png, stl, vtk };

const plugin: Plugin = [csv, vtk, png, gif, stl, checkpoint];
export default plugin;
