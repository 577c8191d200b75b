import type { BodyResponse, GridField, PoissonProblem } from "@isofront/grid";
import { RunError } from "@isofront/kernel";
import {
  findExcess,
  findTensionForce,
  findWeightForce,
  sumSwept,
  type surface,
} from "@isofront/solids/internal";
import type { Bound, Call } from "@isofront/stencil";
import type { Beside } from "./beside.js";
import { continueInward, findIdlePressure, settleFaces, takeIdlePressure } from "./cut-fluxes.js";
import { added, dotOf } from "./viscous-stage.js";

/** In a closed domain, the share of what solids sweep that may be left over. */
const BALANCE = 0.01;

/**
 * The solids' part in the projection. The velocities of free bodies are solved for with the pressure, by the term
 * J M⁻¹ Jᵀ in its matrix (Batty, Bertails and Bridson, 2007). So a body feels its added mass at once.
 */
export class PressureStage {
  /** What a face passes, less `trial`. */
  readonly excess: readonly GridField[];
  readonly coupling: PoissonProblem["coupling"];
  /** The loads of the contact lines and of miscounted weight, for the present front. */
  readonly furtherLoads: () => Float64Array;
  private readonly surface: Bound<typeof surface>;
  private readonly calls: Record<"excess" | "continue" | "settle" | "idle" | "takeIdle", Call>;
  private readonly idleChange: GridField;
  private readonly swept?: Call<{ net: number; gross: number }>;
  private readonly free?: { loads(): Float64Array; addSolidPart(multiple: number): void };
  private response?: BodyResponse;
  private further: Float64Array;

  constructor(
    private readonly beside: Beside,
    private readonly gravity: readonly number[],
  ) {
    const { flow, solids, wall, spares } = beside;
    const { grid, tau, dt, pressure } = flow;
    const { near, nearNodes, mechanics } = solids;
    const { open, passable, aperture } = flow.passages;
    const [h, inner] = [grid.spacing, grid.innerFaces];
    const fluxExcess = grid.field("fluxExcess", { location: "faces", ghosts: 1 });
    const excess = (this.excess = fluxExcess.components);
    const [share, solidVelocity, openDistance] = [solids.openFaces, solids.velocity, solids.openDistance].map(
      ({ components }) => components,
    );
    const [trial, velocity, velocityRate, acceleration, mobility] = [
      flow.trial,
      flow.velocity,
      flow.velocityRate,
      flow.acceleration,
      flow.mobility,
    ].map(({ components }) => components);
    const [ghostVelocity, ghostAcceleration] = spares.map(({ components }) => components);
    const [offset, offsetRate] = flow.fluxOffsets.map(({ components }) => components);
    const change = (this.idleChange = grid.field("idlePressure", { ghosts: 1 }));
    const viscous = {
      solved: beside.solved.components,
      acceleration: beside.lastAcceleration.components,
      trial,
    };
    const given = { trial, excess, ghostVelocity, ghostAcceleration };
    this.calls = {
      excess: grid.bind(
        findExcess,
        { wall, cut: { tau, share, aperture, solidVelocity }, h, inner, openDistance, ...viscous, excess },
        nearNodes,
      ),
      continue: grid.bind(
        continueInward,
        { wall, velocity, acceleration, ghostVelocity, ghostAcceleration },
        nearNodes,
      ),
      settle: grid.bind(
        settleFaces,
        {
          cut: { tau, share, aperture, inner },
          dt,
          given,
          flow: { velocity, velocityRate, acceleration },
          offset,
          offsetRate,
        },
        nearNodes,
      ),
      idle: grid.bind(
        findIdlePressure,
        { h, open, passable, aperture, mobility, acceleration, ghostAcceleration, change },
        near,
      ),
      takeIdle: grid.bind(takeIdlePressure, { h, passable, mobility, change, pressure, acceleration }, near),
    };
    const surface = (this.surface = { h, weights: grid.weights.face, share });
    this.further = new Float64Array(6 * solids.bodies.length);
    this.furtherLoads = this.prepareFurtherLoads();
    if (solids.before && !mechanics.free && flow.boundaries.outflows.length === 0)
      this.swept = grid.bind(sumSwept, { surface, rigid: solidVelocity }, near);
    if (!mechanics.free) return;

    const combine = grid.combination(fluxExcess, [fluxExcess, solids.solidFlux], nearNodes);
    this.free = {
      loads: mechanics.preparePressureLoads(pressure, 0, "free"),
      addSolidPart: (multiple) => combine([1, multiple]),
    };
    this.coupling = (x, result, times) => {
      const [loadsOf, sweep] = [mechanics.preparePressureLoads(x, 0, "free"), this.prepareSweep(result)];
      return () => {
        if (!this.response) return 0;
        const loads = loadsOf();
        const change = this.response.changeBy(loads);
        sweep(change, times / tau.value);
        return dotOf(loads, change) / (tau.value * grid.cellMeasure);
      };
    };
  }

  /**
   * Sets `excess`. It comes before the projection claims the workspace.
   * @param driven - Whether forces act. If not, free bodies keep their velocity.
   */
  begin(driven: boolean): void {
    const { flow, solids } = this.beside;
    const { free } = solids.mechanics;
    this.calls.excess.run();
    this.checkVolume();
    const diffusivity = Math.max(
      ...flow.fluids.materials.map(({ density, viscosity }) => viscosity / density),
    );
    this.response = driven ? free?.beginProjection(flow.tau.value, this.gravity, diffusivity) : undefined;
    if (this.response) this.further = this.furtherLoads();
  }

  /**
   * Prepares to solve for the pressure with the free bodies, as often as their contacts change. The right side gets what
   * they would sweep if there were no pressure. The function returns the iterations of all solves.
   */
  prepareSolves(rightSide: GridField): (solve: () => number) => number {
    const { free } = this;
    const sweep = free && this.prepareSweep(rightSide);
    return (solve) => {
      const { response, further } = this;
      if (!free || !sweep || !response) return solve();
      const perTau = 1 / this.beside.flow.tau.value;
      for (let iterations = 0; ;) {
        const change = response.change(further);
        sweep(change, -perTau);
        iterations += solve();
        if (!response.revise?.(added(free.loads(), further))) return iterations;
        sweep(change, perTau);
      }
    };
  }

  /** Follows the projection, whose fields have their ghosts. */
  finish(): void {
    const { calls, free, response } = this;
    const { flow, solids } = this.beside;
    const fill = (fields: readonly GridField[]): void =>
      fields.forEach((field) => flow.grid.fillGhosts(field, solids.near));
    if (free && response) {
      const loads = added(free.loads(), this.further);
      free.addSolidPart(-1);
      response.accept(loads);
      free.addSolidPart(1);
    }
    calls.continue.run();
    calls.settle.run();
    calls.idle.run();
    fill([this.idleChange]);
    calls.takeIdle.run();
    fill([flow.velocity, flow.velocityRate, flow.acceleration, flow.pressure, ...flow.fluxOffsets]);
  }

  private checkVolume(): void {
    const { net = 0, gross = 0 } = this.swept?.run() ?? {};
    if (!(Math.abs(net) > BALANCE * gross)) return;
    throw new RunError({
      field: "solids",
      what: "their motion changes the volume of a closed domain, and the fluid is incompressible",
      cure: "Make one of the boundaries an outflow.",
    });
  }

  private prepareSweep(result: GridField): (velocities: Float64Array, times: number) => void {
    const sweep = this.beside.solids.mechanics.free!.prepareSweep(result);
    return (velocities, times) => sweep(velocities.map((velocity) => times * velocity));
  }

  private prepareFurtherLoads(): () => Float64Array {
    const { flow, solids, spares } = this.beside;
    const { grid, fluids } = flow;
    const { surface } = this;
    const force = spares[0].components;
    const sigmas = fluids.within.map(({ tension }) => tension);
    // No pressure bears a weight along a periodic axis.
    const gravity = grid.axes.map((a) => (grid.periodic[a] ? 0 : (this.gravity[a] ?? 0)));
    const calls: Call[] = [];
    if (sigmas.some(Boolean))
      calls.push(
        fluids.bind(findTensionForce, { surface, sigmas, distances: fluids.distances(), force }, solids.near),
      );
    if (gravity.some(Boolean))
      calls.push(
        grid.bind(
          findWeightForce,
          { surface, gravity, openCells: solids.openCells, mobility: flow.mobility.components, force },
          solids.near,
        ),
      );
    const sum = solids.mechanics.prepareLoads(force, "all");
    return () =>
      calls.reduce<Float64Array>(
        (total, call) => (call.run(), added(total, sum())),
        new Float64Array(6 * solids.bodies.length),
      );
  }
}
