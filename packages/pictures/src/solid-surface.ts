import { ContourTracer, frontOf, type CellLattice } from "@isofront/geometry";
import type { Field, SimulationView, Surface } from "@isofront/kernel";

const FIELD = "solidDistance";

/** Prepares to trace the surface of a simulation's solids. The list is empty if it has none. */
export function prepareSolidSurfaces(simulation: SimulationView): () => Surface[] {
  if (!simulation.fieldNames.includes(FIELD)) return () => [];
  // Only grids have solids.
  const tracer = new ContourTracer(simulation.mesh as unknown as CellLattice);
  return () => [
    frontOf(tracer.trace(simulation.field(FIELD) as Field & Parameters<ContourTracer["trace"]>[0])),
  ];
}
