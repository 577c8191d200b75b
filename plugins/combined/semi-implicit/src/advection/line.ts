import type { Grid } from "@isofront/grid";
import { prepareTridiagonal, type TridiagonalRow } from "@isofront/linalg";
import type { FiniteVolumes } from "./finite-volumes.js";
import type { Equations, Improve } from "./scheme.js";

const givenRow: TridiagonalRow = (entries) => entries.map(({ here }) => here);

/** On a 1D grid the equations are tridiagonal, and Thomas's algorithm solves them at once. */
export function thomas(
  grid: Grid,
  { cellFaces, sides, arms, cellCount }: FiniteVolumes,
  equations: Equations,
): Improve {
  const { diagonal, weights, right, across } = equations;
  const inputs = ["lower", "diagonal", "upper", "right"].map((name) => grid.field(name, { ghosts: 0 }));
  const solve = prepareTridiagonal(grid.engine, {
    cells: grid.cells,
    axis: 0,
    ends: grid.periodic[0] ? "cyclic" : "zero",
    row: givenRow,
    inputs,
    target: inputs[3],
  });
  const { starts, items } = cellFaces;
  return (values) => {
    const [lower, middle, upper, known] = inputs.map(({ values, origin }) =>
      values.subarray(origin, origin + cellCount),
    );
    middle.set(diagonal);
    known.set(right);
    lower.fill(0);
    upper.fill(0);
    for (let cell = 0; cell < cellCount; cell++) {
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        const isAbove = arms[6 * items[at] + (sides[2 * items[at]] === cell ? 0 : 3)] > 0;
        if (across[at] >= cellCount) known[cell] += weights[at] * values[across[at]];
        else (isAbove ? upper : lower)[cell] -= weights[at];
      }
    }
    solve();
    let change = 0;
    for (let cell = 0; cell < cellCount; cell++)
      change = Math.max(change, Math.abs(known[cell] - values[cell]));
    values.set(known);
    return change;
  };
}
