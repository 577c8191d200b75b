import type { Plugin } from "@isofront/kernel";
import { frontStates } from "./component.js";
import { shockMonitor } from "./shock-monitor.js";

export { FRONT_FLOW, frontStates, type FrontFlow } from "./component.js";
export { shockMonitor, TRACKED_SHOCKS, type TrackedShock } from "./shock-monitor.js";
export { SUBDOMAIN, type Parcel, type Subdomain } from "./subdomain.js";

const plugin: Plugin = [frontStates, shockMonitor];
export default plugin;
