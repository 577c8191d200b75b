import {
  prepareBoundaryFluxes,
  type Grid,
  type GridField,
  type ScalarBoundaries,
  type Solids,
} from "@isofront/grid";
import { bdf2Span } from "@isofront/incompressible";
import { RunError } from "@isofront/kernel";
import { Constant, Variable, type Source } from "@isofront/stencil";
import { prepareAmongSolids } from "./among-solids.js";
import type { Media } from "./media.js";
import type { Options } from "./options.js";
import { accept, assemble, findConductance } from "./stencils.js";

const MOST_ITERATIONS = 200;
/** Stands for the resistivity of a medium that conducts nothing, in any units. */
const INSULATOR = 1e150;

/** A scalar, and what its step reads. */
export interface Carried {
  readonly value: GridField;
  /** The change over the last step, per time. */
  readonly slope: GridField;
  readonly media: Media;
  readonly boundaries: ScalarBoundaries;
  /** At faces. */
  readonly velocity: readonly Source[] | undefined;
  readonly solids: Solids | undefined;
}

/** Prepares a BDF2 step with explicit advection and implicit diffusion, for the front and the velocity at its end. */
export function prepareStep(
  grid: Grid,
  { name, scheme, solver }: Options,
  { value, slope, media, boundaries, velocity, solids }: Carried,
): (end: number, step: number, lastStep: number) => void {
  const work = grid.workspace();
  const guess = grid.field("guess", { ghosts: Math.max(scheme.reach, 1), boundary: boundaries.reflected });
  const solution = work.field("solution", { ghosts: 1, boundary: boundaries.held });
  const [diagonal, rightSide] = ["diagonal", "rightSide"].map((each) => work.field(each, { ghosts: 1 }));
  const conductance = work.field("conductance", { location: "faces", ghosts: 1 });
  const [dt, tau, h] = [new Variable(), new Variable(), grid.spacing];
  const ahead = new Variable();
  const among = solids && prepareAmongSolids(solids, work, { value, slope, rightSide, solution }, ahead);
  const sources = media.formula("source", (each) => grid.field(each));
  const resistivities = media.property(({ capacity, diffusivity }) =>
    Math.min(1 / (capacity * diffusivity), INSULATOR),
  );
  const extrapolate = grid.combination(guess, [value, slope]);
  const conduct = grid.bind(
    findConductance,
    {
      h,
      resistivities,
      distances: media.distances(),
      open: solids?.openFaces.components ?? grid.axes.map(() => new Constant(1)),
      reach: boundaries.reach,
      weights: grid.weights.face,
      conductance: conductance.components,
    },
    grid.allNodes,
  );
  const equation = grid.bind(assemble, {
    scheme: { reconstruct: scheme.reconstruct, reach: scheme.reach },
    metric: { h, ...grid.weights },
    local: { capacities: media.property(({ capacity }) => capacity), fractions: media.fractions() },
    sources: sources.bound,
    velocity,
    inner: grid.innerFaces,
    tau,
    guess,
    slope,
    equation: { diagonal, rightSide, solution },
    cut: among && {
      openCells: solids.openCells,
      openFaces: solids.openFaces.components,
      solidFlux: solids.solidFlux.components,
      content: among.content,
      perContent: among.perContent,
    },
  });
  const addFluxes = prepareBoundaryFluxes(boundaries, rightSide, undefined, solids?.openFaces);
  const poisson = solver.prepare({
    solution,
    rightSide,
    conductance,
    diagonal,
    singular: false,
    workspace: work,
  });
  const finish = grid.bind(accept, { dt, solution, value, slope });

  return (end, step, lastStep) => {
    [dt.value, tau.value] = [step, bdf2Span(step, lastStep)];
    ahead.value = step - tau.value;
    media.distances();
    media.fractions();
    boundaries.update(end);
    sources.update(end);
    extrapolate([1, step]);
    grid.fillGhosts(guess);
    grid.claimWorkspace();
    conduct.run();
    const { scale } = equation.run();
    among?.redistribute();
    addFluxes();
    poisson.update();
    // The guess is of second order already. The floor is the round-off of the values themselves.
    const { converged, residual } = poisson.solve({
      relative: 1e-7,
      absolute: 1e-14 * scale,
      maxIterations: MOST_ITERATIONS,
    });
    if (!converged) {
      const what = Number.isNaN(residual)
        ? "the value is not finite"
        : "the diffusion solve did not converge";
      throw new RunError({
        field: name,
        what,
        place: grid.findNonFinite(rightSide),
        cure: "Check its formulas, then try a smaller time.maxStep.",
      });
    }
    among?.continueInward();
    finish.run();
    grid.fillGhosts(value);
  };
}
