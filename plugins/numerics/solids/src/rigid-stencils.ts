/** Between the six numbers of a body and fields: what a rigid motion gives them, and its transpose, the sum of a load. */
import { fixed, helper, input, output, scalar, stencil, sum, type Seen } from "@isofront/stencil";

export const frame = {
  body: scalar,
  nearest: scalar,
  place: [scalar],
  centre: [scalar],
  periods: [scalar],
} as const;

/** From a body's centre to the nearest image of the cell's. Of a face normal to an axis, only the part along that differs. */
function armOf({ place, centre, periods }: Seen<typeof frame>): number[] {
  return [0, 1, 2].map((a) => {
    if (a >= place.length) return 0;
    const arm = place[a] - centre[a];
    return periods[a] > 0 ? arm - periods[a] * Math.floor(arm / periods[a] + 0.5) : arm;
  });
}

const rigidVelocity = helper(
  { armOf },
  ({ armOf }) =>
    (own: Seen<typeof frame>, six: readonly number[], a: number): number => {
      const [arm, b, c] = [armOf(own), (a + 1) % 3, (a + 2) % 3];
      return six[a] + six[3 + b] * arm[c] - six[3 + c] * arm[b];
    },
);

export const spread = stencil(
  "solids.spread",
  { rigidVelocity, frame, six: [scalar], target: [output] },
  ({ rigidVelocity, axes, frame, six, target }) => {
    if (frame.nearest === frame.body) for (const a of axes) target[a].set(rigidVelocity(frame, six, a));
  },
);

export const sums = { x: sum, y: sum, z: sum, aboutX: sum, aboutY: sum, aboutZ: sum } as const;

export const sumLoad = stencil(
  "solids.load",
  { armOf, frame, force: [scalar], ...sums },
  ({ armOf, frame, force, x, y, z, aboutX, aboutY, aboutZ }) => {
    const [arm, own] = [
      armOf(frame),
      [0, 1, 2].map((a) => (a < force.length && frame.nearest === frame.body ? force[a] : 0)),
    ];
    [x, y, z].forEach((total, a) => total.add(own[a]));
    [aboutX, aboutY, aboutZ].forEach((total, a) =>
      total.add(arm[(a + 1) % 3] * own[(a + 2) % 3] - arm[(a + 2) % 3] * own[(a + 1) % 3]),
    );
  },
);

/** `moments` has, for each axis, those of its faces' open parts along each of the other axes. */
export const cutFaces = { h: [scalar], weights: [input], open: [input], moments: [[input]] } as const;

/**
 * What the solid part of a face passes in a rigid motion. Its velocity counts at the centroid of that part: otherwise a ball
 * would stir the fluid as it spins, and a light one be spun by any pressure.
 * @param side - 0 for the cell's low face along the axis, 1 for its high one.
 */
const solidFlux = helper(
  { rigidVelocity },
  ({ rigidVelocity }) =>
    (
      own: Seen<typeof frame>,
      { h, open, moments }: Seen<typeof cutFaces>,
      six: readonly number[],
      a: number,
      side: number,
    ): number => {
      const [b, c] = [(a + 1) % 3, (a + 2) % 3];
      const moment = (axis: number): number =>
        axis < h.length ? moments[a][axis < a ? axis : axis - 1].at(a, side) : 0;
      return (
        (1 - open[a].at(a, side)) * rigidVelocity(own, six, a) -
        six[3 + b] * moment(c) +
        six[3 + c] * moment(b)
      );
    },
);

/** J U: the volume per time by which a rigid motion enlarges a cell, over the cell's size. */
const swept = helper(
  { solidFlux },
  ({ solidFlux }) =>
    (own: Seen<typeof frame>, faces: Seen<typeof cutFaces>, six: readonly number[]): number =>
      faces.h.reduce((total, h, a) => {
        const weight = (faces.weights[a].here + faces.weights[a].at(a, 1)) / 2;
        return total + (weight * (solidFlux(own, faces, six, a, 1) - solidFlux(own, faces, six, a, 0))) / h;
      }, 0),
);

export const spreadFlux = stencil(
  "solids.spreadFlux",
  { solidFlux, frame, cutFaces, six: [scalar], target: [output] },
  ({ solidFlux, axes, frame, cutFaces, six, target }) => {
    if (frame.nearest === frame.body)
      for (const a of axes) target[a].set(solidFlux(frame, cutFaces, six, a, 0));
  },
);

export const addSwept = stencil(
  "solids.swept",
  { swept, frame, cutFaces, six: [scalar], open: scalar, result: output },
  ({ swept, frame, cutFaces, six, open, result }) => {
    if (frame.nearest === frame.body && open > 0) result.set(result.here + swept(frame, cutFaces, six));
  },
);

/** Jᵀ p (Batty, Bertails and Bridson, 2007). */
export const sumPressure = stencil(
  "solids.pressureLoad",
  { swept, frame, cutFaces, open: scalar, pressure: scalar, datum: scalar, ...sums },
  ({ swept, frame, cutFaces, open, pressure, datum, x, y, z, aboutX, aboutY, aboutZ }) => {
    if (frame.nearest !== frame.body || open === 0) return;
    const totals = [x, y, z, aboutX, aboutY, aboutZ];
    totals.forEach((total, k) =>
      total.add(
        (pressure - datum) *
          swept(
            frame,
            cutFaces,
            totals.map((_, n) => (n === k ? 1 : 0)),
          ),
      ),
    );
  },
);

export const sumMoments = stencil(
  "solids.moments",
  {
    armOf,
    frame,
    pair: fixed<readonly number[]>(),
    weight: scalar,
    open: scalar,
    moments: [[scalar]],
    volume: sum,
    first: sum,
    second: sum,
    cosine: sum,
    sine: sum,
  },
  ({ armOf, frame, pair: [a, b], weight, open, moments, volume, first, second, cosine, sine }) => {
    const [own, arm] = [frame.nearest === frame.body ? weight * (1 - open) : 0, armOf(frame)];
    const phase = frame.periods[a] > 0 ? (2 * Math.PI * frame.place[a]) / frame.periods[a] : 0;
    volume.add(own);
    // The solid's part of a cut cell lies off its centre, as that of the faces does.
    const offsets = moments.flatMap((along, c) => (c === a ? [] : [along[a < c ? a : a - 1]]));
    const offset =
      frame.nearest === frame.body ? offsets.reduce((total, each) => total + each) / offsets.length : 0;
    first.add(own * arm[a] - weight * offset);
    second.add(own * arm[a] * arm[b]);
    cosine.add(own * Math.cos(phase));
    sine.add(own * Math.sin(phase));
  },
);
