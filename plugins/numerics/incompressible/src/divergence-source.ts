import type { GridField } from "@isofront/grid";
import { token } from "@isofront/kernel";

/** Volume that another component makes or takes within a flow. The sources of all components add. */
export interface DivergenceSource {
  /** ∇·u at cells. What is made has the velocity of the fluid around it. */
  readonly divergence?: GridField;
  /**
   * For a source that turns the outside fluid into the inside one across a band, as a flame does: the inside's share
   * of the mass, at faces, with a layer of ghosts. The flow takes its density from this, and has no sharp jump.
   */
  readonly massShare?: GridField;
}

/** Provide it to make a flow expand. Bring the fields to their time in `start` and `afterMove`, which run before the flow's. */
export const DIVERGENCE_SOURCE = token<DivergenceSource>("divergence source", {
  ifUntaken: "Add a physics of type navier-stokes, or remove the option that causes it.",
});
