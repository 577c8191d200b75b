import type { Diagnostics, Step, Warnings } from "@isofront/kernel";

/** The energies are looked at so often in a run. */
const LOOKS = 50;
/** A front settles on its grid in the first steps, which shifts its energies more than the young flow has. */
const SETTLING_STEPS = 40;
/** The share of the kinetic energy that may have come from nowhere. */
const ALLOWED_GAIN = 0.25;
/** Less kinetic energy than this share of the surface energy is the noise of any scheme. */
const SURFACE_NOISE = 1e-3;

/** What a watch needs beside the energies. */
export interface EnergyWatchSetting {
  readonly time: { readonly start: number; readonly end: number };
  readonly warnings: Warnings;
  /** The kinetic energy below which the flow counts as still. */
  readonly floor: number;
}

/**
 * Warns if a flow that nothing drives has gained kinetic energy which neither its height nor its surface has lost.
 * Call it at the start, and what it returns after each step.
 */
export function watchEnergy(
  energies: () => Diagnostics,
  { time: { start, end }, warnings, floor }: EnergyWatchSetting,
): (step: Step) => void {
  const read = (): { kinetic: number; total: number; surface: number } => {
    const { kineticEnergy = 0, potentialEnergy = 0, surfaceEnergy = 0 } = energies();
    return {
      kinetic: kineticEnergy,
      total: kineticEnergy + potentialEnergy + surfaceEnergy,
      surface: surfaceEnergy,
    };
  };
  const first = read();
  const lookAt = (time: number): number => Math.floor((LOOKS * (time - start)) / (end - start) + 1e-9);
  return ({ time, dt }) => {
    if (lookAt(time + dt) === lookAt(time) || time - start < SETTLING_STEPS * dt) return;
    const { kinetic, total } = read();
    const gain = Math.min(total - first.total, kinetic - first.kinetic);
    if (!(gain > ALLOWED_GAIN * kinetic && gain > floor + SURFACE_NOISE * first.surface)) return;
    warnings.raise({
      id: "energy gain",
      what: `nothing drives the flow, and yet over ${100 * ALLOWED_GAIN}% of its kinetic energy has come from nowhere`,
      cure: "Use more cells or a smaller time.cfl, and leave the methods of the flow and the interface at their defaults.",
    });
  };
}
