import type { Grid, GridField, Solids } from "@isofront/grid";
import { Variable, type Bound, type Call, type Results, type Source } from "@isofront/stencil";
import type { Body } from "./body.js";
import type { Placement, TileList } from "./placement.js";
import {
  addSwept,
  spread,
  spreadFlux,
  sumLoad,
  sumMoments,
  sumPressure,
  type cutFaces,
  type frame,
  type sums,
} from "./rigid-stencils.js";

/** The size of a body within the domain. */
export interface Moments {
  readonly volume: number;
  readonly centroid: readonly number[];
  /** The integral of each product of two coordinates, about the centroid. */
  readonly second: readonly (readonly number[])[];
}

/** Does something for the six velocities of each body. */
type Motion = (velocities: Float64Array) => void;

/** Binds the stencils of rigid motions and loads to the bodies of a grid. */
export class RigidFields {
  private readonly centres: readonly Variable[][];
  private readonly cutFaces: Bound<typeof cutFaces>;
  private readonly open: GridField;
  private readonly frames: readonly Bound<typeof frame>[];

  constructor(
    private readonly grid: Grid,
    private readonly bodies: readonly Body[],
    private readonly placement: Placement,
    { nearest, openFaces, openCells }: Pick<Solids, "nearest" | "openFaces" | "openCells">,
    moments: readonly (readonly GridField[])[],
  ) {
    this.cutFaces = { h: grid.spacing, weights: grid.weights.face, open: openFaces.components, moments };
    this.open = openCells;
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
  prepareSpread(target: readonly GridField[], numbers: readonly number[]): Motion {
    const list = target[0].location === "cells" ? "cells" : "nodes";
    return this.forMotions(numbers, (frame, six, near) =>
      this.grid.bind(spread, { frame, six, target }, near[list]),
    );
  }

  /** The same for what the solid parts of the faces pass. */
  prepareFlux(target: readonly GridField[], numbers: readonly number[]): Motion {
    const { grid, cutFaces } = this;
    return this.forMotions(numbers, (frame, six, near) =>
      grid.bind(spreadFlux, { frame, cutFaces, six, target }, near.nodes),
    );
  }

  prepareSweep(result: GridField, numbers: readonly number[]): Motion {
    const { grid, cutFaces, open } = this;
    return this.forMotions(numbers, (frame, six, near) =>
      grid.bind(addSwept, { frame, cutFaces, six, open, result }, near.cells),
    );
  }

  prepareLoads(force: readonly Source[], numbers: readonly number[]): () => Float64Array {
    return this.forLoads(numbers, (frame, near) => this.grid.bind(sumLoad, { frame, force }, near.cells));
  }

  preparePressureLoads(pressure: Source, datum: Source, numbers: readonly number[]): () => Float64Array {
    const { grid, cutFaces, open } = this;
    return this.forLoads(numbers, (frame, near) =>
      grid.bind(sumPressure, { frame, cutFaces, open, pressure, datum }, near.cells),
    );
  }

  private forMotions(
    numbers: readonly number[],
    bind: (own: Bound<typeof frame>, six: Variable[], near: TileList) => Call,
  ): Motion {
    const six = Array.from({ length: 6 }, () => new Variable());
    const calls = numbers.map((n) => bind(this.frames[n], six, this.placement.nearEach[n]));
    return (velocities) =>
      calls.forEach((call, m) => {
        six.forEach((each, k) => (each.value = velocities[6 * numbers[m] + k]));
        call.run();
      });
  }

  private forLoads(
    numbers: readonly number[],
    bind: (own: Bound<typeof frame>, near: TileList) => Call<Results<typeof sums>>,
  ): () => Float64Array {
    const { metric, cellMeasure } = this.grid;
    const calls = numbers.map((n) => bind(this.frames[n], this.placement.nearEach[n]));
    return () => {
      const loads = new Float64Array(6 * this.bodies.length);
      calls.forEach((call, m) => {
        const { x, y, z, aboutX, aboutY, aboutZ } = call.run();
        // The rest cancels round an axis.
        const six = metric === "axisymmetric" ? [0, y] : [x, y, z, aboutX, aboutY, aboutZ];
        six.forEach((each, k) => (loads[6 * numbers[m] + k] = each * cellMeasure));
      });
      return loads;
    };
  }

  /** Measures a body. Call `update` afterwards. */
  momentsOf(n: number): Moments {
    const { grid } = this;
    const { min, max } = grid.bounds;
    const args = {
      frame: this.frames[n],
      weight: grid.weights.cell,
      open: this.open,
      moments: this.cutFaces.moments,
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
