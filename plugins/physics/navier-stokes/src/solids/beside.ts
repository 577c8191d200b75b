import type { GridField, Solids } from "@isofront/grid";
import { wallOf, type wall } from "@isofront/solids/internal";
import type { Bound } from "@isofront/stencil";
import type { Flow } from "../flow.js";

/** What the parts of a step share beside solids. The fields hold only in the cells near them. */
export interface Beside {
  readonly flow: Flow;
  readonly solids: Solids;
  readonly wall: Bound<typeof wall>;
  /** The flow's `acceleration` at the start of the step. */
  readonly lastAcceleration: GridField;
  /** The velocity that the viscous step solved for, with that of the solids within them. */
  readonly solved: GridField;
  readonly viscousSpeed: GridField;
  /** Two fields at faces, for use within a method. */
  readonly spares: readonly GridField[];
}

export function allocateBeside(flow: Flow, solids: Solids): Beside {
  const { grid } = flow;
  const [lastAcceleration, ...spares] = ["lastAcceleration", "spare", "spare"].map((name) =>
    grid.field(name, { location: "faces", ghosts: 1 }),
  );
  const viscousSpeed = grid.field("viscousSpeed", { ghosts: 1 });
  return {
    flow,
    solids,
    wall: wallOf(solids, flow.passages.open, viscousSpeed),
    lastAcceleration,
    solved: grid.field("solvedVelocity", {
      location: "faces",
      ghosts: 1,
      boundary: flow.boundaries.velocity,
    }),
    viscousSpeed,
    spares,
  };
}
