import type { Case, Simulation } from "@isofront/kernel";
import { withSimulation } from "./simulate.js";

/** Runs a case, and returns Σ dt · measure over the ends of its steps, and how many those are. */
export function sumOverSteps(
  description: Case,
  measure: (simulation: Simulation) => number,
): Promise<{ sum: number; steps: number }> {
  return withSimulation(description, (simulation) => {
    let sum = 0;
    while (!simulation.finished) sum += simulation.step().dt * measure(simulation);
    return { sum, steps: simulation.steps };
  });
}

/** Σ (first − second)². */
export function squaredGap(first: Float64Array, second: Float64Array): number {
  return first.reduce((sum, value, n) => sum + (value - second[n]) ** 2, 0);
}

/** The order of convergence between each error and the next, of half the spacing. */
export function orders(errors: readonly number[]): number[] {
  return errors.slice(1).map((error, n) => Math.log2(errors[n] / error));
}
