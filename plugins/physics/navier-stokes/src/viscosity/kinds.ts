import type { GridField, Workspace } from "@isofront/grid";
import { kind, type StepLimit } from "@isofront/kernel";
import type { Bound } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import type { viscosities } from "./operator.js";

/** A viscous term, bound to a flow. */
export interface PreparedStress {
  /** Brings `viscosities` to the present front. They may live in the workspace. */
  update(): void;
  /** Those of a symmetric operator that is this term, or stands in for it in an implicit solve. */
  readonly viscosities: Bound<typeof viscosities>;
  /** Prepares to set `force` to the term for a velocity, times the face's weight. It runs after `update`, on the predicted `materialAcceleration`. */
  bindForce(velocity: GridField, force: GridField): () => void;
  /** If the jump in the normal stress is left to the pressure: by how much it raises that of the inside. */
  readonly stressJump?: GridField;
}

/** A way to difference ∇·(μ(∇u + ∇uᵀ)) where the viscosity jumps. */
export interface ViscousStress {
  /** Whether it is right only if a face has the density of the whole volume around it. */
  readonly needsVolumeDensity?: boolean;
  /** @param added - A viscosity at cells, to add to the fluids' own. */
  prepare(flow: Flow, work: Workspace, added: GridField | undefined): PreparedStress;
}

/** The kind of the `viscousStress` option. */
export const VISCOUS_STRESS = kind<ViscousStress>("viscous-stress", "How the viscous term crosses the front");

/** A viscous step, bound to a flow. Each call of either method is one use of the workspace, which the caller claims. */
export interface PreparedViscousStep {
  /**
   * Corrects the guess in `trial` so that ρ(correction/τ + `materialAcceleration` − `acceleration`) is the viscous term,
   * and then takes τ · `acceleration` out of it. Returns its iterations. It may overwrite those two fields, and need
   * not fill the ghosts.
   */
  run(): number;
  stepLimit?(): StepLimit;
}

/** What solids add to an implicit viscous step. */
export interface ViscousWalls {
  /** The force on an open face is −friction · (u − `wallVelocity`), times the metric's weight. */
  readonly friction: readonly GridField[];
  readonly wallVelocity: readonly GridField[];
  /** Takes in the viscosities, while `trial` is still the guess. It returns the change that free bodies would then make. */
  begin(): Float64Array | undefined;
  /** Prepares to add to a vector a multiple of the force on the fluid that is due to such a change. */
  prepareDrag(result: readonly GridField[], multiple: number): (change: Float64Array) => void;
  /** Prepares to add the free bodies' term to the product of the matrix with a direction, and to return its part of their dot product. */
  prepareCoupling(direction: GridField, product: GridField): () => number;
}

/** A way to step the viscous term in time. */
export interface ViscousStep {
  /** Whether it is stable only if a face has the density of the whole volume around it. */
  readonly needsVolumeDensity?: boolean;
  /** Whether it solves for the `walls` too. If not, their friction is applied after it, and no body may be free. */
  readonly takesSolids?: boolean;
  prepare(
    flow: Flow,
    stress: PreparedStress,
    work: Workspace,
    tolerance: number,
    walls?: ViscousWalls,
  ): PreparedViscousStep;
}

/** The kind of the `viscousStep` option. */
export const VISCOUS_STEP = kind<ViscousStep>("viscous-step", "How the viscous term is stepped in time");

/** A viscosity that depends on the flow, such as that of a model of turbulence. */
export interface AddedViscosity {
  /** `update` sets `viscosity`, a field at cells with its ghosts, from the flow's `velocity`. It may use a workspace. */
  prepare(flow: Flow): { readonly viscosity: GridField; update(): void };
}

/** The kind of the `addedViscosity` option. */
export const ADDED_VISCOSITY = kind<AddedViscosity>(
  "added-viscosity",
  "A viscosity beside that of the fluids",
);
