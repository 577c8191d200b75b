import { output, scalar, stencil } from "@isofront/stencil";
import { vectorAssignment, type Flow } from "./flow.js";
import type { Options } from "./options.js";

const stopInSolids = stencil(
  "navierStokes.stop",
  { aperture: [scalar], trial: [output] },
  ({ axes, aperture, trial }) => {
    for (const a of axes) if (aperture[a] === 0) trial[a].set(0);
  },
);

/** Prepares to set `trial` to the given velocity, and to zero on the faces that are closed. */
export function prepareInitialVelocity(
  { grid, trial, passages }: Flow,
  { velocity }: Options,
): (time: number) => void {
  const assign = vectorAssignment(trial, velocity ?? grid.axes.map(() => 0));
  const stop = grid.bind(stopInSolids, { aperture: passages.aperture, trial: trial.components });
  return (time) => {
    assign(time);
    stop.run();
  };
}
