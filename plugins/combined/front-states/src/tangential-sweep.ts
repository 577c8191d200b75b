import type { FrontPoints } from "@isofront/front-tracking";
import { alongCurves, alongSurface, type FrontSampler } from "./along-front.js";
import type { Lines } from "./lines.js";
import type { StatedFront } from "./normal-propagation.js";
import { DENSITY, INSIDE, OUTSIDE, PRESSURE, VELOCITY, type Setting } from "./setting.js";

/** A shear below this share of the speeds at a point has no direction worth following. */
const LEAST_SHEAR = 1e-3;

/** For each point, its tangents and then its normal. In 3D the first tangent follows the shear, if there is any. */
function framesOf(setting: Setting, { count, normals, states }: StatedFront): Float64Array {
  const { dimension: d, width } = setting;
  const frames = new Float64Array(d * d * count);
  const inside = states[INSIDE];
  for (let point = 0, at = 0; point < count; point++, at += d * d) {
    const n = d * point;
    for (let a = 0; a < d; a++) frames[at + d * (d - 1) + a] = normals[n + a];
    if (d === 2) {
      frames[at] = -normals[n + 1];
      frames[at + 1] = normals[n];
      continue;
    }
    const from = width * point;
    let least = 0;
    for (let a = 0; a < 3; a++) {
      frames[at + a] = states[OUTSIDE][from + VELOCITY + a] - inside[from + VELOCITY + a];
      if (Math.abs(normals[n + a]) < Math.abs(normals[n + least])) least = a;
    }
    const normal = setting.along(frames, at, normals, n);
    for (let a = 0; a < 3; a++) frames[at + a] -= normal * normals[n + a];
    const speeds =
      Math.abs(inside[from + PRESSURE]) / inside[from + DENSITY] +
      setting.along(inside, from + VELOCITY, inside, from + VELOCITY);
    if (setting.along(frames, at, frames, at) <= LEAST_SHEAR ** 2 * speeds)
      for (let a = 0; a < 3; a++) frames[at + a] = +(a === least) - normals[n + least] * normals[n + a];
    const size = Math.sqrt(setting.along(frames, at, frames, at));
    for (let a = 0; a < 3; a++) frames[at + a] /= size;
    for (let a = 0; a < 3; a++) {
      const b = (a + 1) % 3;
      const c = (a + 2) % 3;
      frames[at + 3 + a] = normals[n + b] * frames[at + c] - normals[n + c] * frames[at + b];
    }
  }
  return frames;
}

/**
 * The geometric source of (4.15): each side expands at the rate v_T T₀/x. Within a cell of the axis, or of a wall round
 * it, the rate is that of the whole ring from there to the next sample. On the axis that is the limit ∂u/∂x.
 */
function spread(
  setting: Setting,
  front: StatedFront,
  frames: Float64Array,
  sample: FrontSampler,
  dt: number,
): void {
  const { width, gases, min, h, isWall } = setting;
  const { count, points, states } = front;
  const [ahead, behind] = [0, 1].map(() => states.map(() => new Float64Array(width)));
  for (let point = 0, at = 0; point < count; point++, at += width) {
    const x = points[2 * point];
    const slope = frames[4 * point];
    const step = setting.stepAlong(frames, 4 * point);
    const gap = x - min[0];
    const ring = gap + h[0];
    const limit = isWall[0] && gap < h[0] ? ring / (ring + 2 * min[0]) - gap * setting.spreadingAt(x) : 0;
    if (limit > 0) {
      sample(ahead, states, point, frames.subarray(4 * point), step);
      sample(behind, states, point, frames.subarray(4 * point), -step);
    }
    for (let side = INSIDE; side <= OUTSIDE; side++) {
      const own = states[side];
      const rate =
        slope * setting.spreadingAt(x) * setting.along(own, at + VELOCITY, frames, 4 * point) +
        (limit * slope * (ahead[side][VELOCITY] - behind[side][VELOCITY])) / (2 * step);
      const { gamma, stiffness } = gases[side].fit(own[at + DENSITY], own[at + PRESSURE]);
      own[at + DENSITY] *= Math.exp(-rate * dt);
      own[at + PRESSURE] += (own[at + PRESSURE] + stiffness) * Math.expm1(-gamma * rate * dt);
    }
  }
}

/**
 * Advances the states on each side by the Euler equations along the front, (4.15) of Glimm, Grove and Zhang (2002): the
 * scheme of the grid, on states that are sampled a cell apart. All their velocities are taken in the frame of the middle
 * point, which is how curvature enters. No point moves.
 */
export function sweepAlongFront(
  setting: Setting,
  lines: readonly Lines[],
  points: FrontPoints,
  front: StatedFront,
  dt: number,
): void {
  const { dimension: d, width } = setting;
  const { count, states } = front;
  if (d === 1) return;
  const frames = framesOf(setting, front);
  const sample = d === 2 ? alongCurves(setting, front) : alongSurface(setting, front, points);
  if (setting.grid.revolutions > 0) spread(setting, front, frames, sample, dt);
  const found = states.map(() => new Float64Array(width));
  const tangent = new Float64Array(d);
  const { reach } = lines[0];
  for (let direction = 0; direction < d - 1; direction++) {
    const vectorAt = (point: number, part: number): number => d * (d * point + ((direction + part) % d));
    for (const each of lines) each.begin(dt);
    for (let point = 0; point < count; point++) {
      for (let a = 0; a < d; a++) tangent[a] = frames[vectorAt(point, 0) + a];
      const step = setting.stepAlong(tangent, 0);
      for (let k = -reach; k <= reach; k++) {
        if (k !== 0) sample(found, states, point, tangent, k * step);
        for (let side = INSIDE; side <= OUTSIDE; side++) {
          const { cells } = lines[side];
          const source = k === 0 ? states[side] : found[side];
          const from = k === 0 ? width * point : 0;
          const at = width * (k + reach);
          cells[at + DENSITY] = source[from + DENSITY];
          cells[at + PRESSURE] = source[from + PRESSURE];
          for (let part = 0; part < d; part++)
            cells[at + VELOCITY + part] = setting.along(
              source,
              from + VELOCITY,
              frames,
              vectorAt(point, part),
            );
        }
      }
      for (const each of lines) {
        each.straighten(step);
        each.add(step, setting.along(setting.gravity, 0, tangent, 0));
      }
    }
    lines.forEach((each, side) => {
      const results = each.finish((point) => setting.placeOfPoint(front, point));
      const target = states[side];
      target.set(results);
      for (let point = 0, at = VELOCITY; point < count; point++, at += width) {
        for (let a = 0; a < d; a++) {
          target[at + a] = 0;
          for (let part = 0; part < d; part++)
            target[at + a] += results[at + part] * frames[vectorAt(point, part) + a];
        }
      }
    });
  }
}
