/** The fluids slide along a front whose points move along their normals alone, and so carry its shape past them. */
import type { StatedFront } from "./normal-propagation.js";
import { DENSITY, INSIDE, OUTSIDE, VELOCITY, type Setting } from "./setting.js";

/** At each point, the velocity along the front of the two fluids' centre of mass. Ripples travel with it. */
export function slidingVelocities(setting: Setting, { count, normals, states }: StatedFront): Float64Array {
  const { dimension, width } = setting;
  const [inside, outside] = [states[INSIDE], states[OUTSIDE]];
  const sliding = new Float64Array(dimension * count);
  for (let at = 0, from = 0; at < sliding.length; at += dimension, from += width) {
    const share = inside[from + DENSITY] / (inside[from + DENSITY] + outside[from + DENSITY]);
    for (let a = 0; a < dimension; a++)
      sliding[at + a] = share * inside[from + VELOCITY + a] + (1 - share) * outside[from + VELOCITY + a];
    const normal = setting.along(sliding, at, normals, at);
    for (let a = 0; a < dimension; a++) sliding[at + a] -= normal * normals[at + a];
  }
  return sliding;
}

/**
 * Adds −κ(v dt)²/2 to the way that each point goes along its normal, with v the sliding velocity and κ the curvature in
 * its direction. That is the term of second order for a normal that turns within the step, which the paper leaves out.
 * Without it the step is a centred forward one, and ripples grow wherever the fluids slide.
 */
export function addTurning(setting: Setting, front: StatedFront, dt: number, travels: Float64Array): void {
  const { dimension } = setting;
  const { count, points, normals, facets } = front;
  const sliding = slidingVelocities(setting, front);
  const rises = new Float64Array(count);
  const squares = new Float64Array(count);
  const edge = new Float64Array(dimension);
  for (let corner = 0; dimension > 1 && corner < facets.length; corner++) {
    const p = facets[corner];
    const q = facets[(corner + 1) % dimension === 0 ? corner + 1 - dimension : corner + 1];
    for (let a = 0; a < dimension; a++)
      edge[a] = setting.gap(a, points[dimension * q + a] - points[dimension * p + a]);
    const square = setting.along(edge, 0, edge, 0);
    if (square === 0) continue;
    const aligned = setting.along(edge, 0, sliding, dimension * p) ** 2 / square;
    const weight = (aligned * aligned) / Math.sqrt(square);
    rises[p] += weight * setting.along(edge, 0, normals, dimension * p);
    squares[p] += weight * square;
  }
  for (let p = 0; p < count; p++)
    if (squares[p] > 0)
      travels[p] +=
        (rises[p] / squares[p]) * setting.along(sliding, dimension * p, sliding, dimension * p) * dt * dt;
}
