/** Between the six numbers of each body and fields: the velocity of a rigid motion, and its transpose, the sum of a force. */
import type { Grid, GridField } from "@isofront/grid";
import {
  fixed,
  helper,
  input,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Bound,
  type Seen,
  type Source,
} from "@isofront/stencil";
import type { Body } from "./body.js";
import type { Placement } from "./placement.js";

const frame = {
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

const spread = stencil(
  "solids.spread",
  { rigidVelocity, frame, six: [scalar], target: [output] },
  ({ rigidVelocity, axes, frame, six, target }) => {
    if (frame.nearest === frame.body) for (const a of axes) target[a].set(rigidVelocity(frame, six, a));
  },
);

const sumLoad = stencil(
  "solids.load",
  { armOf, frame, force: [scalar], x: sum, y: sum, z: sum, aboutX: sum, aboutY: sum, aboutZ: sum },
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

/** A cell's solid share is taken from its faces, as buoyancy takes it. So a body as dense as the fluid rests. */
const sumMoments = stencil(
  "solids.moments",
  {
    armOf,
    frame,
    pair: fixed<readonly number[]>(),
    across: fixed<readonly number[]>(),
    weight: scalar,
    openFaces: [input],
    volume: sum,
    first: sum,
    second: sum,
    cosine: sum,
    sine: sum,
  },
  ({ armOf, frame, pair: [a, b], across, weight, openFaces, volume, first, second, cosine, sine }) => {
    const open =
      across.reduce((total, c) => total + openFaces[c].here + openFaces[c].at(c, 1), 0) / (2 * across.length);
    const [own, arm] = [frame.nearest === frame.body ? weight * (1 - open) : 0, armOf(frame)];
    const phase = frame.periods[a] > 0 ? (2 * Math.PI * frame.place[a]) / frame.periods[a] : 0;
    volume.add(own);
    first.add(own * arm[a]);
    second.add(own * arm[a] * arm[b]);
    cosine.add(own * Math.cos(phase));
    sine.add(own * Math.sin(phase));
  },
);

/** The size of a body within the domain. */
export interface Moments {
  readonly volume: number;
  readonly centroid: readonly number[];
  /** The integral of each product of two coordinates, about the centroid. */
  readonly second: readonly (readonly number[])[];
}

/** Binds those stencils to the bodies of a grid. */
export class RigidFields {
  private readonly centres: readonly Variable[][];
  private readonly frames: readonly Bound<typeof frame>[];

  constructor(
    private readonly grid: Grid,
    private readonly bodies: readonly Body[],
    private readonly placement: Placement,
    nearest: GridField,
  ) {
    const place = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
    const periods = grid.axes.map((a) => (grid.periodic[a] ? grid.bounds.max[a] - grid.bounds.min[a] : 0));
    this.centres = bodies.map(() => grid.axes.map(() => new Variable()));
    this.frames = this.centres.map((centre, body) => ({ body, nearest, place, centre, periods }));
  }

  /** Takes in the bodies' centres. */
  update(): void {
    this.centres.forEach((centre, n) => centre.forEach((part, a) => (part.value = this.bodies[n].centre[a])));
  }

  /** Prepares to set a vector to the rigid motion of each of some bodies, in the cells that are nearest to it. */
  prepareSpread(
    target: readonly GridField[],
    numbers: readonly number[],
  ): (velocities: Float64Array) => void {
    const six = Array.from({ length: 6 }, () => new Variable());
    const list = target[0].location === "cells" ? "cells" : "nodes";
    const calls = numbers.map((n) =>
      this.grid.bind(spread, { frame: this.frames[n], six, target }, this.placement.nearEach[n][list]),
    );
    return (velocities) =>
      calls.forEach((call, m) => {
        six.forEach((each, k) => (each.value = velocities[6 * numbers[m] + k]));
        call.run();
      });
  }

  prepareLoads(force: readonly Source[], numbers: readonly number[]): () => Float64Array {
    const { grid } = this;
    const calls = numbers.map((n) =>
      grid.bind(sumLoad, { frame: this.frames[n], force }, this.placement.nearEach[n].cells),
    );
    return () => {
      const loads = new Float64Array(6 * this.bodies.length);
      calls.forEach((call, m) => {
        const { x, y, z, aboutX, aboutY, aboutZ } = call.run();
        // The rest cancels round an axis.
        const six = grid.metric === "axisymmetric" ? [0, y] : [x, y, z, aboutX, aboutY, aboutZ];
        loads.set(
          six.map((each) => each * grid.cellMeasure),
          6 * numbers[m],
        );
      });
      return loads;
    };
  }

  /** Measures a body. Call `update` afterwards. */
  momentsOf(n: number, openFaces: GridField): Moments {
    const { grid } = this;
    const { min, max } = grid.bounds;
    const across = grid.metric === "axisymmetric" ? [1] : grid.axes;
    const args = {
      frame: this.frames[n],
      across,
      weight: grid.weights.cell,
      openFaces: openFaces.components,
    };
    const calls = grid.axes.map((a) =>
      grid.axes.map((b) =>
        grid.bind(sumMoments, { ...args, pair: [a, b] }, this.placement.nearEach[n].cells),
      ),
    );
    const centre = this.centres[n];
    const volume = calls[0][0].run().volume;
    for (const a of grid.axes) {
      // On a periodic axis the mean angle comes first, since the body may lie across the ends.
      const { cosine, sine } = calls[a][a].run();
      const period = max[a] - min[a];
      const mean = (period * Math.atan2(sine, cosine)) / (2 * Math.PI);
      centre[a].value = grid.periodic[a] ? mean - period * Math.floor((mean - min[a]) / period) : 0;
      centre[a].value += calls[a][a].run().first / volume;
    }
    if (grid.metric === "axisymmetric") centre[0].value = 0;
    return {
      volume: volume * grid.cellMeasure,
      centroid: [0, 1, 2].map((a) => centre[a]?.value ?? 0),
      second: [0, 1, 2].map((a) =>
        [0, 1, 2].map((b) => (calls[a]?.[b]?.run().second ?? 0) * grid.cellMeasure),
      ),
    };
  }
}
