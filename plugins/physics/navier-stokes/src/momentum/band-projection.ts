import { UNKNOWN } from "@isofront/distance/internal";
import type { GridField } from "@isofront/grid";
import { conjugateGradients } from "@isofront/linalg";
import {
  input,
  maximum,
  output,
  scalar,
  stencil,
  sum,
  type BoxList,
  type Input,
  type Source,
} from "@isofront/stencil";

/** The solve lessens the divergence by this factor. */
const REDUCTION = 1e-3;
/** It also stops at this share of the greatest speed per cell, as in a uniform flow. */
const ROUND_OFF = 1e-9;
const MOST_ITERATIONS = 500;

/** Whether two fronts, or a front and a wall, face each other across a cell: the slope of the distance falls there by half its size. */
function isOnRidge(level: Input, h: readonly number[]): boolean {
  const slopes = h.map((width, a) => [
    (level.here - level.at(a, -1)) / width,
    (level.at(a, 1) - level.here) / width,
  ]);
  const steepest = Math.max(...slopes.flat().map((slope) => Math.abs(slope)));
  return Math.max(...slopes.map(([below, above]) => below - above)) > steepest / 2;
}

const band = {
  h: [scalar],
  weights: [input],
  level: input,
  open: [input],
  filled: [input],
  velocity: [input],
  unknown: scalar,
} as const;

/**
 * Sets the offsets of the filled light faces from u, and the equations for a potential that takes their divergence out. It is
 * solved for in the light cells whose open faces are all filled, and is 0 in all others. Heavy faces and those on the
 * boundaries do not change.
 *
 * It is 0 on ridges too. Otherwise W in a closing gap would be the fast jet that the gas makes there, and the liquid
 * would take that speed over as it fills the gap: a plunging jet then gained several times its energy.
 */
const assemble = stencil(
  "extended.assemble",
  {
    isOnRidge,
    band,
    offset: [output],
    conductance: [output],
    inverseDiagonal: output,
    residual: output,
    speed: maximum,
  },
  ({
    isOnRidge,
    axes,
    band: { h, weights, level, open, filled, velocity, unknown },
    offset,
    conductance,
    inverseDiagonal,
    residual,
    speed,
  }) => {
    let outflow = 0;
    let diagonal = 0;
    let unfilled = 0;
    for (const a of axes) {
      for (const side of [0, 1]) {
        const isLight = open[a].at(a, side) > 0 && Math.min(level.at(a, side), level.at(a, side - 1)) >= 0;
        const isFree = isLight && filled[a].at(a, side) !== unknown;
        const coefficient = isFree ? weights[a].at(a, side) / h[a] ** 2 : 0;
        const change = isFree ? filled[a].at(a, side) - velocity[a].at(a, side) : 0;
        if (side === 0) {
          conductance[a].set(coefficient);
          offset[a].set(change);
        }
        diagonal += coefficient;
        unfilled += isLight && !isFree ? 1 : 0;
        outflow += (2 * side - 1) * coefficient * h[a] * change;
      }
      speed.add(Math.abs(velocity[a].here));
    }
    const isSolved = diagonal > 0 && unfilled === 0 && !isOnRidge(level, h);
    inverseDiagonal.set(isSolved ? 1 / diagonal : 0);
    residual.set(isSolved ? -outflow : 0);
  },
);

const multiply = stencil(
  "extended.product",
  {
    inner: [input],
    conductance: [input],
    inverseDiagonal: scalar,
    direction: input,
    product: output,
    dot: sum,
  },
  ({ axes, inner, conductance, inverseDiagonal, direction, product, dot }) => {
    let total = 0;
    for (const a of axes) {
      for (const side of [0, 1]) {
        // The ghosts beyond a boundary are not filled.
        const coefficient = inner[a].at(a, side) > 0 ? conductance[a].at(a, side) : 0;
        total += coefficient > 0 ? coefficient * (direction.here - direction.at(a, 2 * side - 1)) : 0;
      }
    }
    product.set(inverseDiagonal > 0 ? total : 0);
    dot.add(product.here * direction.here);
  },
);

const correct = stencil(
  "extended.project",
  { h: [scalar], conductance: [scalar], potential: input, offset: [output] },
  ({ axes, h, conductance, potential, offset }) => {
    for (const a of axes)
      if (conductance[a] > 0) offset[a].set(offset[a].here - (potential.here - potential.at(a, -1)) / h[a]);
  },
);

/** The fields of a projection in a band. All are at cells, with a component for the low face along each axis where they have several. */
export interface BandProjection {
  /** Negative in the heavy fluid. */
  readonly level: GridField;
  /** The heavy fluid's velocity, as far as it has been extended. */
  readonly filled: GridField;
  /** The flow's own, at faces, with its ghosts. */
  readonly velocity: GridField;
  readonly open: readonly Source[];
  /** At faces. It receives the projected extension less `velocity`. */
  readonly offset: GridField;
  /** To work in. The last three are first used once `level` and `filled` have been read, and so may share their memory. */
  readonly work: Record<
    "conductance" | "inverseDiagonal" | "residual" | "potential" | "direction" | "product",
    GridField
  >;
  readonly cells: BoxList;
}

/** Prepares to give an extended velocity the divergence of the flow's own again, by conjugate gradients. Its function tells whether they converged. */
export function prepareBandProjection({
  level,
  filled,
  velocity,
  open,
  offset,
  work,
  cells,
}: BandProjection): () => boolean {
  const grid = level.mesh;
  const h = grid.spacing;
  const { inverseDiagonal, residual, potential, direction, product } = work;
  const conductance = work.conductance.components;
  const given = {
    h,
    weights: grid.weights.face,
    level,
    open,
    filled: filled.components,
    velocity: velocity.components,
    unknown: UNKNOWN,
  };
  const build = grid.bind(
    assemble,
    { band: given, offset: offset.components, conductance, inverseDiagonal, residual },
    cells,
  );
  const clearPotential = grid.assignment(potential, 0, cells);
  const apply = grid.bind(
    multiply,
    { inner: grid.innerFaces, conductance, inverseDiagonal, direction, product },
    cells,
  );
  const finish = grid.bind(correct, { h, conductance, potential, offset: offset.components }, cells);
  const wraps = grid.split !== undefined || grid.periodic.includes(true);
  const share = (field: GridField): void => void (wraps && grid.fillGhosts(field));
  const solve = conjugateGradients(
    { bind: (each, args) => grid.bind(each, args, cells) },
    {
      solution: [potential],
      residual: [residual],
      direction: [direction],
      product: [product],
      weights: [inverseDiagonal],
      multiply() {
        share(direction);
        return apply.run().dot;
      },
    },
  );
  return () => {
    share(filled);
    const { speed } = build.run();
    share(work.conductance);
    clearPotential(0);
    const { converged } = solve({
      relative: REDUCTION,
      absolute: ROUND_OFF * speed * Math.min(...h),
      maxIterations: MOST_ITERATIONS,
    });
    share(potential);
    finish.run();
    return converged;
  };
}
