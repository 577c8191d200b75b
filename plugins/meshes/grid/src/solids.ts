import { token, type Wetting } from "@isofront/kernel";
import type { BoxList, Source } from "@isofront/stencil";
import type { GridField } from "./field.js";

/** One solid. */
export interface SolidBody {
  readonly name: string;
  /** How a front meets it, with formulas of the place where a point of the body was at the start. A right angle if left out. */
  readonly wetting?: Wetting;
  /** The depth within it at which the fluid would have its velocity. */
  readonly slipLength: number;
  readonly moves: boolean;
  /** Where the point of the body that is now at a place was at the start. */
  startOf(place: readonly number[]): number[];
  /** The inverse of `startOf`. */
  placeOf(start: readonly number[]): number[];
}

/** What the solids leave of a grid at one time. Every field holds everywhere, with three layers of ghosts filled. */
export interface OpenSpace {
  /** A, at faces: the share of each that lies in the fluid. It multiplies the metric's weight. */
  readonly openFaces: GridField;
  /** V, at cells, likewise. It is above 0 in every cell that has an open face. */
  readonly openCells: GridField;
  /** At faces: the velocity of the nearest body, as a rigid whole. It is 0 outside `near`. */
  readonly velocity: GridField;
}

/**
 * Bodies that cut a grid. They are in place before any component that needs them starts, and they move in `beforeMove`:
 * while the front moves, every field shows them at the END of the step.
 *
 * The `Motion` of a flow among solids has, on each face, the mean velocity U over the whole face, the solid's part
 * included. So U is free of divergence on whole cells, and is the body's velocity u_s within one. What the fluid carries
 * through a face is U − (1 − A) u_s, per whole area: beside solids at rest, U itself.
 */
export interface Solids extends OpenSpace {
  readonly bodies: readonly SolidBody[];
  /** It grows whenever the bodies have been placed anew. */
  readonly version: number;
  /** Present if any body moves: the space as it was at the start of the step. */
  readonly before?: OpenSpace;
  /** At cells: the distance from the solids, negative within them. It holds for five cells, and is cut off at six. */
  readonly distance: GridField;
  /** The same at the centres of faces. */
  readonly faceDistance: GridField;
  /** At faces that are cut: the mean distance over the open part. */
  readonly openDistance: GridField;
  /** At cells of `near`: the number of the nearest body. It also owns the faces on the cell's low sides. */
  readonly nearest: GridField;
  /** `velocity`, and that of any surface which runs along itself as a belt does. */
  readonly surfaceVelocity: GridField;
  /** At faces: what the solid's part passes, per whole area. It is (1 − A) u_s, with u_s at the centroid of that part. */
  readonly solidFlux: GridField;
  /** Holds the cells within the solids, and those up to five cells from them. It follows the bodies. */
  readonly near: BoxList;
  /** The same with the nodes and faces on the high sides of the grid. */
  readonly nearNodes: BoxList;
  readonly mechanics: SolidMechanics;
  /** Whether a body that does not move covers a place. It may be asked at set-up. */
  covers(place: readonly number[]): boolean;
}

/**
 * How a flow and the bodies act on each other. Each body has six entries in a vector of velocities or of loads: along
 * x, y and z, and then about those axes through its centre.
 */
export interface SolidMechanics {
  /**
   * Prepares to sum a force on each body. The force is per volume, times the metric's weight, at cells or at their low faces.
   * @param of - Whether all bodies count, or only those that are free.
   */
  prepareLoads(force: readonly Source[], of: "all" | "free"): () => Float64Array;
  /** The same for a pressure at cells, less a datum. */
  preparePressureLoads(pressure: Source, datum: Source, of: "all" | "free"): () => Float64Array;
  /** Makes the columns of force and torque show what a function finds. */
  report(loads: () => Float64Array): void;
  /** Runs a step of the flow in which the bodies speed up and do not move, and then takes their velocities back. */
  rehearse(time: number, dt: number, step: () => void): void;
  /** Present if the flow sets the velocity of any body. */
  readonly free?: FreeBodies;
}

/** Bodies that the flow moves. A step has a viscous stage and a projection, and each solves for them with the fluid. */
export interface FreeBodies {
  /** Holds the cells in and near them. */
  readonly cells: BoxList;
  /** The entries that are free. */
  readonly freedoms: readonly number[];
  /** Prepares to set a vector in `cells` to the rigid motions of some velocities. It is the transpose of summing loads. */
  prepareSpread(target: readonly GridField[]): (velocities: Float64Array) => void;
  /** Prepares to add to a field the divergence of the `solidFlux` of some velocities, times the metric's weight. It is the transpose of summing a pressure. */
  prepareSweep(result: GridField): (velocities: Float64Array) => void;
  /**
   * @param tau - The time that a rate at the end of the step acts for.
   * @param drag - For each of the `freedoms`, the loads that resist a unit of it while the fluid rests.
   */
  beginViscousStage(tau: number, drag: readonly Float64Array[]): BodyResponse;
  /** @param diffusivity - The greatest kinematic viscosity of the fluids. */
  beginProjection(tau: number, gravity: readonly number[], diffusivity: number): BodyResponse;
}

/** How the bodies' velocities change in one stage. */
export interface BodyResponse {
  /** The change under some loads of the fluid, and all else that acts in this stage. */
  change(loads: Float64Array): Float64Array;
  /** The part of that which is due to the loads. The map is symmetric. */
  changeBy(loads: Float64Array): Float64Array;
  /** Takes the loads of a solve. If a contact has to begin or end under them, it revises the response and returns true: solve again. */
  revise?(loads: Float64Array): boolean;
  /** Makes the `change`, in the solids' velocity fields too. */
  accept(loads: Float64Array): void;
}

/** Gives the solids of a case. Ask for it with `optional`. */
export const SOLIDS = token<Solids>("solids", { hint: "Add an entry `solids` to the case." });
