/** What the ghost fluid methods for ∇·(k∇u) share: the linear system at cells, its boundaries and its solve. */
import {
  prepareBoundaryFluxes,
  type GridField,
  type PoissonSolver,
  type ScalarBoundaries,
} from "@isofront/grid";
import { RunError } from "@isofront/kernel";
import { prepareMultigrid } from "@isofront/multigrid";
import { input, scalar, type Block, type Call, type Source } from "@isofront/stencil";

const MOST_ITERATIONS = 300;

/** A problem at the cells of a grid, with a front. */
export interface CellProblem {
  /** Holds the first guess. Its ghosts must follow `boundaries.held`. */
  readonly solution: GridField;
  /** Negative inside, with its ghosts filled. */
  readonly distance: GridField;
  readonly boundaries: ScalarBoundaries;
  /** Multigrid by default. */
  readonly solver?: PoissonSolver;
  /** The residual at which to stop, as a share of the largest term of any row. 1e-12 by default. */
  readonly tolerance?: number;
  /** What a user can do if there is no solution. */
  readonly cure: string;
}

/** The system, as the fields that an assembly fills. */
export interface CellSystem {
  readonly conductance: readonly GridField[];
  readonly diagonal: GridField;
  readonly rightSide: GridField;
}

/**
 * The grid, as the stencils of an assembly take it. `cell` and `face` are the weights of its metric. `inner` is 1 on faces
 * between two cells. `faceFactor` multiplies the conductance of a face: 1 between two cells, 2 on a side with a given
 * value, which is half a cell from the centre, and 0 on a side with a given flux.
 */
export const metricParameter = {
  h: [scalar],
  cell: scalar,
  face: [input],
  inner: [input],
  faceFactor: [input],
};

/** What to bind to `metricParameter`. */
export function metricOf({ solution: { mesh: grid }, boundaries }: CellProblem): {
  h: readonly number[];
  cell: Source;
  face: readonly Source[];
  inner: readonly Block[];
  faceFactor: readonly Block[];
} {
  return { h: grid.spacing, ...grid.weights, inner: grid.innerFaces, faceFactor: boundaries.reach };
}

/** How one method fills the system. */
interface Assembly {
  /** Whether there are unknowns on each side. */
  readonly solved: { readonly inside: boolean; readonly outside: boolean };
  readonly singular: boolean;
  /** The call for the cells gives the size of the largest term of any row. */
  bind(system: CellSystem): { faces: Call; cells: Call<{ scale: number }> };
}

/** Prepares to assemble and solve, with the boundary data of a time. The function returns the iterations taken. */
export function prepareCellSolve(problem: CellProblem, assembly: Assembly): (time: number) => number {
  const {
    solution,
    distance,
    boundaries,
    solver = { prepare: prepareMultigrid },
    tolerance = 1e-12,
  } = problem;
  const { solved, singular } = assembly;
  const grid = solution.mesh;
  const workspace = grid.workspace();
  const [diagonal, rightSide] = ["diagonal", "rightSide"].map((name) => workspace.field(name, { ghosts: 1 }));
  const conductance = workspace.field("conductance", { location: "faces", ghosts: 1 });
  const { faces, cells } = assembly.bind({ conductance: conductance.components, diagonal, rightSide });
  const addFluxes = prepareBoundaryFluxes(boundaries, rightSide, { distance, ...solved });
  const poisson = solver.prepare({ solution, rightSide, conductance, diagonal, singular, workspace });

  return (time) => {
    boundaries.update(time);
    grid.fillGhosts(solution);
    grid.claimWorkspace();
    faces.run();
    let { scale } = cells.run();
    addFluxes();
    for (const { side, flux } of boundaries.fluxes)
      scale = Math.max(scale, Math.max(flux.range.most, -flux.range.least) / grid.spacing[side.axis]);
    poisson.update();
    const { converged, residual, iterations } = poisson.solve({
      absolute: tolerance * scale,
      maxIterations: MOST_ITERATIONS,
    });
    if (converged) return iterations;
    const what = Number.isNaN(residual) ? "the value is not finite" : "the solve did not converge";
    const place = grid.findNonFinite(rightSide);
    const cure = place ? "Check that its formulas are defined there." : problem.cure;
    throw new RunError({ field: solution.name, what, place, time, cure });
  };
}
