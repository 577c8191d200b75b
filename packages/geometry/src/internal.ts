export { isAcrossSeam } from "./seams.js";
