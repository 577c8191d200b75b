import type { Plugin } from "@isofront/kernel";
import { characteristicLevelSet } from "./characteristic/component.js";
import { coVolumeLevelSet } from "./co-volume/component.js";
import { inflowLevelSet } from "./inflow/component.js";

export { characteristicLineStep } from "./characteristic/line.js";
export type { AngleInput } from "./co-volume/anisotropy.js";
export { flowToDistance, type DistanceFlow, type InflowSettings } from "./inflow/stepping.js";
export { characteristicLevelSet, coVolumeLevelSet, inflowLevelSet };

const plugin: Plugin = [characteristicLevelSet, coVolumeLevelSet, inflowLevelSet];
export default plugin;
