import { kind } from "../wiring/token.js";
import { isField, type Field, type Formula, type Point, type Quantity } from "./mesh.js";
import type { Participant, Step, StepLimit } from "./participant.js";

/** How a front meets a surface. Angles are in degrees, within the inside, and each is a number or a formula of place. */
export interface Wetting {
  /** The angle at which the inside gains ground. Between the two angles the contact line stays where it is. */
  readonly advancing: number | Formula;
  /** The angle at which it loses ground. Without hysteresis, the very same value. */
  readonly receding: number | Formula;
  /** The velocity of the surface, if it has one. A pinned line travels with it, and where it is 0 an inflow is a wall. */
  readonly velocity?: readonly (number | Formula)[];
}

/**
 * How a physics moves the front: along its normal at velocity·n + normalSpeed − curvature·κ.
 * Which terms there are, and which objects hold them, is settled at set-up.
 */
export interface Motion {
  /** One quantity per axis, or a field at faces. */
  readonly velocity?: readonly Quantity[] | Field;
  /**
   * Whether the velocity is that of an incompressible flow solver: free of divergence on the cells of a grid, but for
   * sources, and no smoother than those. Some defaults depend on it. If it is left out, a field at faces counts as one.
   */
  readonly isSolvedFlow?: boolean;
  /** The sources of a solved flow, at cells. Their sum is the divergence of its velocity. */
  readonly divergences?: readonly Field[];
  /** Whether this velocity leaves a drift in volume that a representation should correct, unless the user says not to. */
  readonly asksToKeepVolume?: boolean;
  readonly normalSpeed?: Quantity;
  readonly curvature?: Quantity;
  /** Boundaries that nothing crosses. */
  readonly walls?: readonly string[];
  /**
   * For each boundary that the front does not simply meet at a right angle, the angle within the inside, in degrees.
   * Where `wetting` gives a formula or a window, this is only the one among those angles that is farthest from 90.
   */
  readonly contactAngles?: Readonly<Record<string, number>>;
  /** The same boundaries in full, from a physics that feels their angles through the curvature of the regions. */
  readonly wetting?: Readonly<Record<string, Wetting>>;
  /**
   * For each boundary with a given inflow, a steady function that is negative where it brings the inside.
   * With `undefined`, it brings what touches it at the start.
   */
  readonly inflows?: Readonly<Record<string, number | Formula | undefined>>;
  /**
   * For each of those inflows that names what it brings: the inside's share of the volume that enters through the face
   * around a point. Where the edge of an inlet lies within a face, this differs from the inside's share of the area.
   */
  readonly inflowShares?: Readonly<Record<string, number | Formula>>;
  /** Boundaries that are open to a given pressure. What comes back in through one is what touched it at the start. */
  readonly outflows?: readonly string[];
  /**
   * Brings the fields above, ghosts included, to a time within the step. While it runs, the regions show the
   * front at the current Runge-Kutta stage.
   */
  update?(time: number): void;
}

/** Whether an incompressible flow solver is among the motions. */
export function includesSolvedFlow(motions: readonly Motion[]): boolean {
  return motions.some(
    ({ isSolvedFlow, velocity }) => isSolvedFlow ?? (isField(velocity) && velocity.location === "faces"),
  );
}

/** Points in 1D, segments in 2D, triangles in 3D. */
export interface Surface {
  readonly dimension: number;
  /** `dimension` coordinates per point. */
  readonly points: Float64Array;
  /** `dimension` point numbers per facet. Segments have the inside on their left; triangles face outward. */
  readonly facets: Int32Array;
}

/** The size and place of a region. On an axisymmetric mesh, those of the solid. */
export interface Measures {
  readonly volume: number;
  /** The area of the front, without the parts where the region touches a boundary. */
  readonly surface: number;
  readonly pieces: number;
  /** This and the extents are left out for an empty region. */
  readonly centroid?: Point;
  readonly min?: Point;
  readonly max?: Point;
}

/**
 * The part of the domain within a front. Each field is the same one, at cells, on every call: up to date and with its
 * ghosts filled. Before `start` a call computes nothing, so that others can bind to the field at set-up.
 */
export interface Region {
  readonly name: string;
  /**
   * Negative inside. Its zero is the front; it is close to a distance within a few cells of it. On cells that are over
   * three times as long as wide, it may count each as long as its longest side.
   */
  distance(): Field;
  /** If it offers that: the distance as it was before the latest move, or at the start. Ask for it first at set-up. */
  distanceBefore?(): Field;
  /** The share of each cell that lies inside. */
  fraction(): Field;
  /** In the cells beside the front, the sum of the principal curvatures at its nearest point. A circle has 1/R. */
  curvature(): Field;
  surface(): Surface;
  measures(): Measures;
}

/** A representation, bound to the motions that drive it. */
export interface Mover {
  /** The limits that hold while the motions are as they are at this time. */
  stepLimits(time: number): readonly StepLimit[];
  advance(step: Step): void;
}

/** A way to hold the interface and to move it. What only some offer is a token of its own. */
export interface InterfaceRepresentation extends Participant {
  /** With two materials there is one region, `inside`. What no region covers is `outside`. */
  readonly regions: readonly Region[];
  /** With several regions, `outside` as one too. */
  readonly outside?: Region;
  /** Whether it is carried by fluxes through the faces of cells, and not by the velocity at points. */
  readonly movesByFluxes?: boolean;
  /**
   * Whether it is known not to feed the waves and drops of a liquid under a gas with energy, as a front that lags its
   * flow does. A flow of such fluids warns without it.
   */
  readonly addsNoEnergy?: boolean;
  /** Whether it wets the solids of its case, and leaves them out of its measures. A flow with an obstacle warns without it. */
  readonly wetsSolids?: boolean;
  /** @deprecated State `movesByFluxes`, for which this stands in. */
  readonly feelsShearInCells?: boolean;
  /** Called once, before `start`. Throws an `InputError` for a motion that the method cannot serve. */
  moveBy(motions: readonly Motion[]): Mover;
}

/** The kind of the `interface` entry. */
export const INTERFACE = kind<InterfaceRepresentation>("interface", "How the interface is represented", {
  hint: "Add an `interface` entry, such as type level-set with a shape.",
});
