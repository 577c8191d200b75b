/** What must hold for a steady flow to exist, and what it leaves open. */
import type { GridField } from "@isofront/grid";
import { output, scalar, stencil, sum, Variable, type Source } from "@isofront/stencil";
import type { FlowVector, Unknowns } from "./unknowns.js";

const addUp = stencil(
  "stokes.mean",
  { value: scalar, factor: scalar, divisor: scalar, shares: [scalar], total: sum, weights: sum },
  ({ value, factor, divisor, shares, total, weights }) => {
    const weight = divisor > 0 ? (Math.min(...shares) * factor) / divisor : 0;
    total.add(weight * value);
    weights.add(weight);
  },
);

const subtract = stencil(
  "stokes.subtract",
  { field: output, divisor: scalar, mean: scalar },
  ({ field, divisor, mean }) => field.set(divisor > 0 ? field.here - mean : 0),
);

/** Prepares to take off some blocks of a flow vector their means, with the weights factor / divisor. */
function prepareMeanRemoval(
  { space, shares }: Unknowns,
  blocks: readonly GridField[],
  chosen: readonly number[],
  weigh: (n: number) => { factor: Source; divisor: Source },
): () => void {
  const parts = chosen.map((n) => {
    const [field, mean, { factor, divisor }] = [blocks[n], new Variable(), weigh(n)];
    const measure = space.bind(addUp, { value: field, factor, divisor, shares: shares[n] });
    return { mean, measure, shift: space.bind(subtract, { field, divisor, mean }) };
  });
  return () => {
    for (const { mean, measure, shift } of parts) {
      const { total, weights } = measure.run();
      mean.value = total / weights;
      shift.run();
    }
  };
}

/** Prepares to take the mean off each component of a field at faces along which the fluid is free to drift. */
export function prepareDriftRemoval(unknowns: Unknowns, { components }: GridField): () => void {
  const weigh = (a: number): { factor: Source; divisor: Source } => ({
    factor: unknowns.grid.weights.face[a],
    divisor: 1,
  });
  return prepareMeanRemoval(unknowns, components, unknowns.freeAxes, weigh);
}

/** Without an outflow the level of the pressure is free. Zero in the weaker fluid leaves that the most digits. */
export function prepareLevelling(unknowns: Unknowns, solution: FlowVector, viscosity: GridField): () => void {
  const chosen = unknowns.outflows.length > 0 ? [] : [unknowns.grid.dimension];
  return prepareMeanRemoval(unknowns, solution.blocks, chosen, () => ({ factor: 1, divisor: viscosity }));
}

/**
 * Prepares to take from scaled rows the net force along each free axis and, if asked, the net source of volume. No flow
 * can answer those, and only the error of the differences makes them other than zero.
 */
export function prepareBalance(
  unknowns: Unknowns,
  rows: FlowVector,
  scales: FlowVector,
  withVolume: boolean,
): () => void {
  const chosen = [...unknowns.freeAxes, ...(withVolume ? [unknowns.grid.dimension] : [])];
  return prepareMeanRemoval(unknowns, rows.blocks, chosen, (n) => ({ factor: 1, divisor: scales.blocks[n] }));
}
