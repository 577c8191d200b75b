import {
  InputError,
  isField,
  refuseOtherTerms,
  RunError,
  termsOf,
  type Field,
  type Motion,
  type MotionTerm,
  type Quantity,
} from "@isofront/kernel";
import type { Engine } from "@isofront/stencil";
import { evaluator, type Evaluate } from "./formulas.js";
import type { UnstructuredMesh } from "./mesh.js";

/** Where a motion is wanted: three coordinates per place, and the cell of the mesh that each is in or on. */
export interface Places {
  readonly points: Float64Array;
  readonly cells: Int32Array;
}

/** Returns the terms that some motions have. It refuses those that a method does not serve, contact angles and inflows. */
export function acceptMotions(
  motions: readonly Motion[],
  method: string,
  served: readonly MotionTerm[],
): Set<MotionTerm> {
  const advice = `here it serves ${served.join(" and ")} only. On triangles, characteristic-level-set serves every term`;
  refuseOtherTerms(motions, method, served, advice);
  if (
    motions.some(
      ({ contactAngles = {}, inflows = {} }) => Object.keys({ ...contactAngles, ...inflows }).length > 0,
    )
  )
    throw new InputError(`${method} serves neither contact angles nor the inflow of a phase`, ["type"]);
  return termsOf(motions);
}

/** The sum of some motions, at places of the user's choice. A field counts as constant within each cell. */
export class SampledMotion {
  /** One array per axis. */
  velocity: Float64Array[] = [];
  normalSpeed: Float64Array = new Float64Array(0);
  curvature: Float64Array = new Float64Array(0);
  /** Rises whenever the values above have changed. */
  version = 0;
  /** The velocity along each axis, the normal speed and the curvature: for each, what adds up to it. */
  private readonly sources: Evaluate[][];
  private readonly varies: boolean;
  /** Whether fields are among the terms, which may differ between two calls for the same time. */
  private readonly hasFields: boolean;
  private places!: Places;
  private sums: Float64Array[] = [];
  private scratch: Float64Array[] = [];
  private time = NaN;

  constructor(
    private readonly mesh: UnstructuredMesh,
    private readonly motions: readonly Motion[],
    engine: Engine,
    places: Places,
  ) {
    const axes = mesh.bounds.min.map((_, axis) => axis);
    const fromCells =
      (atCells: () => Float64Array): Evaluate =>
      (_points, _time, values) => {
        const known = atCells();
        for (let n = 0; n < values.length; n++) values[n] = known[this.places.cells[n]];
      };
    const source = (quantity: Quantity = 0): Evaluate[] => {
      if (!isField(quantity)) return quantity === 0 ? [] : [evaluator(quantity, engine)];
      return [
        fromCells(() => (quantity.location === "cells" ? quantity.values : mesh.readAtCells(quantity))),
      ];
    };
    const component = (velocity: Motion["velocity"], axis: number): Evaluate[] => {
      if (!isField(velocity)) return source(velocity?.[axis]);
      if (velocity.location !== "faces") return source(velocity.components[axis]);
      const atCells = new Float64Array(mesh.cellCount);
      return [fromCells(() => vectorFromFaces(mesh, velocity, axis, atCells))];
    };
    this.sources = [
      ...axes.map((axis) => motions.flatMap(({ velocity }) => component(velocity, axis))),
      motions.flatMap(({ normalSpeed }) => source(normalSpeed)),
      motions.flatMap(({ curvature }) => source(curvature)),
    ];
    const terms = motions.flatMap(({ velocity, normalSpeed, curvature }) =>
      [velocity, normalSpeed, curvature].flat(),
    );
    this.hasFields = terms.some(isField) || motions.some(({ update }) => update);
    this.varies = terms.some((term) => typeof term === "object" && !isField(term) && term.variesInTime);
    this.moveTo(places);
  }

  get isSteady(): boolean {
    return !this.hasFields && !this.varies;
  }

  /** Takes other places. */
  moveTo(places: Places): void {
    const { length } = places.cells;
    const zeros = new Float64Array(length);
    this.places = places;
    this.sums = this.sources.map((own) => (own.length > 0 ? new Float64Array(length) : zeros));
    this.scratch = [
      new Float64Array(length),
      new Float64Array(this.sources.some((own) => own.length > 1) ? length : 0),
    ];
    this.velocity = this.sums.slice(0, -2);
    [this.normalSpeed, this.curvature] = this.sums.slice(-2);
    this.time = NaN;
    this.version++;
  }

  /** Brings the values to a time. */
  update(time: number): void {
    if (!this.hasFields && (this.varies ? time === this.time : !Number.isNaN(this.time))) return;
    for (const motion of this.motions) motion.update?.(time);
    const [total, part] = this.scratch;
    this.sources.forEach((own, term) => {
      if (own.length === 0) return;
      own.forEach((evaluate, n) => {
        evaluate(this.places.points, time, n === 0 ? total : part);
        for (let at = 0; n > 0 && at < part.length; at++) total[at] += part[at];
      });
      const sum = this.sums[term];
      let same = 0;
      while (same < sum.length && sum[same] === total[same]) same++;
      if (same === sum.length) return;
      this.check(term, total, time);
      sum.set(total);
      this.version++;
    });
    this.time = time;
  }

  /** Makes a function of time that computes a figure of the motion anew only when that has changed. */
  derived(compute: () => number): (time: number) => number {
    let [version, value] = [-1, 0];
    return (time) => {
      this.update(time);
      if (version !== this.version) [version, value] = [this.version, compute()];
      return value;
    };
  }

  private check(term: number, values: Float64Array, time: number): void {
    const { dimension } = this.mesh;
    const least = term > dimension ? 0 : -Number.MAX_VALUE;
    for (let n = 0; n < values.length; n++) {
      if (values[n] >= least && values[n] < Infinity) continue;
      const field = ["normalSpeed", "curvature"][term - dimension] ?? "velocity";
      const cure = term > dimension ? "It must be finite and at least 0." : "Check its formula.";
      throw new RunError({
        field,
        what: `it is ${values[n]}`,
        place: [...this.places.points.subarray(3 * n, 3 * n + dimension)],
        time,
        cure,
      });
    }
  }
}

/** One component of a vector at the cells, from its normal parts: Σ flux · (face − centroid) / volume. Exact for a constant. */
function vectorFromFaces(
  mesh: UnstructuredMesh,
  { values }: Field,
  axis: number,
  atCells: Float64Array,
): Float64Array {
  const { owners, neighbours, faceCentres, centroids, volumes } = mesh;
  atCells.fill(0);
  for (let face = 0; face < mesh.faceCount; face++) {
    const flux = values[face] * mesh.areaOf(face);
    for (let sign = 1; sign >= -1; sign -= 2) {
      const cell = sign > 0 ? owners[face] : neighbours[face];
      if (cell >= 0)
        atCells[cell] +=
          (sign * flux * (faceCentres[3 * face + axis] - centroids[3 * cell + axis])) / volumes[cell];
    }
  }
  return atCells;
}
