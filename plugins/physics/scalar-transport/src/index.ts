import type { Plugin } from "@isofront/kernel";
import { scalarTransport } from "./scalar-transport.js";

export { scalarTransport };

const plugin: Plugin = [scalarTransport];
export default plugin;
