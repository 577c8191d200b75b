/**
 * The rigid motion of a shape whose formula f has t in it. Its surface moves along the normal at −f_t/|∇f|, and the six
 * velocities are fitted to that by least squares. What the shape leaves open, such as the spin of a disc, is taken as 0.
 */
import type { Grid } from "@isofront/grid";
import { RunError, type Formula, type Point } from "@isofront/kernel";
import { factorSymmetric, solveFactored } from "@isofront/linalg";
import type { Body } from "./body.js";
import { cross, XYZ } from "./rotation.js";
import type { SurfacePoint } from "./survey.js";

const MOST_POINTS = 100;
/** How far the surface may stray from the rigid body, in cells. */
const GREATEST_MISFIT = 0.25;
/** The weight of rest in the fit, for sliding and for turning. Turning has more, so a slide is never taken for one. */
const RIDGE = [1e-6, 1e-4];

/** Prepares to find the velocities at some time ahead of that of the body's place. */
export function prepareRigidFit(
  grid: Grid,
  body: Body,
  formula: Formula,
  surface: readonly SurfacePoint[],
  duration: number,
): (time: number, ahead: number) => Float64Array {
  const points = surface.filter((_, n) => n % Math.ceil(surface.length / MOST_POINTS) === 0);
  const [step, moment] = [1e-6 * grid.coarsest, 1e-8 * duration];
  const at = (place: Point, time: number): number => formula.at(place.slice(0, grid.dimension), time);
  return (time, ahead) => {
    const [matrix, velocities] = [new Float64Array(21), new Float64Array(6)];
    const now = time + ahead;
    let [misfit, size] = [0, 0];
    for (const point of points) {
      const before = body.armOf(point.place);
      const arm = cross(body.velocities.subarray(3), before).map((turn, a) => before[a] + ahead * turn);
      const place = XYZ.map((a) => body.centre[a] + ahead * body.velocities[a] + arm[a]);
      const gradient = XYZ.map(
        (a) =>
          (at(place.with(a, place[a] + step), now) - at(place.with(a, place[a] - step), now)) / (2 * step),
      );
      const slope = Math.hypot(...gradient);
      if (!(slope > 0)) continue;
      const normal = gradient.map((part) => part / slope);
      const speed = (at(place, now - moment) - at(place, now + moment)) / (2 * moment * slope);
      const row = [...normal, ...cross(arm, normal)];
      row.forEach((entry, i) => {
        velocities[i] += entry * speed;
        for (let j = 0; j <= i; j++) matrix[(i * (i + 1)) / 2 + j] += entry * row[j];
      });
      misfit += (at(place, now) / slope) ** 2;
      size += Math.hypot(...arm) ** 2;
    }
    if (!(Math.sqrt(misfit / points.length) < GREATEST_MISFIT * grid.coarsest))
      throw new RunError({
        field: body.name,
        what: "its formula of t does not move it as a rigid body",
        time: now,
        cure: "A solid cannot change its shape. Give it under solids, with a velocity and an angularVelocity.",
      });
    for (let i = 0; i < 6; i++)
      matrix[(i * (i + 3)) / 2] += i < 3 ? RIDGE[0] * points.length : RIDGE[1] * size;
    factorSymmetric(matrix, 6);
    solveFactored(matrix, 6, velocities);
    return grid.metric === "axisymmetric" ? velocities.map((each, k) => (k === 1 ? each : 0)) : velocities;
  };
}
