import type { GridField } from "@isofront/grid";
import { token } from "@isofront/kernel";

/** A force that another component exerts on a flow. Its fields have their ghosts filled. */
export interface BodyForce {
  /** Per volume, at faces. */
  readonly force?: GridField;
  /** At cells: by what share the fluid there weighs more than its density says, as in Boussinesq's approximation. */
  readonly extraWeight?: GridField;
}

/** Provide it to push a flow. Bring the fields to the end of the step in `afterMove`, which runs before the flow's. */
export const BODY_FORCE = token<BodyForce>("body force", {
  ifUntaken:
    "Add a physics that takes it, such as navier-stokes or stokes, or remove the option that causes it.",
});
