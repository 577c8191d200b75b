/**
 * −∇·(k∇u) = f with the jumps [u] = a and [k ∂u/∂n] = b, outside less inside (after Liu, Fedkiw and Kang, 2000). On a
 * cut edge the two sides are conductors in series, and the jumps go to the right side, so the matrix stays symmetric.
 * Weakness: the jump of the flux along the front is taken as zero, which leaves first order at best.
 */
import { helper, input, maximum, output, scalar, stencil, type Input, type Source } from "@isofront/stencil";
import { metricOf, metricParameter, prepareCellSolve, type CellProblem } from "./cell-system.js";
import { isCut, shareToFront, viewOfFront } from "./cut-edges.js";
import { faceCoefficient, type SideEquation } from "./front-value.js";

/** A problem with jumps. Their fields are interpolated to the front, and need a layer of ghosts. */
interface JumpProblem extends CellProblem {
  readonly inside: Omit<SideEquation, "absorption">;
  readonly outside: Omit<SideEquation, "absorption">;
  readonly jump: Source;
  /** b = fluxJump + fluxVector · n. */
  readonly fluxJump: Source;
  readonly fluxVector: readonly Source[];
}

interface Sides {
  readonly phi: Input;
  readonly inside: { readonly coefficient: Input };
  readonly outside: { readonly coefficient: Input };
}

const sides = {
  phi: input,
  inside: { coefficient: input, source: scalar },
  outside: { coefficient: input, source: scalar },
};

/** Of a cut edge: the share on the cell's own side, and the resistances of that part and of the rest. */
const inSeries = helper(
  { shareToFront },
  ({ shareToFront }) =>
    ({ phi, inside, outside }: Sides, h: readonly number[], a: number, step: number) => {
      const share = shareToFront(phi.here, phi.at(a, step), h);
      const own = phi.here < 0 ? inside.coefficient.here : outside.coefficient.here;
      const other = phi.here < 0 ? outside.coefficient.at(a, step) : inside.coefficient.at(a, step);
      return { share, ownResistance: share / own, otherResistance: (1 - share) / other };
    },
);

const findConductance = stencil(
  "jumps.conductance",
  { inSeries, isCut, faceCoefficient, metric: metricParameter, sides, conductance: [output] },
  ({
    inSeries,
    isCut,
    faceCoefficient,
    axes,
    index,
    metric: { h, face, inner, faceFactor },
    sides,
    conductance,
  }) => {
    const { phi, inside, outside } = sides;
    for (const a of axes) {
      const { ownResistance, otherResistance } = inSeries(sides, h, a, -1);
      const [within, beyond] = [inside, outside].map(({ coefficient }) =>
        faceCoefficient(coefficient, a, -1),
      );
      // An uncut face is on the side of the cell below it. On the low boundary that is a ghost, so the cell above decides.
      const phiOfFace = index[a] > 0 ? phi.at(a, -1) : phi.here;
      const k = isCut(phi, inner, a, -1)
        ? 1 / (ownResistance + otherResistance)
        : phiOfFace < 0
          ? within
          : beyond;
      conductance[a].set((k * faceFactor[a].here * face[a].here) / h[a] ** 2);
    }
  },
);

const assemble = stencil(
  "jumps.equation",
  {
    inSeries,
    isCut,
    viewOfFront,
    metric: metricParameter,
    sides,
    jump: input,
    fluxJump: input,
    fluxVector: [input],
    guess: input,
    diagonal: output,
    rightSide: output,
    scale: maximum,
  },
  (cell) => {
    const { metric, sides, guess } = cell;
    const { phi, inside, outside } = sides;
    const sign = phi.here < 0 ? 1 : -1;
    const k = phi.here < 0 ? inside.coefficient.here : outside.coefficient.here;
    let rightSide = metric.cell * (phi.here < 0 ? inside.source : outside.source);
    let scale = 0;
    for (const a of cell.axes) {
      for (const step of [-1, 1]) {
        const h = metric.h[a];
        scale = Math.max(scale, (k * Math.abs(guess.at(a, step))) / (h * h));
        if (!cell.isCut(phi, metric.inner, a, step)) continue;
        const { share, ownResistance, otherResistance } = cell.inSeries(sides, metric.h, a, step);
        const between = (own: number, other: number): number => own + share * (other - own);
        const atFront = (field: Input): number => between(field.here, field.at(a, step));
        const [own, other] = [phi, phi.shifted(a, step)].map(
          (each) => cell.viewOfFront(each, metric.inner, metric.h).normal,
        );
        const normal = own.map((part, b) => between(part, other[b]));
        const flux = normal.reduce(
          (b, part, m) => b + part * atFront(cell.fluxVector[m]),
          atFront(cell.fluxJump),
        );
        const offset = sign * (atFront(cell.jump) + otherResistance * step * h * flux * normal[a]);
        rightSide -=
          (metric.face[a].at(a, Math.max(step, 0)) * offset) / ((ownResistance + otherResistance) * h * h);
      }
    }
    cell.diagonal.set(0);
    cell.rightSide.set(rightSide);
    cell.scale.add(Math.max(scale, Math.abs(rightSide) / metric.cell));
  },
);

/** Prepares the solve. The distance needs two layers of ghosts. */
export function prepareGhostFluidJumps(problem: JumpProblem): (time: number) => number {
  const { solution, distance: phi, inside, outside, jump, fluxJump, fluxVector } = problem;
  const grid = solution.mesh;
  const common = { metric: metricOf(problem), sides: { phi, inside, outside } };
  return prepareCellSolve(problem, {
    solved: { inside: true, outside: true },
    singular: problem.boundaries.values.size === 0,
    bind: ({ conductance, diagonal, rightSide }) => ({
      faces: grid.bind(findConductance, { ...common, conductance }, grid.allNodes),
      cells: grid.bind(assemble, {
        ...common,
        jump,
        fluxJump,
        fluxVector,
        guess: solution,
        diagonal,
        rightSide,
      }),
    }),
  });
}
