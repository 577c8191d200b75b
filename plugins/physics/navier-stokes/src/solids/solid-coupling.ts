import type { Solids } from "@isofront/grid";
import { prepareMeanPressure } from "@isofront/incompressible/internal";
import { InputError, type SavedValues } from "@isofront/kernel";
import { prepareSealCheck } from "@isofront/solids/internal";
import { Variable } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import type { Options } from "../options.js";
import type { PreparedStress } from "../viscosity/kinds.js";
import { allocateBeside } from "./beside.js";
import { PressureStage } from "./pressure-stage.js";
import { added, ViscousStage } from "./viscous-stage.js";

/** All that solids add to a flow's step. */
export class SolidCoupling {
  readonly viscous: ViscousStage;
  readonly pressure: PressureStage;
  readonly checkInflows: () => void;

  constructor(
    flow: Flow,
    solids: Solids,
    stress: PreparedStress,
    { gravity = [], viscousStep, solver }: Options,
  ) {
    if (solids.mechanics.free && !viscousStep.takesSolids)
      throw new InputError("expected implicit, since a body is free", ["viscousStep"]);
    if (solids.mechanics.free && !solver.takesCoupling)
      throw new InputError("expected multigrid, since a body is free", ["solver"]);
    const beside = allocateBeside(flow, solids);
    const viscous = (this.viscous = new ViscousStage(beside, stress));
    const pressure = (this.pressure = new PressureStage(beside, gravity));
    this.checkInflows = prepareSealCheck(solids, flow.boundaries, flow.passages.aperture, flow.trial);
    // A body that touches a boundary feels the level of the pressure. It is taken as outputs show it.
    const datum = new Variable();
    const [findDatum, pressureLoads] = [
      prepareMeanPressure(flow),
      solids.mechanics.preparePressureLoads(flow.pressure, datum, "all"),
    ];
    solids.mechanics.report(() => {
      datum.value = findDatum();
      return [pressureLoads(), pressure.furtherLoads(), viscous.loads, viscous.miscounted].reduce(added);
    });
  }

  save(): SavedValues {
    return { viscousLoads: this.viscous.loads, miscountedLoads: this.viscous.miscounted };
  }

  /** A checkpoint of an earlier release has neither. */
  restore({ viscousLoads, miscountedLoads }: SavedValues): void {
    if (viscousLoads instanceof Float64Array) this.viscous.loads.set(viscousLoads);
    if (miscountedLoads instanceof Float64Array) this.viscous.miscounted.set(miscountedLoads);
  }
}
