import type { InterfaceRepresentation, Warnings } from "@isofront/kernel";
import type { Flow } from "./flow.js";
import type { PreparedTransport } from "./momentum/transport.js";

/** Above this Reynolds number of a wave as long as a cell, viscosity no longer outweighs the errors at the front. */
const BARELY_DAMPED = 10;

/** Whether a liquid lies against a gas, and has waves that its viscosity hardly damps. Water and air have them. */
function hasUndampedWaves({ grid, fluids, massShare }: Flow, gravity: readonly number[]): boolean {
  if (!fluids.differWidely || massShare) return false;
  const { density, viscosity } = fluids.materials.reduce((most, each) =>
    each.density > most.density ? each : most,
  );
  const tension = Math.max(...fluids.within.map((fluid) => fluid.tension));
  const h = Math.min(...grid.spacing);
  const speed = Math.sqrt(Math.hypot(...gravity) * h + tension / (density * h));
  return density * speed * h > BARELY_DAMPED * viscosity;
}

/** Warns, at set-up, of a choice of methods under which such waves are known to grow, or not known not to. */
export function warnOfFalseEnergy(
  flow: Flow,
  transport: PreparedTransport,
  gravity: readonly number[] | undefined,
  { representation, warnings }: { representation: InterfaceRepresentation | undefined; warnings: Warnings },
): void {
  if (!hasUndampedWaves(flow, gravity ?? [])) return;
  const id = "false energy";
  const risk = "the waves and drops of so thin a liquid under a gas may gain energy";
  if (!representation?.addsNoEnergy)
    warnings.raise({
      id,
      what: `with this interface, ${risk}`,
      cure: "Use volume-of-fluid, level-set, conservative-level-set or front-tracking on its default options, or watch the energy columns.",
    });
  if (!transport.addsNoEnergy)
    warnings.raise({
      id,
      what: `with this momentum, ${risk}`,
      cure: "Leave the option out, or watch the energy columns.",
    });
}
