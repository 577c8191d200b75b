export { obstacle } from "./components.js";
