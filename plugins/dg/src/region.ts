import { planeFraction } from "@isofront/geometry";
import { extrapolate, mirror, type BoundaryRules, type Grid, type GridField } from "@isofront/grid";
import type { Measures, Region, Surface } from "@isofront/kernel";
import { distanceBoundaries, DistanceRegion, Marcher } from "@isofront/level-set";
import { fixed, output, scalar, stencil } from "@isofront/stencil";
import { dot, mayVanish, modeValues, partCentres } from "./basis.js";
import { bindEvaluation, type SubcellLattice } from "./lattice.js";
import type { GridPolynomials } from "./polynomials.js";

/** How many cells from the front the distance that physics reads at every step reaches. */
const BAND_CELLS = 6;

/** The mean, over some parts of the cell, of the share under the tangent plane at the part's centre. */
const insideShare = stencil(
  "dg.fraction",
  {
    dot,
    mayVanish,
    planeFraction,
    parts: fixed<{ value: number[]; changes: number[][] }[]>(),
    g: [scalar],
    fraction: output,
  },
  ({ dot, mayVanish, planeFraction, parts, g, fraction }) => {
    fraction.set(g[0] < 0 ? 1 : 0);
    if (!mayVanish(g)) return;
    const shares = parts.map(({ value, changes }) =>
      planeFraction(
        dot(value, g),
        changes.map((weights) => dot(weights, g)),
      ),
    );
    fraction.set(shares.reduce((sum, share) => sum + share) / parts.length);
  },
);

/** A straight line beyond each boundary, or a mirror at the given ones. */
function continued(grid: Grid, mirrored: readonly string[]): BoundaryRules {
  return ({ name, axis }) => (mirrored.includes(name) || grid.cells[axis] < 2 ? mirror : extrapolate);
}

/**
 * The region where polynomials are negative. The surface, the measures and the fraction see into the cells. The distance
 * and the curvature, which have one value per cell, come from the values at the centres and miss what lies between.
 * Each is derived when first asked for, and kept until `changed` is called.
 */
export class PolynomialRegion implements Region {
  private version = 0;
  private readonly versions = new Map<string, number>();
  private readonly centres: GridField;
  private readonly evaluateCentres: () => void;
  private readonly coarse: DistanceRegion;
  private readonly fine: DistanceRegion;
  private readonly nearDistance: GridField;
  private farDistance?: GridField;
  private share?: { field: GridField; find: () => void };
  private marcher?: Marcher;
  private walls: readonly string[] = [];

  constructor(
    readonly name: string,
    private readonly polynomials: GridPolynomials,
    private readonly lattice: SubcellLattice,
  ) {
    const { grid } = polynomials;
    const fineGrid = lattice.values.mesh;
    fineGrid.setBoundary(lattice.values, continued(fineGrid, []));
    this.centres = grid.field("centres");
    this.nearDistance = grid.field("distance");
    const evaluation = bindEvaluation(polynomials, 1, [this.centres]);
    this.evaluateCentres = () => evaluation.run();
    this.coarse = new DistanceRegion(name, this.centres);
    this.fine = new DistanceRegion(name, lattice.values);
  }

  /** Names the boundaries that the front meets at a right angle. Call it before `changed`. */
  meet(walls: readonly string[]): void {
    const { grid } = this.polynomials;
    this.walls = walls;
    grid.setBoundary(this.centres, continued(grid, walls));
    grid.setBoundary(this.nearDistance, distanceBoundaries(grid, walls));
  }

  changed(): void {
    this.version++;
  }

  distance(): GridField {
    const field = this.nearDistance;
    if (this.renews("near")) this.march(field, BAND_CELLS * Math.max(...field.mesh.spacing));
    return field;
  }

  /** The distance all over the domain, for outputs. */
  wholeDistance(): GridField {
    const { grid } = this.polynomials;
    const { min, max } = grid.bounds;
    this.farDistance ??= grid.field("distance", { boundary: distanceBoundaries(grid, this.walls) });
    if (this.renews("far")) this.march(this.farDistance, Math.hypot(...max.map((x, a) => x - min[a])));
    return this.farDistance;
  }

  fraction(): GridField {
    const { field, find } = (this.share ??= this.prepareFraction());
    if (this.renews("fraction")) find();
    return field;
  }

  curvature(): GridField {
    this.renewCentres();
    return this.coarse.curvature();
  }

  surface(): Surface {
    return this.sampled().surface();
  }

  measures(): Measures {
    return this.sampled().measures();
  }

  /** Whether something is out of date. From now on it counts as up to date. */
  private renews(what: string): boolean {
    const isStale = (this.versions.get(what) ?? 0) !== this.version;
    this.versions.set(what, this.version);
    return isStale;
  }

  private renewCentres(): void {
    if (!this.renews("centres")) return;
    this.evaluateCentres();
    this.centres.mesh.fillGhosts(this.centres);
    this.coarse.changed();
  }

  private march(result: GridField, limit: number): void {
    this.renewCentres();
    (this.marcher ??= new Marcher(result.mesh)).march({ phi: this.centres, result, limit });
    result.mesh.fillGhosts(result);
  }

  private sampled(): DistanceRegion {
    if (this.renews("lattice")) {
      const { values } = this.lattice;
      this.lattice.sample();
      values.mesh.fillGhosts(values);
      this.fine.changed();
    }
    return this.fine;
  }

  private prepareFraction(): { field: GridField; find: () => void } {
    const { grid, basis, coefficients } = this.polynomials;
    const count = grid.dimension < 3 ? 4 : 2;
    const parts = partCentres(count, grid.dimension).map((xi) => ({
      value: modeValues(basis, xi),
      changes: grid.axes.map((axis) => modeValues(basis, xi, axis).map((slope) => (2 * slope) / count)),
    }));
    const field = grid.field("fraction", { boundary: () => mirror });
    const call = grid.bind(insideShare, { parts, g: coefficients.components, fraction: field });
    return {
      field,
      find() {
        call.run();
        grid.fillGhosts(field);
      },
    };
  }
}
