/** How stencils take the fluxes through the faces along one axis. Vectors have that axis's part first. */
import { input, optional, output, type Seen } from "@isofront/stencil";
import type { FlowOf } from "./parameters.js";
import type { Flux } from "./states.js";

/** The fields of a flux, to read. The pressure is kept only along the radius of a curved grid. */
export const fluxInput = {
  mass: input,
  momentum: [input],
  energy: input,
  pressure: optional(input),
} as const;
/** The fields of a flux, to write. */
export const fluxOutput = {
  mass: output,
  momentum: [output],
  energy: output,
  pressure: optional(output),
} as const;

/** The flux through this cell's low face, or through one further along an axis. */
export function fluxAt(
  { mass, momentum, energy, pressure }: Seen<typeof fluxInput>,
  axis = 0,
  steps = 0,
): Flux {
  return {
    mass: mass.at(axis, steps),
    momentum: momentum.map((part) => part.at(axis, steps)),
    energy: energy.at(axis, steps),
    pressure: pressure ? pressure.at(axis, steps) : 0,
  };
}

/** Writes the flux through this cell's low face. */
export function setFlux(fields: Seen<typeof fluxOutput>, { mass, momentum, energy, pressure }: Flux): void {
  fields.mass.set(mass);
  fields.momentum.forEach((part, a) => part.set(momentum[a]));
  fields.energy.set(energy);
  fields.pressure?.set(pressure);
}

/** A vector's parts, with that along an axis first. */
export function turned<T>(parts: readonly T[], axis: number): T[] {
  return [parts[axis], ...parts.filter((_, a) => a !== axis)];
}

/** The inverse of `turned`. */
export function turnedBack<T>(parts: readonly T[], axis: number): T[] {
  return parts.map((_, a) => parts[a === axis ? 0 : a < axis ? a + 1 : a]);
}

export function turnedFlow<T>(flow: FlowOf<T>, axis: number): FlowOf<T> {
  return { ...flow, velocity: turned(flow.velocity, axis) };
}
