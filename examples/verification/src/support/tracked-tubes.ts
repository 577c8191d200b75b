/** Tubes with tracked points and the ghost cells of Wang, Wang and Zhao (2013). */
import type { Simulation } from "@isofront/kernel";
import type { Check } from "../checks.js";
import { read } from "./simulate.js";
import { gas, type FrontMethod, type Tube } from "./tubes.js";

/** Problem 1: a shock of pressure ratio 100 passes into a gas that reflects nothing of it. */
export const IMPEDANCE_MATCHING: Tube = {
  left: gas(3.1759615, 9.434992, 100, 5 / 3),
  right: gas(1, 0, 1, 1.2),
  at: 0.2,
  end: 0.06,
};

const RULES = ["rgfm", "sgfm", "mgfm"] as const;
export type Rule = (typeof RULES)[number];

/** A method as it was published. */
export function tracked(rule: Rule, isMonitored = false): FrontMethod {
  const coupling = { type: rule, predictor: "two-shock", ...(rule === "mgfm" && { inputs: "cells" }) };
  return {
    representation: "front-tracking",
    coupling: isMonitored ? { type: "shock-monitor", coupling } : coupling,
  };
}

export async function withEachRule(
  checksOf: (rule: Rule) => Promise<Check[]>,
  rules: readonly Rule[] = RULES,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const rule of rules)
    for (const check of await checksOf(rule))
      checks.push({ ...check, name: `${rule.toUpperCase()}-FT: ${check.name}` });
  return checks;
}

/** The places of the points of all fronts, in order. */
export function frontsOf(simulation: Simulation): number[] {
  return simulation
    .interface!.regions.flatMap((region) => {
      const { points, facets } = region.surface();
      return Array.from(facets, (point) => points[point]);
    })
    .sort((a, b) => a - b);
}

/**
 * The mass between each two of some cuts and the ends. The cell beside a cut has the length up to it.
 * @param sliver - The density between two cuts that have no cell's centre between them.
 */
export function massesBetween(simulation: Simulation, cuts: readonly number[], sliver = NaN): number[] {
  const density = read(simulation, "density");
  const [[min], [max]] = [simulation.mesh.bounds.min, simulation.mesh.bounds.max];
  const h = (max - min) / density.length;
  const ends = [min, ...cuts, max];
  return ends.slice(1).map((end, n) => {
    const [first, last] = [ends[n], end].map((x, k) => Math.ceil((x - min) / h - 0.5) - k);
    if (last < first) return sliver * (end - ends[n]);
    let mass = (min + first * h - ends[n]) * density[first] + (end - min - (last + 1) * h) * density[last];
    for (let cell = first; cell <= last; cell++) mass += h * density[cell];
    return mass;
  });
}
