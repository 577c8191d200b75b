import type { FrontForce } from "./front-force.js";
import { prepareNetForceRemoval } from "./net-force.js";
import { prepareOutflowTension } from "./outflow-tension.js";
import type { JumpProblem } from "./pressure-jump.js";

/** What a pressure jump does to σκ ΔH/h once it has set it on all faces, and before it adds anything else. */
export interface FrontCorrections {
  run(): void;
  /** For `PreparedJump`. */
  readonly actsOnOutflows: boolean;
}

/** Takes the net force off closed fronts, and lets fronts leave through outflows. Both are for two fluids only. */
export function prepareFrontCorrections(
  { fluids, tension, boundaries, cancelsNetForce, solids }: JumpProblem,
  force: Omit<FrontForce, "tension">,
): FrontCorrections {
  if (!boundaries || fluids.within.length !== 1 || fluids.within[0].tension === 0)
    return { run() {}, actsOnOutflows: false };
  const { walls = [], contactAngles = {} } = boundaries.motion;
  const mirrors = walls.filter((name) => !(name in contactAngles));
  const steps = [
    ...(cancelsNetForce ? [prepareNetForceRemoval({ ...force, tension }, mirrors, solids)] : []),
    ...boundaries.outflows.map(({ side }) => prepareOutflowTension({ ...force, tension }, side)),
  ];
  return { run: () => steps.forEach((step) => step()), actsOnOutflows: true };
}
