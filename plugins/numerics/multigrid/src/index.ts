import { POISSON_SOLVER } from "@isofront/grid";
import { component, type Plugin } from "@isofront/kernel";
import { z } from "zod";
import { prepareMultigrid } from "./solver.js";

export { prepareCycle, type Cycle } from "./cycle.js";
export type { Coefficients } from "./level.js";
export { prepareMultigrid };

/** The `multigrid` Poisson solver. */
export const multigrid = component({
  kind: POISSON_SOLVER,
  type: "multigrid",
  distributes: true,
  description:
    "Conjugate gradients, preconditioned by a multigrid cycle. For any cell counts, spacings and coefficients.",
  options: z.strictObject({}),
  create: () => ({ takesCoupling: true, prepare: prepareMultigrid }),
});

const plugin: Plugin = [multigrid];
export default plugin;
