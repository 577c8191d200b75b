import { component } from "@isofront/kernel";
import { prepareConsistent } from "./consistent.js";
import { prepareNonConservative } from "./non-conservative.js";
import { MOMENTUM_TRANSPORT, transportOptions } from "./transport.js";

/** The `auto` momentum transport. Between similar fluids, carrying velocity is cheaper and less diffusive. */
export const automatic = component({
  kind: MOMENTUM_TRANSPORT,
  type: "auto",
  distributes: true,
  description: "consistent where one fluid is over 20 times as dense as another, else non-conservative.",
  options: transportOptions,
  create: ({ scheme }) => ({
    prepare: (flow) =>
      (flow.fluids.differWidely && !flow.massShare ? prepareConsistent : prepareNonConservative)(
        flow,
        scheme,
      ),
  }),
});
