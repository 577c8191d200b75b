import type { Grid } from "@isofront/grid";
import { RunError, type Field, type Formula, type Motion, type Step } from "@isofront/kernel";
import type { MeshedVolumes } from "./finite-volumes.js";
import { thomas } from "./line.js";
import type { Options } from "./options.js";
import { gaussSeidel, InflowImplicitScheme, type Improve } from "./scheme.js";

const MOST_ITERATIONS = 5000;

/** A field in the inflow-implicit scheme: its boundaries, and the iteration of a step. */
export class CarriedField {
  private readonly scheme: InflowImplicitScheme;
  private readonly improve: Improve;
  /** Whether one `improve` solves a step. */
  private readonly isDirect: boolean;
  /** At the cells, and then at the ghosts. */
  private readonly values: Float64Array;
  private readonly findFluxes: (time: number, fluxes: Float64Array) => void;

  /** It sets the field to its initial values. */
  constructor(
    private readonly field: Field,
    private readonly volumes: MeshedVolumes,
    private readonly options: Options,
    { motions, grid }: { motions: readonly Motion[]; grid: Grid | undefined },
    private readonly startTime: number,
  ) {
    const reconstruct = options.reconstruction.prepare(volumes);
    const { equations } = (this.scheme = new InflowImplicitScheme(volumes, reconstruct));
    const isLine = grid?.dimension === 1 && grid.cellCount > 2;
    this.improve = isLine ? thomas(grid, volumes, equations) : gaussSeidel(volumes, equations);
    this.isDirect = isLine && !reconstruct;
    this.findFluxes = volumes.bindFluxes(motions);
    this.values = new Float64Array(volumes.cellCount + volumes.ghostCount);
    for (let cell = 0; cell < volumes.cellCount; cell++)
      this.values[cell] = this.valueOf(options.initial, cell, startTime);
    this.store();
  }

  /** The greatest share of a cell that the flow replaces per time. */
  crossingRate(time: number): number {
    this.findFluxes(time, this.scheme.fluxes);
    return this.scheme.crossingRate();
  }

  advance({ time, dt }: Step): void {
    const { scheme, values } = this;
    const { initial, inflow, outflow } = this.options;
    const { places } = this.volumes;
    const stored = this.field.values;
    for (let cell = 0; cell < places.length; cell++) values[cell] = stored[places[cell]];
    this.findFluxes(time + dt / 2, scheme.fluxes);
    scheme.continueToGhosts(values);
    if (outflow !== undefined) this.setGhosts(1, outflow, time);
    scheme.assemble(values, dt);
    this.setGhosts(-1, inflow ?? initial, inflow === undefined ? this.startTime : time + dt);
    this.solve();
    this.store();
  }

  private solve(): void {
    const { values, options } = this;
    let greatest = 0;
    for (let n = 0; n < values.length; n++) greatest = Math.max(greatest, Math.abs(values[n]));
    for (let iterations = 0; iterations < MOST_ITERATIONS; iterations++) {
      this.scheme.correct(values);
      const change = this.improve(values);
      // A value that is not finite ends it too, and the run loop then says where that is.
      if (this.isDirect || !(change > options.tolerance * greatest)) return;
    }
    const cure = "Lower time.cfl or time.step, or raise the tolerance.";
    throw new RunError({ field: options.name, what: "the iteration of a step did not converge", cure });
  }

  private valueOf(given: number | Formula, cell: number, time: number): number {
    if (typeof given === "number") return given;
    const { centres } = this.volumes;
    return given.at([centres[3 * cell], centres[3 * cell + 1], centres[3 * cell + 2]], time);
  }

  /** Sets the ghosts towards which the flow leaves (1), or from which it enters (−1). */
  private setGhosts(direction: number, given: number | Formula, time: number): void {
    const { sides, cellCount } = this.volumes;
    const { fluxes } = this.scheme;
    for (let face = 0; face < fluxes.length; face++) {
      const ghost = sides[2 * face + 1];
      if (ghost >= cellCount && direction * fluxes[face] > 0)
        this.values[ghost] = this.valueOf(given, ghost, time);
    }
  }

  private store(): void {
    this.field.mesh.write(this.field, this.values.subarray(0, this.volumes.cellCount));
  }
}
