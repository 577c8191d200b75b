import { output, scalar, stencil } from "@isofront/stencil";
import { vectorAssignment, type Flow } from "./flow.js";
import type { Options } from "./options.js";

const stopInSolids = stencil(
  "navierStokes.stop",
  { reach: [scalar], trial: [output] },
  ({ axes, reach, trial }) => {
    for (const a of axes) if (reach[a] === 0) trial[a].set(0);
  },
);

/** Prepares to set `trial` to the given velocity, and to zero on the faces that are closed. */
export function prepareInitialVelocity(
  { grid, trial, passages }: Flow,
  { velocity }: Options,
): (time: number) => void {
  const assign = vectorAssignment(trial, velocity ?? grid.axes.map(() => 0));
  const stop = grid.bind(stopInSolids, { reach: passages.reach, trial: trial.components });
  return (time) => {
    assign(time);
    stop.run();
  };
}
