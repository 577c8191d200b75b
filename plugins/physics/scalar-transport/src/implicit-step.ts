import { prepareBoundaryFluxes, type Grid, type GridField, type ScalarBoundaries } from "@isofront/grid";
import { bdf2Span } from "@isofront/incompressible";
import { RunError } from "@isofront/kernel";
import { Variable, type Source } from "@isofront/stencil";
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
  /** 1 in obstacles, which are insulators. */
  readonly solid: GridField | undefined;
}

/** Prepares a BDF2 step with explicit advection and implicit diffusion, for the front and the velocity at its end. */
export function prepareStep(
  grid: Grid,
  { name, scheme, solver }: Options,
  { value, slope, media, boundaries, velocity, solid }: Carried,
): (end: number, step: number, lastStep: number) => void {
  const work = grid.workspace();
  const guess = grid.field("guess", { ghosts: Math.max(scheme.reach, 1), boundary: boundaries.reflected });
  const solution = work.field("solution", { ghosts: 1, boundary: boundaries.held });
  const [diagonal, rightSide] = ["diagonal", "rightSide"].map((each) => work.field(each, { ghosts: 1 }));
  const conductance = work.field("conductance", { location: "faces", ghosts: 1 });
  const [dt, tau, h] = [new Variable(), new Variable(), grid.spacing];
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
      solid,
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
  });
  const addFluxes = prepareBoundaryFluxes(boundaries, rightSide);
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
    media.distances();
    media.fractions();
    boundaries.update(end);
    sources.update(end);
    extrapolate([1, step]);
    grid.fillGhosts(guess);
    grid.claimWorkspace();
    conduct.run();
    const { scale } = equation.run();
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
    finish.run();
    grid.fillGhosts(value);
  };
}
