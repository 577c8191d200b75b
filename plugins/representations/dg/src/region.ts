import { DistanceRegion, type WettedFront, Marcher, type FrontBoundaries } from "@isofront/distance";
import { planeFraction } from "@isofront/geometry";
import { mirror, type GridField } from "@isofront/grid";
import type { Measures, Region, Surface } from "@isofront/kernel";
import { fixed, input, output, scalar, stencil, type Call } from "@isofront/stencil";
import { dot, mayVanish, modeValues, partCentres } from "./basis.js";
import { continued } from "./boundaries.js";
import type { SubcellLattice } from "./lattice.js";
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

/** The value at the centre of a cell from the means around it, to fourth order. */
const centreFromMeans = stencil("dg.centres", { means: input, centres: output }, ({ axes, means, centres }) =>
  centres.set(
    axes.reduce((value, a) => value - (means.at(a, -1) - 2 * means.here + means.at(a, 1)) / 24, means.here),
  ),
);

/** A field of a grid that `refresh` sets, ghosts aside, when it is first needed after a change. */
function lazily(name: string, field: GridField, refresh: () => void): DistanceRegion {
  return new DistanceRegion(name, field, {
    refresh() {
      refresh();
      field.mesh.fillGhosts(field);
    },
  });
}

function prepareFraction({ grid, basis, coefficients }: GridPolynomials): { field: GridField; call: Call } {
  const count = grid.dimension < 3 ? 4 : 2;
  const parts = partCentres(count, grid.dimension).map((xi) => ({
    value: modeValues(basis, xi),
    changes: grid.axes.map((axis) => modeValues(basis, xi, axis).map((slope) => (2 * slope) / count)),
  }));
  const field = grid.field("fraction", { boundary: () => mirror });
  return { field, call: grid.bind(insideShare, { parts, g: coefficients.components, fraction: field }) };
}

/**
 * The region where polynomials are negative. The surface, the measures and the fraction see into the cells. The distance
 * and the curvature, which have one value per cell, come from the cell means. The polynomials' own values at the centres
 * would alias wrinkles within a cell, on which a flow with surface tension then feeds.
 * Each is derived when first asked for, and kept until `changed` is called.
 */
export class PolynomialRegion implements Region {
  private readonly means: GridField;
  private readonly centres: DistanceRegion;
  private readonly subcells: DistanceRegion;
  private readonly near: DistanceRegion;
  private share?: { field: GridField; call: Call };
  private shareIsStale = false;
  private marcher?: Marcher;

  constructor(
    readonly name: string,
    private readonly polynomials: GridPolynomials,
    lattice: SubcellLattice,
  ) {
    const { grid } = polynomials;
    const centres = grid.field("centres");
    this.means = grid.field("means");
    const copy = grid.assignment(this.means, polynomials.coefficients.components[0]);
    const sharpen = grid.bind(centreFromMeans, { means: this.means, centres });
    this.centres = lazily(name, centres, () => {
      copy(0);
      grid.fillGhosts(this.means);
      sharpen.run();
    });
    this.subcells = lazily(name, lattice.values, () => lattice.sample());
    const result = grid.field("distance");
    const limit = BAND_CELLS * Math.max(...grid.spacing);
    this.near = lazily(name, result, () =>
      (this.marcher ??= new Marcher(grid)).march({ phi: this.centres.distance(), result, limit }),
    );
  }

  /** Says what the boundaries do to the front. Call it before `changed`. */
  meet(boundaries: FrontBoundaries): void {
    const { grid } = this.polynomials;
    for (const field of [this.means, this.centres.distance()])
      grid.setBoundary(
        field,
        (side, component) => boundaries.wall(side.name) ?? continued(grid)(side, component),
      );
    grid.setBoundary(this.near.distance(), boundaries.distance());
    this.wetted.meet(boundaries);
  }

  get wetted(): WettedFront {
    return this.centres.wetted;
  }

  changed(): void {
    for (const view of [this.centres, this.subcells, this.near]) view.changed();
    this.shareIsStale = true;
  }

  distance(): GridField {
    return this.near.distance();
  }

  /** The distance all over the domain, for outputs. */
  wholeDistance(): GridField {
    return this.near.wholeDistance();
  }

  fraction(): GridField {
    const { field, call } = (this.share ??= prepareFraction(this.polynomials));
    if (this.shareIsStale) {
      call.run();
      field.mesh.fillGhosts(field);
      this.shareIsStale = false;
    }
    return field;
  }

  curvature(): GridField {
    return this.centres.curvature();
  }

  surface(): Surface {
    return this.subcells.surface();
  }

  measures(): Measures {
    return this.subcells.measures();
  }
}
