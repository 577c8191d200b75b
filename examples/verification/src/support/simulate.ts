import { caseEnvironment } from "@isofront/cli";
import { createSimulation, type Case, type Environment, type Simulation } from "@isofront/kernel";

/** Assembles a case as the command would, hands it to `use`, and disposes of it. */
export async function withSimulation<T>(
  description: Case,
  use: (simulation: Simulation) => T | Promise<T>,
  environment: Environment = {},
): Promise<T> {
  const simulation = await createSimulation(description, { ...caseEnvironment(), ...environment });
  try {
    return await use(simulation);
  } finally {
    await simulation.dispose();
  }
}

/** Runs a case to its end, and returns the final diagnostics. One that is undefined is NaN, and fails any check. */
export function finalDiagnostics(description: Case): Promise<Record<string, number>> {
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    return Object.fromEntries(
      Object.entries(simulation.diagnostics()).map(([name, value]) => [name, value ?? NaN]),
    );
  });
}

/** Runs a case to its end, and hands it to `use`. */
export function finished<T>(description: Case, use: (simulation: Simulation) => T): Promise<T> {
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    return use(simulation);
  });
}

/** The values of a field, x fastest. */
export function read(simulation: Simulation, name: string): Float64Array {
  return simulation.mesh.read(simulation.field(name));
}
