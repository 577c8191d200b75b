import { InputError, type System } from "@isofront/kernel";

/** The solve of a system. One that has none is refused, in the name of an implicit integrator. */
export function solveOf(system: System, integrator: string): NonNullable<System["solve"]> {
  if (system.solve) return system.solve.bind(system);
  throw new InputError(
    `the integrator ${integrator} is implicit, and this method is explicit. Leave out time.integrator`,
  );
}
