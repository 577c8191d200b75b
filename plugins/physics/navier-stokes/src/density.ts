import type { PreparedJump } from "@isofront/incompressible";
import { InputError, type InterfaceRepresentation, type Physics } from "@isofront/kernel";
import { prepareMixture } from "./expansion.js";
import { vectorAssignment, type Flow } from "./flow.js";
import type { PreparedTransport } from "./momentum/transport.js";
import type { Options } from "./options.js";
import type { PreparedStress } from "./viscosity/kinds.js";

/** Where a flow's `mobility` comes from. */
interface Density {
  /** Sets it for the present front. */
  update(time: number): void;
  /** Present if the fluids meet at a front that no mass crosses. */
  readonly jump?: PreparedJump;
  /** What replaces the usual fields of a flow. */
  readonly fields?: Physics["fields"];
}

/** Prepares the density of one fluid, of a mixture across a flame, or of fluids that meet at a front. */
export function prepareDensity(
  flow: Flow,
  { gravity, pressureJump, viscousStress, viscousStep, cancelNetTension }: Options,
  { stressJump }: PreparedStress,
  { faceDensity }: PreparedTransport,
  representation: InterfaceRepresentation | undefined,
): Density {
  const { grid, fluids, mobility, massShare } = flow;
  if (fluids.within.length === 0) {
    const uniform = grid.axes.map(() => 1 / fluids.outside.density);
    return { update: vectorAssignment(mobility, uniform) };
  }
  if (massShare) {
    if (stressJump)
      throw new InputError("expected laminate or smoothed, since mass crosses the front in a band", [
        "viscousStress",
      ]);
    const { update, density } = prepareMixture(flow, massShare);
    return { update, fields: { density } };
  }
  // No pressure can bear a weight along a periodic axis. There the weight of part of a cell has to count.
  const falls = grid.axes.some((a) => grid.periodic[a] && gravity?.[a]);
  // The density of the volume shears the cut cells more, which feeds energy to a front that their fluxes carry.
  const movesByFluxes = representation?.movesByFluxes ?? representation?.feelsShearInCells;
  const jump = pressureJump.prepare({
    fluids,
    mobility,
    tension: flow.surfaceForce,
    pressure: flow.pressure,
    get before() {
      return flow.before;
    },
    volumes: faceDensity === "line" ? undefined : flow.volumes,
    boundaries: flow.boundaries,
    solids: flow.solids,
    cancelsNetForce: cancelNetTension,
    stressJump,
    open: flow.passages.open,
    gravity: gravity?.map((g, a) => (grid.periodic[a] ? 0 : g)),
    prefersVolumeDensity:
      falls ||
      (faceDensity ? faceDensity === "volume" : fluids.differWidely && !movesByFluxes) ||
      viscousStress.needsVolumeDensity ||
      viscousStep.needsVolumeDensity,
  });
  return { update: () => jump.updateDensity(), jump };
}
