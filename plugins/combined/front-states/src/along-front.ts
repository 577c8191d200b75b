/** Ways to find the states some distance along a front from one of its points. */
import type { FrontPoints } from "@isofront/front-tracking";
import { addState, DENSITY, PRESSURE, VELOCITY } from "./setting.js";
import type { FrontShape, Setting, SideStates } from "./setting.js";

/** Sets the state of each side at a signed distance from a point, in the direction of a tangent there. */
export type FrontSampler = (
  found: SideStates,
  states: SideStates,
  point: number,
  tangent: Float64Array,
  distance: number,
) => void;

/** By arclength, with the inside on the left. A wall mirrors a curve; beyond an open side it keeps its last state. */
export function alongCurves(setting: Setting, { count, points, facets }: FrontShape): FrontSampler {
  const { gravity, min, max, isWall } = setting;
  const [next, previous] = [0, 1].map(() => new Int32Array(count).fill(-1));
  const lengths = new Float64Array(count);
  const gap = (p: number, q: number, a: number): number =>
    setting.gap(a, points[2 * q + a] - points[2 * p + a]);
  for (let i = 0; i < facets.length; i += 2) {
    const p = facets[i];
    const q = facets[i + 1];
    next[p] = q;
    previous[q] = p;
    lengths[p] = Math.sqrt(gap(p, q, 0) ** 2 + gap(p, q, 1) ** 2);
  }
  const wallAt = (p: number): number => {
    for (let a = 0; a < 2; a++)
      if (points[2 * p + a] === min[a] ? isWall[2 * a] : points[2 * p + a] === max[a] && isWall[2 * a + 1])
        return a;
    return -1;
  };
  return (found, states, point, tangent, distance) => {
    let isForward = distance > 0;
    let rest = Math.abs(distance);
    let p = point;
    let q = point;
    let share = 0;
    let mirrored = 0;
    /** g·(place asked for − place found), for the hydrostatic pressure beyond a boundary. */
    let head = 0;
    for (let turn = 0; turn < 2 * count + 2 && rest > 0; turn++) {
      p = q;
      q = isForward ? next[p] : previous[p];
      if (q < 0) {
        const axis = wallAt((q = p));
        if (axis < 0) {
          head += Math.sign(distance) * rest * setting.along(gravity, 0, tangent, 0);
          break;
        }
        mirrored ^= 1 << axis;
        isForward = !isForward;
        continue;
      }
      const length = lengths[isForward ? p : q];
      share = Math.min(rest / length, 1);
      rest -= length;
      for (let a = 0; mirrored && a < 2; a++)
        if ((mirrored >> a) & 1) head -= 2 * gravity[a] * share * gap(p, q, a);
    }
    for (let side = 0; side < 2; side++) {
      const state = found[side];
      for (let n = 0; n < state.length; n++) state[n] = 0;
      addState(state, 1 - share, states[side], p);
      addState(state, share, states[side], q);
      state[PRESSURE] += state[DENSITY] * head;
      for (let a = 0; a < 2; a++) if ((mirrored >> a) & 1) state[VELOCITY + a] *= -1;
    }
  };
}

/** At the place on a surface that is nearest to the end of the tangent, unless that is on a sheet which faces away. */
export function alongSurface(
  setting: Setting,
  { points, normals }: FrontShape,
  front: FrontPoints,
): FrontSampler {
  const [place, within] = [0, 1].map(() => new Float64Array(3));
  return (found, states, point, tangent, distance) => {
    for (let a = 0; a < 3; a++) place[a] = points[3 * point + a] + distance * tangent[a];
    const mirrored = setting.fold(place, within);
    const nearest = front.nearest([within[0], within[1], within[2]])!;
    const isOwnSheet = setting.along(normals, 3 * point, normals, 3 * nearest.points[0]) > 0;
    for (let side = 0; side < 2; side++) {
      found[side].fill(0);
      for (let c = 0; c < 3; c++)
        addState(found[side], nearest.weights[c], states[side], isOwnSheet ? nearest.points[c] : point);
      setting.unfold(found[side], place, within, mirrored);
    }
  };
}
