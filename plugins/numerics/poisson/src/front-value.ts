/**
 * c u − ∇·(k (∇u − w)) = f on one or both sides of a front, with u given on it (after Gibou, Fedkiw, Cheng and Kang,
 * 2002). A neighbour across the front takes the value of the straight line through the cell and the crossing, which
 * changes only the diagonal, so the matrix stays symmetric. Second order in u. Weakness: the gradient at the front is of
 * first order, and a front within half a cell of a boundary is not seen.
 */
import {
  fixed,
  input,
  maximum,
  optional,
  output,
  scalar,
  stencil,
  type Input,
  type Source,
} from "@isofront/stencil";
import { metricOf, metricParameter, prepareCellSolve, type CellProblem } from "./cell-system.js";
import { isCut, shareToFront } from "./cut-edges.js";

/** The equation on one side. */
export interface SideEquation {
  /** k > 0. A field needs a layer of ghosts. */
  readonly coefficient: Source;
  /** f. */
  readonly source: Source;
  /** c ≥ 0. */
  readonly absorption?: Source;
}

/** A problem with a Dirichlet condition on the front. A side without an equation takes the value of the front. */
export interface FrontValueProblem extends CellProblem {
  readonly inside?: SideEquation;
  readonly outside?: SideEquation;
  /** u on the front. A field is interpolated to it, and needs a layer of ghosts. */
  readonly value: Source;
  /** w: the gradient at which nothing flows, such as that of hydrostatic pressure. */
  readonly restingGradient?: readonly number[];
}

/** The coefficient on the face towards a neighbour: the two half cells are in series. */
export function faceCoefficient(k: Input, axis: number, step: number): number {
  return (2 * k.here * k.at(axis, step)) / (k.here + k.at(axis, step));
}

const side = optional({ coefficient: input, source: scalar, absorption: scalar });

/** Picks a number of the side on which a cell lies, or 0 if that side has no equation. */
function onSide<S>(
  phi: number,
  inside: S | undefined,
  outside: S | undefined,
  pick: (side: S) => number,
): number {
  const [within, beyond] = [inside, outside].map((each) => (each === undefined ? 0 : pick(each)));
  return phi < 0 ? within : beyond;
}

const findConductance = stencil(
  "frontValue.conductance",
  {
    onSide,
    isCut,
    faceCoefficient,
    metric: metricParameter,
    phi: input,
    inside: side,
    outside: side,
    conductance: [output],
  },
  ({ onSide, isCut, faceCoefficient, axes, index, metric, phi, inside, outside, conductance }) => {
    for (const a of axes) {
      const { h, face, inner, faceFactor } = metric;
      // An uncut face is on the side of the cell below it. On the low boundary that is a ghost, so the cell above decides.
      const phiOfFace = index[a] > 0 ? phi.at(a, -1) : phi.here;
      const k = onSide(phiOfFace, inside, outside, ({ coefficient }) => faceCoefficient(coefficient, a, -1));
      conductance[a].set(isCut(phi, inner, a, -1) ? 0 : (k * faceFactor[a].here * face[a].here) / h[a] ** 2);
    }
  },
);

const assemble = stencil(
  "frontValue.equation",
  {
    onSide,
    isCut,
    shareToFront,
    faceCoefficient,
    metric: metricParameter,
    phi: input,
    inside: side,
    outside: side,
    value: input,
    resting: optional([scalar]),
    guess: input,
    diagonal: output,
    rightSide: output,
    scale: maximum,
  },
  (cell) => {
    const { onSide, metric, phi, inside, outside, value, resting, guess } = cell;
    const absorption = onSide(phi.here, inside, outside, (own) => own.absorption);
    const source = onSide(phi.here, inside, outside, (own) => own.source);
    let diagonal = metric.cell * absorption;
    let rightSide = metric.cell * source;
    let scale = Math.abs(source - absorption * value.here);
    for (const a of cell.axes) {
      for (const step of [-1, 1]) {
        const h = metric.h[a];
        const face = Math.max(step, 0);
        const k = onSide(phi.here, inside, outside, (own) => cell.faceCoefficient(own.coefficient, a, step));
        const weight = metric.face[a].at(a, face);
        const restingTerm = resting === undefined ? 0 : (k * resting[a]) / h;
        if (metric.faceFactor[a].at(a, face) > 0) rightSide -= step * weight * restingTerm;
        if (cell.isCut(phi, metric.inner, a, step)) {
          const share = cell.shareToFront(phi.here, phi.at(a, step), metric.h);
          const conductance = (k * weight) / (share * h * h);
          diagonal += conductance;
          rightSide += conductance * (value.here + share * (value.at(a, step) - value.here));
        }
        const difference = Math.abs(guess.at(a, step) - value.here) + 1e-4 * Math.abs(value.here);
        scale = Math.max(scale, Math.abs(restingTerm) + (k * difference) / (h * h));
      }
    }
    cell.diagonal.set(diagonal);
    cell.rightSide.set(rightSide);
    cell.scale.add(scale);
  },
);

/** The side without an equation takes the value of the front. */
const fillUnsolved = stencil(
  "frontValue.unsolved",
  { solvedInside: fixed<boolean>(), phi: scalar, value: scalar, solution: output },
  ({ solvedInside, phi, value, solution }) => {
    if (phi < 0 !== solvedInside) solution.set(value);
  },
);

/** Prepares the solve, with the boundary data of a time. The function returns the iterations taken. */
export function prepareFrontValue(problem: FrontValueProblem): (time: number) => number {
  const { solution, distance: phi, value, restingGradient: resting } = problem;
  const grid = solution.mesh;
  const [inside, outside] = [problem.inside, problem.outside].map(
    (each) => each && { ...each, absorption: each.absorption ?? 0 },
  );
  const common = { metric: metricOf(problem), phi, inside, outside };
  const solve = prepareCellSolve(problem, {
    solved: { inside: !!inside, outside: !!outside },
    singular: false,
    bind: ({ conductance, diagonal, rightSide }) => ({
      faces: grid.bind(findConductance, { ...common, conductance }, grid.allNodes),
      cells: grid.bind(assemble, { ...common, value, resting, guess: solution, diagonal, rightSide }),
    }),
  });
  if (inside && outside) return solve;
  const fill = grid.bind(fillUnsolved, { solvedInside: !!inside, phi, value, solution });
  return (time) => {
    const iterations = solve(time);
    fill.run();
    grid.fillGhosts(solution);
    return iterations;
  };
}
