import {
  boundaryValue,
  mirror,
  type BoundaryRules,
  type Grid,
  type GridField,
  type Solids,
  type VolumeFluxes,
  type VolumeTransport,
} from "@isofront/grid";
import type { FlowBoundaries, Fluids, StaggeredFlow } from "@isofront/incompressible";
import type { Quantity, Warnings } from "@isofront/kernel";
import { Variable } from "@isofront/stencil";
import type { Passages } from "./passages.js";

/** Prepares to set each component of a field to its own quantity, at a time. */
export function vectorAssignment(field: GridField, vector: readonly Quantity[]): (time: number) => void {
  const parts = field.components.map((part, axis) => field.mesh.assignment(part, vector[axis]));
  return (time) => parts.forEach((assign) => assign(time));
}

/**
 * The fields and numbers that the parts of a step share. All vectors are at faces.
 *
 * Two allocations each serve three quantities in turn. Every quantity has its own name, which says when it is valid:
 *
 * | Memory | Between steps  | After the prediction   | From the viscous step on            |
 * | ------ | -------------- | ---------------------- | ----------------------------------- |
 * | first  | `velocityRate` | `materialAcceleration` | `viscousResidual`                   |
 * | second | `acceleration` | `acceleration`         | `viscousWeights`, `surfaceForce`    |
 */
export class Flow implements StaggeredFlow {
  /** At the start of the step, until the projection brings it to the end. */
  readonly velocity: GridField;
  /** The velocity on its way to the end of the step. While the front moves, it is the velocity of that moment. */
  readonly trial: GridField;
  /** ∂u/∂t over the last step. Valid from the projection until the next prediction. */
  readonly velocityRate: GridField;
  /** Du/Dt, as BDF2 gives it for the predicted velocity. Valid from the prediction until the viscous step. */
  readonly materialAcceleration: GridField;
  /** For the viscous step to work in, once it has read `materialAcceleration`. */
  readonly viscousResidual: GridField;
  /** By pressure, surface tension, gravity and forces. Valid from the projection until the next viscous step. */
  readonly acceleration: GridField;
  /** For the viscous step's preconditioner, once that step has read `acceleration`. */
  readonly viscousWeights: GridField;
  /** Surface tension per volume. Valid within the projection. */
  readonly surfaceForce: GridField;
  readonly pressure: GridField;
  /** 1/ρ. With `volumes`, a move leaves their `flux` here, and it is found anew once that has been read. */
  readonly mobility: GridField;
  /** Present if the interface moves by volume fluxes: those of its last move. */
  readonly volumes?: VolumeTransport & Pick<VolumeFluxes, "prepareElevation">;
  /** With solids: what a face passes less `velocity`, and the change of that over the last step, per time. */
  readonly fluxOffsets: readonly GridField[];
  /** Whether each step moves the front by this flow's velocity and no other. It is false until the run has started. */
  movesFrontAlone = false;
  /** Where the parts of the solver warn. */
  warnings?: Warnings;
  readonly dt = new Variable();
  /** The time that a rate at the end of the step acts for: the step itself in backward Euler, 2/3 of it in BDF2. */
  readonly tau = new Variable();
  /** That of `velocity`. */
  time = 0;
  private readonly copyDistances: (() => void)[] = [];
  private distancesBefore?: readonly GridField[];
  private readonly combine: (weights: readonly number[]) => void;

  constructor(
    readonly grid: Grid,
    readonly fluids: Fluids,
    readonly boundaries: FlowBoundaries,
    readonly passages: Passages,
    /** Present if mass crosses the front. See `DivergenceSource`. */
    readonly massShare?: GridField,
    fluxes?: VolumeFluxes,
    readonly solids?: Solids,
    /** Whether the case has another physics, which this flow may carry. */
    readonly carriesOthers = false,
  ) {
    const location = "faces";
    this.velocity = grid.field("velocity", { location, boundary: boundaries.velocity });
    this.trial = grid.field("trialVelocity", { location, boundary: boundaries.velocity });
    const boundary: BoundaryRules = ({ name, axis }, component) =>
      component === axis && !boundaries.isOutflow(name) ? boundaryValue(0) : mirror;
    // Checkpoints know the two by these names.
    const [first, second] = ["velocitySlope", "push"].map((name) =>
      grid.field(name, { location, ghosts: 1, boundary }),
    );
    this.velocityRate = this.materialAcceleration = this.viscousResidual = first;
    this.acceleration = this.viscousWeights = this.surfaceForce = second;
    this.mobility = grid.field("mobility", { location, ghosts: 1 });
    if (fluxes && !massShare)
      this.volumes = {
        ...fluxes.record(this.trial, this.mobility),
        prepareElevation: fluxes.prepareElevation.bind(fluxes),
      };
    else this.distancesBefore = this.before;
    this.pressure = grid.field("pressure", { ghosts: 1, boundary: boundaries.pressure });
    this.combine = grid.combination(this.trial, [this.velocity, this.velocityRate]);
    this.fluxOffsets = (solids ? ["fluxOffset", "fluxOffsetRate"] : []).map((name) =>
      grid.field(name, { location, ghosts: 1 }),
    );
  }

  /** Prepares to turn a velocity, some time after the start of the step, into what the faces pass. It fills the ghosts. */
  prepareFluxes(field: GridField): (ahead: number) => void {
    const { grid, solids } = this;
    if (!solids) return () => undefined;
    const add = grid.combination(field, [field, ...this.fluxOffsets], solids.nearNodes);
    return (ahead) => {
      add([1, 1, ahead]);
      grid.fillGhosts(field, solids.near);
    };
  }

  /** The distance to each region at the start of the step. With `volumes`, it is kept only if asked for at set-up. */
  get before(): readonly GridField[] {
    const { grid, fluids } = this;
    return (this.distancesBefore ??= fluids.within.map(({ region }) => {
      if (region.distanceBefore) return grid.own(region.distanceBefore());
      const copy = grid.field("distanceBefore", { ghosts: grid.own(region.distance()).ghosts });
      this.copyDistances.push(() => copy.values.set(region.distance().values));
      return copy;
    }));
  }

  /** @deprecated Use the name of the quantity: `velocityRate`, `materialAcceleration` or `viscousResidual`. */
  get slope(): GridField {
    return this.velocityRate;
  }

  /** @deprecated Use the name of the quantity: `acceleration`, `viscousWeights` or `surfaceForce`. */
  get push(): GridField {
    return this.acceleration;
  }

  get solid(): GridField | undefined {
    return this.passages.solid;
  }

  /** Sets `before` from the present front. */
  keepFront(): void {
    for (const copy of this.copyDistances) copy();
  }

  /** Prepares for a step in which the front does not move. */
  holdFront(): void {
    const { grid, volumes } = this;
    this.keepFront();
    if (!volumes) return;
    grid.assignment(volumes.before, volumes.after)(this.time);
    grid.fillGhosts(volumes.before);
  }

  /** Gives a velocity the boundary values of some time after the start of the step. */
  fillAhead(field: GridField, ahead: number): void {
    this.boundaries.update(this.time + ahead);
    this.grid.fillGhosts(field);
  }

  /** Sets `trial` to the velocity some time after the start of the step, as the last step's change continues it. */
  extrapolate(ahead: number): void {
    this.combine([1, ahead]);
    this.fillAhead(this.trial, ahead);
  }
}
