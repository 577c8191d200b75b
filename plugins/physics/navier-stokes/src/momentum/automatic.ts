import { component } from "@isofront/kernel";
import type { Flow } from "../flow.js";
import { prepareExtended } from "./extended.js";
import { prepareNonConservative } from "./non-conservative.js";
import { MOMENTUM_TRANSPORT, transportOptions } from "./transport.js";

/** Between similar fluids, carrying velocity is cheaper and less diffusive. */
function choose({ fluids, massShare }: Flow): typeof prepareNonConservative {
  return fluids.differWidely && !massShare ? prepareExtended : prepareNonConservative;
}

/** The `auto` momentum transport. */
export const automatic = component({
  kind: MOMENTUM_TRANSPORT,
  type: "auto",
  distributes: true,
  description: "extended where one fluid is over 20 times as dense as another, else non-conservative.",
  options: transportOptions,
  create: ({ scheme }) => ({ prepare: (flow) => choose(flow)(flow, scheme) }),
});
