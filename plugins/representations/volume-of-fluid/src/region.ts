import { isAcrossSeam } from "@isofront/geometry/internal";
import { DistanceRegion } from "@isofront/distance";
import type { GridField } from "@isofront/grid";
import type { Measures } from "@isofront/kernel";
import { input, scalar, stencil, sum, type BoxList, type Call, type Source } from "@isofront/stencil";
import { isCut, isMixed, seenFrom } from "./cells.js";
import { firstMoment, hasDirection, planeOf } from "./plane.js";

const sumMoments = stencil(
  "volumeOfFluid.moments",
  {
    metric: scalar,
    open: scalar,
    centre: [scalar],
    fraction: scalar,
    whole: sum,
    inside: sum,
    x: sum,
    y: sum,
    z: sum,
  },
  ({ metric, open, centre, fraction, whole, inside, x, y, z }) => {
    const weight = metric * open;
    whole.add(weight);
    inside.add(weight * fraction);
    centre.forEach((place, a) => [x, y, z][a].add(weight * fraction * place));
  },
);

/** What the moments gain since the inside of a cut cell lies to one side of it. It rivals that of a wave one cell high. */
const sumOffsets = stencil(
  "volumeOfFluid.momentsInCells",
  {
    uses: { firstMoment, hasDirection, isCut, planeOf, seenFrom },
    weight: scalar,
    open: scalar,
    fraction: input,
    x: sum,
    y: sum,
    z: sum,
  },
  ({
    uses: { firstMoment, hasDirection, isCut, planeOf, seenFrom },
    axes,
    weight,
    open,
    fraction,
    x,
    y,
    z,
  }) => {
    if (!isCut(fraction.here)) return;
    const plane = planeOf((offset) => seenFrom(fraction, axes, offset).here, axes);
    if (hasDirection(plane))
      firstMoment(plane).forEach((moment, a) => [x, y, z][a].add(weight * open * moment));
  },
);

/** How a region gets what it derives from the fractions. Each function sets its field, ghosts included. */
export interface Derivations {
  /** The cells around the front. */
  readonly band: BoxList;
  /** The share of each cell that solids leave. */
  readonly open: Source;
  readonly distance: GridField;
  findDistance(): void;
  /** It is called when the curvature is first asked for. */
  prepareCurvature(curvature: GridField): () => void;
}

/**
 * The region of a field of fractions. Its volume, centroid and curvature come from those. Its surface, extents and pieces
 * are those of the distance that is rebuilt from them.
 */
export class FractionRegion extends DistanceRegion {
  private readonly moments: Call<Record<"whole" | "inside" | "x" | "y" | "z", number>>;
  private readonly offsets: Call<Record<"x" | "y" | "z", number>>;
  private curved?: { field: GridField; find?: () => void; isCurrent: boolean };
  private hasStarted = false;
  private summed?: Measures;

  constructor(
    private readonly fractions: GridField,
    private readonly derivations: Derivations,
  ) {
    super("inside", derivations.distance, { refresh: derivations.findDistance, fraction: fractions });
    const grid = fractions.mesh;
    const centre = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
    this.moments = grid.bind(sumMoments, {
      metric: grid.weights.cell,
      open: derivations.open,
      centre,
      fraction: fractions,
    });
    this.offsets = grid.bind(
      sumOffsets,
      { uses: {}, weight: grid.weights.cell, open: derivations.open, fraction: fractions },
      derivations.band,
    );
  }

  override changed(): void {
    super.changed();
    this.hasStarted = true;
    this.summed = undefined;
    if (this.curved) this.curved.isCurrent = false;
  }

  override fraction(): GridField {
    return this.fractions;
  }

  override curvature(): GridField {
    const curved = (this.curved ??= { field: this.fractions.mesh.field("curvature"), isCurrent: false });
    if (this.hasStarted && !curved.isCurrent) {
      this.wetted.findCurvature(
        curved.field,
        (curved.find ??= this.derivations.prepareCurvature(curved.field)),
      );
      curved.field.mesh.fillGhosts(curved.field);
      curved.isCurrent = true;
    }
    return curved.field;
  }

  override measures(): Measures {
    return (this.summed ??= this.sumUp());
  }

  private sumUp(): Measures {
    const grid = this.fractions.mesh;
    const { whole, inside, ...moments } = this.moments.run();
    const offsets = this.offsets.run();
    const names = ["x", "y", "z"] as const;
    const isEmpty = inside < whole / 2 && !isMixed(inside / whole);
    const centroid = isEmpty
      ? undefined
      : grid.axes.map((a) => (moments[names[a]] + grid.spacing[a] * offsets[names[a]]) / inside);
    const traced = super.measures();
    // Only the traced surface shows which parts belong together across a periodic side.
    const volume = grid.cellMeasure * inside;
    return { ...traced, volume, centroid: isAcrossSeam(traced, grid.bounds) ? traced.centroid : centroid };
  }
}
