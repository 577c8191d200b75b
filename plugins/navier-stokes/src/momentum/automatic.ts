import { component } from "@isofront/kernel";
import { prepareConsistent } from "./consistent.js";
import { prepareNonConservative } from "./non-conservative.js";
import { MOMENTUM_TRANSPORT, transportOptions } from "./transport.js";

/** Below this ratio of densities the lighter fluid drags little, and carrying velocity is cheaper and less diffusive. */
const LARGE_RATIO = 20;

/** The `auto` momentum transport. */
export const automatic = component({
  kind: MOMENTUM_TRANSPORT,
  type: "auto",
  description: `consistent where one fluid is over ${LARGE_RATIO} times as dense as another, else non-conservative.`,
  options: transportOptions,
  create: ({ scheme }) => ({
    prepare(flow) {
      const densities = flow.fluids.materials.map(({ density }) => density);
      const isLarge = Math.max(...densities) > LARGE_RATIO * Math.min(...densities);
      return (isLarge ? prepareConsistent : prepareNonConservative)(flow, scheme);
    },
  }),
});
