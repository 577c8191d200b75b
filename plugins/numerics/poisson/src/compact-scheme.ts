/** The compact nine-point scheme for −Δw = f at the nodes of a plane grid, with w given on its sides. Fourth order. */
import { Grid, type GridField } from "@isofront/grid";
import { RunError } from "@isofront/kernel";
import { conjugateGradients } from "@isofront/linalg";
import { prepareCycle } from "@isofront/multigrid";
import {
  Constant,
  input,
  output,
  placeOf,
  scalar,
  shifted,
  stencil,
  sum,
  type Block,
  type Input,
} from "@isofront/stencil";

/** The weights of −Δ, by the size of a node's offsets: `[|i| + 2 |j|]`. */
export function compactWeights([hx, hy]: readonly number[]): number[] {
  const mixed = (hx ** 2 + hy ** 2) / (12 * (hx * hy) ** 2);
  const [alongX, alongY] = [hx, hy].map((h) => 2 * mixed - 1 / h ** 2);
  return [4 * mixed - 2 * (alongX + alongY), alongX, alongY, -mixed];
}

/** A row of the matrix, in differences from the centre so that a constant leaves no round-off. */
function apply(weights: readonly number[], w: Input): number {
  let total = 0;
  for (const j of [-1, 0, 1])
    for (const i of [-1, 0, 1])
      total += weights[Math.abs(i) + 2 * Math.abs(j)] * (w.shifted(1, j).at(0, i) - w.here);
  return total;
}

/** Each node takes f + (hx² f_xx + hy² f_yy)/12 of its own side, continued across the front. */
const findResidual = stencil(
  "compact.residual",
  { apply, weights: [scalar], phi: scalar, sources: [input], w: input, residual: output },
  ({ apply, weights, axes, phi, sources, w, residual }) => {
    const [inside, outside] = sources.map((f) =>
      axes.reduce((total, a) => total + (f.at(a, -1) - 2 * f.here + f.at(a, 1)) / 12, f.here),
    );
    residual.set((phi < 0 ? inside : outside) - apply(weights, w));
  },
);

const multiply = stencil(
  "compact.multiply",
  { apply, weights: [scalar], w: input, product: output, dot: sum },
  ({ apply, weights, w, product, dot }) => {
    product.set(apply(weights, w));
    dot.add(product.here * w.here);
  },
);

/** What is added to the right side at an inner node. */
export interface Correction {
  readonly i: number;
  readonly j: number;
  readonly value: number;
}

/**
 * Prepares conjugate gradients, preconditioned by a multigrid cycle of the five-point scheme, whose eigenvalues are
 * within a factor 1.5. All fields are at nodes. `solution` holds the boundary values and the first guess.
 * @param sources - f of the inside and of the outside.
 */
export function prepareCompactScheme(
  solution: GridField,
  phi: GridField,
  sources: readonly GridField[],
): (corrections: readonly Correction[]) => void {
  const { bounds, spacing, cells, engine, axes } = solution.mesh;
  // The unknowns are the inner nodes. They are the cells of this grid, so that multigrid for cells can serve.
  const inner = new Grid(
    { min: bounds.min, max: axes.map((a) => bounds.max[a] - spacing[a]), cells: cells.map((n) => n - 1) },
    engine,
  );
  const within = (field: GridField): Block => shifted(shifted(field, 0, 1), 1, 1);
  const conductance = inner.field("conductance", { location: "faces", ghosts: 1 });
  const settings = axes.map((a) => inner.assignment(conductance.components[a], 1 / spacing[a] ** 2));
  const cycle = prepareCycle({ conductance, gaps: [0.5, 0.5] });
  const [direction, product] = ["direction", "product"].map((name) => inner.field(name, { ghosts: 1 }));
  const weights = compactWeights(spacing);
  const residual = cycle.rightSide;
  const w = within(solution);
  const start = inner.bind(findResidual, {
    weights,
    phi: within(phi),
    sources: sources.map(within),
    w,
    residual,
  });
  const matrixProduct = inner.bind(multiply, { weights, w: direction, product });
  const iterate = conjugateGradients(inner, {
    solution: [w],
    residual: [residual],
    direction: [direction],
    product: [product],
    weights: [new Constant(1)],
    preconditioner: { result: [cycle.correction], apply: () => cycle.cycle() },
    multiply: () => matrixProduct.run().dot,
  });

  return (corrections) => {
    for (const set of settings) set(0);
    cycle.update();
    start.run();
    for (const { i, j, value } of corrections) residual.values[placeOf(residual, i - 1, j - 1)] += value;
    const undefinedAt = inner.findNonFinite(residual)?.map((x, a) => x + spacing[a] / 2);
    if (!undefinedAt && iterate({ relative: 1e-15, maxIterations: 200 }).converged) return;
    throw new RunError({
      field: solution.name,
      what: undefinedAt ? "a source or a boundary value is not finite" : "the solve did not converge",
      place: undefinedAt,
      cure: "Check the formulas. Each source must be defined two cells beyond its side.",
    });
  };
}
