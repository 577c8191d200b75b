import type { GridField, Solids, VolumeFluxes, VolumeTransport } from "@isofront/grid";
import { kind, type Field } from "@isofront/kernel";
import type { Source } from "@isofront/stencil";
import type { FlowBoundaries } from "../boundaries.js";
import type { Fluids } from "../fluids.js";

/** Fluids with tension between them, and the fields through which a projection feels that. */
export interface JumpProblem {
  readonly fluids: Fluids;
  /** To be set, on every face: 1/ρ. */
  readonly mobility: GridField;
  /** To be set, on every face: the force per volume, such that the acceleration is mobility · (tension − ∇p). */
  readonly tension: GridField;
  /** The guess for the next solve, which the method may correct for the move of the front. */
  readonly pressure: GridField;
  /** The distance to each region when that pressure was found. */
  readonly before?: readonly GridField[];
  /** At cells: by how much viscous stress raises the pressure within the first region, if that is kept sharp. */
  readonly stressJump?: GridField;
  /** For the faces normal to each axis: 1 between two cells of fluid, else 0. By default all inner faces are open. */
  readonly open?: readonly Source[];
  /** The gravity that a pressure at rest should bear exactly. The solver applies it as an acceleration. */
  readonly gravity?: readonly number[];
  /** Whether the solver is better served if a face has the density of the whole volume around it. */
  readonly prefersVolumeDensity?: boolean;
  /** Those of the flow, for a method that lets fronts leave through outflows. */
  readonly boundaries?: FlowBoundaries;
  /** Those that the front may end on. */
  readonly solids?: Solids;
  /** Whether surface tension should be left no net force on a closed front. */
  readonly cancelsNetForce?: boolean;
  /** Present if the front is held as fractions, from which the faces may take their density. */
  readonly volumes?: Pick<VolumeTransport, "before" | "after"> & Pick<VolumeFluxes, "prepareElevation">;
}

/** A treatment of the jumps, bound to one problem. */
export interface PreparedJump {
  /** Sets `mobility` for the present front. */
  updateDensity(): void;
  /** Sets `tension` for the present front, and corrects `pressure`. */
  updateTension(): void;
  /** Follows each solve, while the fields of the problem are as the solve left them. */
  afterSolve?(): void;
  /** Whether `tension` also holds on the faces of outflows. Otherwise it is taken to be 0 there. */
  readonly actsOnOutflows?: boolean;
  /** Its state. */
  readonly fields: readonly Field[];
}

/** A treatment of the density and the pressure jump at the front. */
export interface PressureJump {
  /** Allocates what the method needs. */
  prepare(problem: JumpProblem): PreparedJump;
}

/** The kind of the `pressureJump` option. */
export const PRESSURE_JUMP = kind<PressureJump>(
  "pressure-jump",
  "How a projection treats the jumps at the front",
);
