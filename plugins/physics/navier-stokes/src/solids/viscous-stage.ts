import { ghostValue, type BodyResponse, type FreeBodies, type GridField } from "@isofront/grid";
import { findFriction, findHanded } from "@isofront/solids/internal";
import { Constant, output, scalar, stencil, type Bound, type Call, type Source } from "@isofront/stencil";
import type { PreparedStress, ViscousWalls } from "../viscosity/kinds.js";
import type { Beside } from "./beside.js";
import { findSolved, holdFaces } from "./cut-fluxes.js";
import {
  addDragOfWalls,
  applyFriction,
  findViscousSpeed,
  findMaterialRate,
  findMiscounted,
  type viscousWall,
} from "./wall-friction.js";

const keepInSolids = stencil(
  "solids.keepInSolids",
  { faceDistance: [scalar], rigid: [scalar], kept: [output] },
  ({ axes, faceDistance, rigid, kept }) => {
    for (const a of axes) kept[a].set(faceDistance[a] <= 0 ? rigid[a] : 0);
  },
);

export const added = (one: Float64Array, other: Float64Array): Float64Array =>
  one.map((each, n) => each + other[n]);
export const dotOf = (one: Float64Array, other: Float64Array): number =>
  one.reduce((total, each, n) => total + each * other[n], 0);

/**
 * The solids' part in the viscous step. Free bodies are eliminated from its system, which leaves the fluid's matrix less
 * A_fb (M/τ + A_bb)⁻¹ A_bf. That is still symmetric and positive.
 */
export class ViscousStage implements ViscousWalls {
  readonly friction: readonly GridField[];
  readonly wallVelocity: readonly GridField[];
  /** What viscosity gave each body in the last step. The second part is that of the miscounted fluid. */
  readonly loads: Float64Array;
  readonly miscounted: Float64Array;
  private readonly viscousWall: Bound<typeof viscousWall>;
  private readonly calls: Record<
    "hold" | "friction" | "speed" | "solved" | "applyFriction" | "rate" | "miscounted",
    Call
  >;
  private readonly sum: () => Float64Array;
  private readonly loadsOf: Record<"guess" | "solved", () => Float64Array>;
  private readonly rigid?: ReturnType<ViscousStage["prepareRigid"]>;
  private response?: BodyResponse;

  constructor(
    private readonly beside: Beside,
    { viscosities }: PreparedStress,
  ) {
    const { flow, solids, wall, solved, viscousSpeed, spares } = beside;
    const { grid, tau } = flow;
    const { near, nearNodes, mechanics } = solids;
    const { open, passable } = flow.passages;
    const { faceDistance, surfaceVelocity: wallVelocity, nearest, slipLengths } = wall;
    const friction = (this.friction = grid.field("friction", { location: "faces", ghosts: 1 }).components);
    this.wallVelocity = solids.surfaceVelocity.components;
    [this.loads, this.miscounted] = [0, 1].map(() => new Float64Array(6 * solids.bodies.length));
    const viscousWall = (this.viscousWall = { viscosities, open, faceDistance, friction });
    const [trial, acceleration, mobility] = [flow.trial, beside.lastAcceleration, flow.mobility].map(
      ({ components }) => components,
    );
    const mass = { weights: grid.weights.face, mobility };
    const [force, rate] = spares.map(({ components }) => components);
    const [velocity, inner, weight] = [solved.components, grid.innerFaces, grid.weights.cell];
    this.calls = {
      hold: grid.bind(
        holdFaces,
        { faceDistance, wallVelocity, acceleration: flow.acceleration.components, trial, kept: acceleration },
        nearNodes,
      ),
      friction: grid.bind(
        findFriction,
        {
          uses: {},
          viscosities,
          open,
          inner,
          faceDistance,
          nearest,
          slipLengths,
          friction,
        },
        near,
      ),
      speed: grid.bind(
        findViscousSpeed,
        { h: grid.coarsest, viscosity: viscosities.atCells, weight, mobility, viscousSpeed },
        near,
      ),
      solved: grid.bind(
        findSolved,
        { tau, open, faceDistance, wallVelocity, acceleration, trial, solved: velocity },
        nearNodes,
      ),
      applyFriction: grid.bind(
        applyFriction,
        { mass, tau, friction, wallVelocity, acceleration, trial },
        near,
      ),
      rate: grid.bind(
        findMaterialRate,
        { viscousWall, mass, velocity, wallVelocity, acceleration, rate },
        near,
      ),
      miscounted: grid.bind(
        findMiscounted,
        { wall, mass, share: solids.openFaces.components, passable, velocity, acceleration, rate, force },
        near,
      ),
    };
    this.sum = mechanics.prepareLoads(force, "all");
    this.loadsOf = {
      guess: this.prepareLoads(trial, wallVelocity, "free"),
      solved: this.prepareLoads(velocity, wallVelocity, "all"),
    };
    this.rigid = mechanics.free && this.prepareRigid(mechanics.free);
  }

  /** Gives the guess in `trial` the solids' velocity. Call it before the viscous step. */
  hold(): void {
    const { flow, solids, lastAcceleration } = this.beside;
    this.calls.hold.run();
    for (const field of [flow.trial, lastAcceleration]) flow.grid.fillGhosts(field, solids.near);
  }

  begin(): Float64Array | undefined {
    const { flow, solids, viscousSpeed } = this.beside;
    const { free } = solids.mechanics;
    this.calls.friction.run();
    this.calls.speed.run();
    flow.grid.fillGhosts(viscousSpeed, solids.near);
    if (!free || !this.rigid) return undefined;
    this.response = free.beginViscousStage(flow.tau.value, this.rigid.drag());
    return this.response.change(added(this.loadsOf.guess(), this.miscounted));
  }

  prepareDrag(result: readonly GridField[], multiple: number): (change: Float64Array) => void {
    const { flow, solids } = this.beside;
    const { rigid, viscousWall } = this;
    if (!rigid) return () => undefined;
    const args = { viscousWall, multiple, rigid: rigid.everywhere, rigidInSolids: rigid.inSolids, result };
    const call = flow.grid.bind(addDragOfWalls, args, solids.mechanics.free!.cells);
    return (change) => {
      rigid.spread(change);
      call.run();
    };
  }

  prepareCoupling(direction: GridField, product: GridField): () => number {
    if (!this.rigid) return () => 0;
    const loadsOf = this.prepareLoads(
      direction.components,
      direction.components.map(() => new Constant(0)),
      "free",
    );
    const subtract = this.prepareDrag(product.components, -1);
    return () => {
      const loads = loadsOf();
      const change = this.response!.changeBy(loads);
      subtract(change);
      return -dotOf(loads, change) / product.mesh.cellMeasure;
    };
  }

  /** Follows a viscous step that knows nothing of the solids. */
  applyFriction(): void {
    this.begin();
    this.calls.applyFriction.run();
  }

  /** Sets `solved` from a `trial` that no viscous step has seen. */
  skip(): void {
    this.hold();
    this.findSolved();
  }

  /** Follows the viscous step, within its use of the workspace. */
  finish(): void {
    const { flow, solids, spares } = this.beside;
    this.findSolved();
    if (this.response) {
      this.response.accept(added(this.loadsOf.solved(), this.miscounted));
      this.findSolved();
    }
    this.loads.set(this.loadsOf.solved());
    this.calls.rate.run();
    flow.grid.fillGhosts(spares[1], solids.near);
    this.calls.miscounted.run();
    this.miscounted.set(this.sum());
  }

  private findSolved(): void {
    const { flow, solids, solved } = this.beside;
    this.calls.solved.run();
    flow.grid.fillGhosts(solved, solids.near);
  }

  private prepareLoads(
    velocity: readonly Source[],
    wallVelocity: readonly Source[],
    of: "all" | "free",
  ): () => Float64Array {
    const { flow, solids, spares } = this.beside;
    const { mechanics } = solids;
    if (of === "free" && !mechanics.free) return () => this.loads;
    const force = spares[0].components;
    const call = flow.grid.bind(
      findHanded,
      { viscousWall: this.viscousWall, velocity, wallVelocity, force },
      of === "all" ? solids.near : mechanics.free!.cells,
    );
    const sum = mechanics.prepareLoads(force, of);
    return () => (call.run(), sum());
  }

  /** Rigid motions as fields, and the loads that resist each freedom while the fluid rests. */
  private prepareRigid(free: FreeBodies): {
    everywhere: readonly GridField[];
    inSolids: readonly GridField[];
    spread(velocities: Float64Array): void;
    drag(): Float64Array[];
  } {
    const { flow, wall, solids } = this.beside;
    const { grid } = flow;
    const everywhere = grid.field("rigidVelocity", { components: grid.dimension, ghosts: 1 }).components;
    // A body that is not free takes no part, so its cells must hold 0.
    const clearings =
      solids.bodies.length > 1 ? everywhere.map((part) => grid.assignment(part, 0, free.cells)) : [];
    const spreadRigid = free.prepareSpread(everywhere);
    const field = grid.field("rigidInSolids", {
      location: "faces",
      ghosts: 1,
      boundary: () => ghostValue(0),
    });
    const inSolids = field.components;
    const keep = grid.bind(
      keepInSolids,
      { faceDistance: wall.faceDistance, rigid: everywhere, kept: inSolids },
      free.cells,
    );
    const spread = (velocities: Float64Array): void => {
      for (const clear of clearings) clear(0);
      spreadRigid(velocities);
      keep.run();
      grid.fillGhosts(field, free.cells);
    };
    const loadsOf = this.prepareLoads(inSolids, everywhere, "free");
    const drag = (): Float64Array[] =>
      free.freedoms.map((entry) => {
        spread(this.loads.map((_, n) => Number(n === entry)));
        return loadsOf().map((load) => -load);
      });
    return { everywhere, inSolids, spread, drag };
  }
}
