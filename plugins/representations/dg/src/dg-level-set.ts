import { FrontBoundaries } from "@isofront/distance";
import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { GRID, type Grid } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  formatPoint,
  component,
  includesSolvedFlow,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  part,
  TIME,
  type Formula,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type TimeIntegrator,
} from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { UNSTRUCTURED } from "@isofront/unstructured";
import { z } from "zod";
import { hamiltonJacobi } from "./hamilton-jacobi.js";
import { SubcellLattice } from "./lattice.js";
import { prepareTransport } from "./mover.js";
import { CELL_POLYNOMIALS, degreeOption, GridPolynomials } from "./polynomials.js";
import { rebuild } from "./rebuild.js";
import { PolynomialRegion } from "./region.js";
import { POLYNOMIAL_REINITIALISER, type Reinitialise } from "./reinitialiser.js";
import { prepareSlopes, prepareUnevenness, type Slopes } from "./slopes.js";
import { adaptOption } from "./triangles/adaptivity.js";
import { TriangleLevelSet } from "./triangles/level-set.js";

/** A formula whose slope is this even is a distance times a constant: ridges alone spoil it by about as much. */
const EVEN_ENOUGH = 0.1;

/**
 * Each reinitialisation wears down what lies within the cells, so in a given flow it should be rare. A flow that is
 * solved on the grid shears the front into wrinkles that its surface tension cannot see, and at low viscosity it feeds on
 * them unless they are worn down.
 */
function allowedDistortion(motions: readonly Motion[]): number {
  return includesSolvedFlow(motions) ? 1.1 : 4;
}

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  degree: degreeOption
    .default(2)
    .describe("The total degree of the polynomial in each cell. On triangles, at most 3."),
  velocity: z
    .enum(["polynomial", "constant"])
    .default("polynomial")
    .describe("The velocity within a cell: a polynomial or, as published, one value per cell and face."),
  reinitialise: z
    .union([z.enum(["auto", "never"]), z.int().min(1)])
    .default("auto")
    .describe(
      "When to restore the distance: once it is distorted, every so many steps, or never, not even for the shape's formula. On triangles, auto is never.",
    ),
  distortion: z
    .number()
    .gt(1)
    .optional()
    .describe(
      "For auto: by what factor the function may steepen or flatten at the front. By default 4, or 1.1 in a flow that is solved on the grid.",
    ),
  reinitialiser: part(POLYNOMIAL_REINITIALISER, [rebuild, hamiltonJacobi])
    .prefault(rebuild())
    .describe("How the distance is restored."),
  subdivisions: z
    .int()
    .min(1)
    .max(8)
    .optional()
    .describe(
      "Into how many parts a cell is cut along each axis to trace the front. By default degree + 1, at most 6; in 3D, 2, or 3 from degree 4 on.",
    ),
  inflow: formula
    .optional()
    .describe("On triangles: the function where the flow enters. By default, the mean of the element there."),
  refine: shape
    .optional()
    .describe("On triangles: the cells whose centroids are in this shape start split in four."),
  degreeAt: formula
    .optional()
    .describe("On triangles: the degree of each element, from a formula at its centroid. At most `degree`."),
  adapt: adaptOption
    .optional()
    .describe("On triangles: splits and merges elements before each step, by an estimate of the error."),
});

type Options = z.output<typeof options>;

function subdivisionsFor(dimension: number, degree: number): number {
  if (dimension < 3) return Math.min(degree + 1, 6);
  return degree < 4 ? 2 : 3;
}

class DgLevelSet implements InterfaceRepresentation {
  readonly polynomials: GridPolynomials;
  readonly regions: readonly [PolynomialRegion];
  readonly movesByFluxes = true;
  /** @deprecated Read `movesByFluxes`. */
  readonly feelsShearInCells = true;
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  private readonly formula: Formula;
  /** Absent if the function is never reinitialised. */
  private readonly upkeep?: {
    readonly reinitialise: Reinitialise;
    readonly slopes: () => Slopes;
    readonly unevenness: () => number;
    readonly scale: (factors: readonly number[]) => void;
  };
  /** The distortion that reinitialising cannot remove, such as that of thin films. */
  private baseline = 1;
  private boundaries?: FrontBoundaries;
  private stepsSinceReinitialising = 0;

  constructor(
    private readonly options: Options,
    grid: Grid,
    private readonly integrator: TimeIntegrator,
    private readonly cfl: number | undefined,
  ) {
    const { degree, subdivisions = subdivisionsFor(grid.dimension, degree) } = options;
    this.formula = options.shape.on(grid, ["shape"]);
    const polynomials = (this.polynomials = new GridPolynomials(grid, degree));
    const { coefficients } = polynomials;
    const lattice = new SubcellLattice(polynomials, subdivisions);
    const inside = new PolynomialRegion("inside", polynomials, lattice);
    this.regions = [inside];
    this.fields = { distance: () => inside.wholeDistance() };
    if (options.reinitialise !== "never") {
      this.upkeep = {
        reinitialise: options.reinitialiser.prepare(polynomials, lattice),
        slopes: prepareSlopes(polynomials),
        unevenness: prepareUnevenness(polynomials),
        scale: grid.combination(coefficients, [coefficients]),
      };
    }
    this.state = {
      fields: [coefficients],
      save: () => ({
        baseline: this.baseline,
        steps: this.stepsSinceReinitialising,
        ...inside.wetted.save(),
      }),
      restore: (saved) => {
        this.baseline = saved.baseline as number;
        this.stepsSinceReinitialising = saved.steps as number;
        inside.wetted.restore(saved);
        inside.changed();
      },
    };
  }

  start(time: number): void {
    const { polynomials, formula, upkeep } = this;
    const { least, most } = polynomials.project((point) => formula.at(point, time));
    const place = polynomials.grid.findNonFinite(polynomials.coefficients);
    if (place) {
      throw new InputError(`it is not finite in the cell at ${formatPoint(place)}`, ["shape"]);
    }
    if (least >= 0 || most < 0) {
      const why =
        most < 0 ? "all of it is inside. Check its sign" : "none of it is inside. Check its position";
      throw new InputError(`it has no surface in the domain: ${why} and its units`, ["shape"]);
    }
    if (upkeep && !this.options.shape.isDistance) {
      upkeep.scale([1 / (upkeep.slopes().atFront || 1)]);
      if (!(upkeep.unevenness() < EVEN_ENOUGH)) upkeep.reinitialise({ formula, time });
    }
    this.baseline = upkeep?.slopes().distortion || 1;
    this.regions[0].changed();
    this.boundaries?.refuseNewFronts("dg-level-set", this.regions[0]);
    this.regions[0].wetted.start(time);
  }

  moveBy(motions: readonly Motion[]): Mover {
    const { integrator, cfl } = this;
    const { distortion = allowedDistortion(motions) } = this.options;
    const [inside] = this.regions;
    inside.meet((this.boundaries = new FrontBoundaries(this.polynomials.grid, motions, { wets: true })));
    const settings = { velocity: this.options.velocity, integrator, cfl, onStage: () => inside.changed() };
    const transport = prepareTransport(this.polynomials, motions, settings);
    return inside.wetted.following({
      stepLimits: transport.stepLimits,
      advance: (step) => {
        transport.advance(step);
        this.stepsSinceReinitialising++;
        if (this.upkeep && this.isDue(this.upkeep.slopes, distortion)) {
          this.upkeep.reinitialise();
          this.baseline = this.upkeep.slopes().distortion || 1;
          this.stepsSinceReinitialising = 0;
        }
        inside.changed();
      },
    });
  }

  private isDue(slopes: () => Slopes, distortion: number): boolean {
    const { reinitialise } = this.options;
    if (reinitialise !== "auto") return this.stepsSinceReinitialising === reinitialise;
    return slopes().distortion > this.baseline * distortion;
  }
}

/** The `dg-level-set` representation. */
export const dgLevelSet = component({
  kind: INTERFACE,
  type: "dg-level-set",
  description:
    "The zero of a polynomial in each cell, carried by discontinuous Galerkin on a grid or on triangles. Keeps features thinner than a cell; moves by a velocity only.",
  options,
  needs: {
    grid: optional(GRID),
    mesh: optional(UNSTRUCTURED),
    engine: ENGINE,
    time: TIME,
    integrator: optional(INTEGRATOR),
  },
  provides: { polynomials: CELL_POLYNOMIALS },
  create(given, { grid, mesh, engine, time: { cfl }, integrator }) {
    const misplaced = grid
      ? (["inflow", "refine", "adapt", "degreeAt"] as const).find((key) => given[key] !== undefined)
      : (given.velocity === "constant" && "velocity") ||
        (typeof given.reinitialise === "number" && "reinitialise") ||
        (given.distortion && "distortion");
    if (misplaced)
      throw new InputError(`this is for ${grid ? "meshes of triangles" : "grids"} only. Leave it out`, [
        misplaced,
      ]);
    if (grid) return new DgLevelSet(given, grid, integrator ?? methods.sspRk3, cfl);
    if (!mesh) throw new InputError("it works on a grid or on a mesh of triangles", ["type"]);
    return new TriangleLevelSet(mesh, engine, { ...given, integrator, cfl });
  },
});
