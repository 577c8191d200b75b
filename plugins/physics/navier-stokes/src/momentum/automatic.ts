import { component } from "@isofront/kernel";
import type { Flow } from "../flow.js";
import { prepareExtended } from "./extended.js";
import { prepareFluxConsistent } from "./flux-consistent.js";
import { prepareNonConservative } from "./non-conservative.js";
import { MOMENTUM_TRANSPORT, transportOptions } from "./transport.js";

/** Between similar fluids, carrying velocity is cheaper and less diffusive. */
function choose({ fluids, massShare, volumes }: Flow): typeof prepareNonConservative {
  if (!fluids.differWidely || massShare) return prepareNonConservative;
  return volumes ? (flow, scheme) => prepareFluxConsistent(flow, volumes, scheme) : prepareExtended;
}

/** The `auto` momentum transport. */
export const automatic = component({
  kind: MOMENTUM_TRANSPORT,
  type: "auto",
  distributes: true,
  description:
    "Where one fluid is over 20 times as dense as another: consistent if the interface moves by volume fluxes, else extended. Otherwise non-conservative.",
  options: transportOptions,
  create: ({ scheme }) => ({ prepare: (flow) => choose(flow)(flow, scheme) }),
});
