import type { Grid } from "@isofront/grid";
import { forcedStep, valueAt, type StepLimit, type TimeSettings } from "@isofront/kernel";
import type { Body } from "./body.js";
import type { SurfacePoint } from "./survey.js";

const SAMPLES = 2000;
/** How far in its phase a step may take an oscillation, in radians. */
const PHASE = 0.15;

/** The step that follows a function of time: a share of its size over the size of its rate, both as root mean squares. */
function followingStep(at: (time: number) => number, { start, end }: TimeSettings): number {
  const interval = (end - start) / SAMPLES;
  // The offsets keep the samples from all meeting one phase.
  const times = Array.from({ length: SAMPLES }, (_, n) => start + (n + ((n * 0.618) % 1) / 2) * interval);
  const values = times.map(at);
  const rates = values.slice(1).map((value, n) => (value - values[n]) / (times[n + 1] - times[n]));
  const rate = Math.hypot(...rates);
  return rate > 0 ? Math.min((PHASE * Math.hypot(...values)) / rate, forcedStep({ start, end })) : Infinity;
}

/** Given velocities may be small, or pass through zero, and must still be followed. */
export function givenMotionLimit(
  grid: Grid,
  bodies: readonly Body[],
  surfaces: readonly (readonly SurfacePoint[])[],
  time: TimeSettings,
): StepLimit {
  const histories = bodies.flatMap((body, n) => [
    ...(body.moves ? [0, 1, 2, 3, 4, 5].map((k) => (t: number) => body.givenVelocity(k, t)) : []),
    ...(body.options.surfaceVelocity ?? []).flatMap((part) =>
      surfaces[n]
        .filter((_, m, all) => m % Math.ceil(all.length / 8) === 0)
        .map(
          ({ place }) =>
            (t: number) =>
              valueAt(part, place.slice(0, grid.dimension), t),
        ),
    ),
  ]);
  const fitted = bodies.some(({ movingShape }) => movingShape) ? forcedStep(time) : Infinity;
  return {
    name: "motion of solids",
    step: Math.min(fitted, ...histories.map((at) => followingStep(at, time))),
  };
}
