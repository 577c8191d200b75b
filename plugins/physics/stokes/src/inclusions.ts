/**
 * What a preconditioner must know of whole inclusions. Each has a few motions that only the other fluid resists, and
 * which would leave the preconditioned matrix eigenvalues as small as the ratio of the viscosities.
 */
import type { GridField } from "@isofront/grid";
import { endBit, Pieces } from "./pieces.js";
import type { Unknowns, SolverVectors } from "./unknowns.js";

/** Below this ratio of the viscosities, the Krylov method finds those motions as quickly by itself. */
export const LEAST_CONTRAST = 5;
/** A body resists a rigid motion by about this many μ/ρ² per volume, with ρ its radius of gyration. */
const DRAG = 40;

/** A part of a preconditioner. */
export interface Correction {
  /** Takes in the front. */
  update(): void;
  apply(): void;
}

/**
 * The swelling of each enclosed piece of the weaker fluid. Given the pressure μ·r for a residual r of continuity, it
 * adds the stiffer viscosity times the piece's mean of r.
 */
export function swelling(
  { outflows }: Unknowns,
  viscosity: GridField,
  pressure: GridField,
  stiff: number,
): Correction {
  const open = outflows.reduce((ends, { axis, high }) => ends | endBit(axis, high), 0);
  const pieces = new Pieces(viscosity, stiff / 2, 1, open);
  const { places, starts } = pieces;
  const [pressures, viscosities] = [pressure.values, viscosity.values];
  return {
    update: () => pieces.find(),
    apply() {
      for (let piece = 0; piece < pieces.count; piece++) {
        const from = starts[piece];
        const to = starts[piece + 1];
        let total = 0;
        for (let n = from; n < to; n++) total += pressures[places[n]] / viscosities[places[n]];
        for (let n = from; n < to; n++) pressures[places[n]] += (stiff * total) / (to - from);
      }
    },
  };
}

/** The rigid motion of each floating piece of the stiffer fluid, in answer to the net force and torque of the residual. */
export class RigidMotions implements Correction {
  private readonly pieces: Pieces;
  /** 1 in the cells of the pieces. */
  private readonly isBody: Uint8Array;
  /** For each face of each body: its place in a flow vector, its axis, and its position from the body's centre. */
  private readonly faces: number[] = [];
  private readonly axes: number[] = [];
  private readonly arms: number[] = [];
  private readonly bodies: { from: number; to: number; translation: number; rotation: number[] }[] = [];
  private readonly force = new Float64Array(3);
  /** The sum of force a times arm b, at 3a + b. */
  private readonly moment = new Float64Array(9);

  /** @param fluids - The viscosities inside and outside. */
  constructor(
    private readonly phi: GridField,
    private readonly vectors: SolverVectors,
    private readonly fluids: readonly number[],
  ) {
    this.pieces = new Pieces(phi, 0, Math.sign(fluids[0] - fluids[1]), ~0);
    this.isBody = new Uint8Array(phi.values.length);
  }

  update(): void {
    const { pieces, isBody } = this;
    pieces.find();
    isBody.fill(0);
    for (let n = 0; n < pieces.starts[pieces.count]; n++) isBody[pieces.places[n]] = 1;
    this.faces.length = this.axes.length = this.arms.length = this.bodies.length = 0;
    for (let piece = 0; piece < pieces.count; piece++)
      this.addBody(pieces.starts[piece], pieces.starts[piece + 1]);
  }

  apply(): void {
    const { faces, axes, arms, force, moment } = this;
    const { scales, residual, direction } = this.vectors;
    const { dimension } = this.phi.mesh;
    for (const { from, to, translation, rotation } of this.bodies) {
      force.fill(0);
      moment.fill(0);
      for (let n = from; n < to; n++) {
        const scale = scales.values[faces[n]];
        const push = scale > 0 ? residual.values[faces[n]] / scale : 0; // none within a solid
        force[axes[n]] += push;
        for (let b = 0; b < dimension; b++) moment[3 * axes[n] + b] += push * arms[dimension * n + b];
      }
      for (let n = from; n < to; n++) {
        const a = axes[n];
        let velocity = translation * force[a];
        for (let b = 0; b < dimension; b++)
          velocity += rotation[3 * a + b] * (moment[3 * a + b] - moment[3 * b + a]) * arms[dimension * n + b];
        direction.values[faces[n]] += velocity;
      }
    }
  }

  private addBody(first: number, end: number): void {
    const { faces, axes, arms } = this;
    const { places } = this.pieces;
    const { cells, spacing: h, dimension } = this.phi.mesh;
    const indices = this.pieces.indices.map((all) => all.subarray(first, end));
    const count = end - first;
    const spans = (own: Int32Array, a: number): boolean =>
      own.reduce((most, i) => Math.max(most, i)) - own.reduce((least, i) => Math.min(least, i)) >=
      cells[a] - 1;
    if (indices.some(spans)) return; // It is a layer, joined to itself across a periodic side.
    const centre = indices.map((own) => own.reduce((total, i) => total + i, 0) / count);
    const spreads = indices.map(
      (own, a) => h[a] ** 2 * (own.reduce((total, i) => total + (i - centre[a]) ** 2, 0) / count + 1 / 4),
    );
    const from = faces.length;
    for (let n = 0; n < count; n++) {
      for (let a = 0; a < dimension; a++) {
        const wraps = (indices[a][n] + 1) % cells[a] === 0;
        const next = places[first + n] + this.phi.layout.strides[a] * (wraps ? 1 - cells[a] : 1);
        for (let high = 0; high <= 1 - this.isBody[next]; high++) {
          faces.push(this.vectors.scales.offsets[a] + (high ? next : places[first + n]));
          axes.push(a);
          for (let b = 0; b < dimension; b++)
            arms.push((indices[b][n] - centre[b] + (a === b ? high - 0.5 : 0)) * h[b]);
        }
      }
    }
    const mobility =
      spreads.reduce((total, spread) => total + spread) / (DRAG * Math.min(...this.fluids) * count);
    const rotation = Array.from(
      { length: 9 },
      (_, n) => mobility / (spreads[Math.floor(n / 3)] + spreads[n % 3]),
    );
    this.bodies.push({ from, to: faces.length, translation: mobility, rotation });
  }
}
