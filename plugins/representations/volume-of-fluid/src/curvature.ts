/**
 * Curvature from the fractions (Popinet, 2009). A cell that holds the front takes the first of these that exists:
 * the differences of heights, as a weighted mean over the axes that have them; in 3D, that of its neighbours;
 * a paraboloid through the heights that were found; one through the centroids of the facets around it; the mean of the
 * fits around it; 0.
 * Second order by heights. Weakness: below a radius of about four cells few heights exist, and it errs by a tenth or more.
 */
import { boundaryValue, mirror, type BoundaryRules, type GridField } from "@isofront/grid";
import {
  helper,
  input,
  output,
  scalar,
  stencil,
  sum,
  type Bound,
  type BoxList,
  type Call,
  type Seen,
  type Source,
} from "@isofront/stencil";
import { blockOffsets, holdsFront, isCut, seenFrom } from "./cells.js";
import { NO_VALUE, prepareFrontValues } from "./front-values.js";
import { blockHeights, columnSource, heightGraph } from "./heights.js";
import { fitParaboloid, type Fit, type FrontPoint } from "./paraboloid.js";
import { facetCentroid, hasDirection, mixedNormal, planeOf, type Plane } from "./plane.js";

/** Marks a cell that holds the front, and has no curvature yet. */
const MISSING = 2 * NO_VALUE;

/** A curvature within what the grid can show, which is a radius of one cell. */
function resolvable(curvature: number, { h, revolved }: Seen<typeof columnSource>): number {
  const limit = (h.length - 1 + (revolved?.revolutions ?? 0)) / Math.min(...h);
  return Math.max(-limit, Math.min(curvature, limit));
}

/** The curvature of a paraboloid through points that are given in cells, at the facet of a plane. */
const fittedCurvature = helper(
  { facetCentroid, fitParaboloid, hasDirection },
  ({ facetCentroid, fitParaboloid, hasDirection }) =>
    (
      { h, revolved }: Seen<typeof columnSource>,
      plane: Plane,
      points: readonly FrontPoint[],
    ): Pick<Fit, "spread" | "curvature"> => {
      if (h.length === 1) return { spread: 0, curvature: 0 };
      const unit = Math.min(...h);
      const scaled = (place: readonly number[]): number[] => place.map((x, a) => x * (h[a] / unit));
      const gradient = plane.normal.map((part, a) => part / h[a]);
      const origin = scaled(facetCentroid(plane));
      const fit = fitParaboloid(
        points.map(({ place, weight }) => ({ place: scaled(place), weight })),
        origin,
        gradient.map((part) => part / Math.hypot(...gradient)),
      );
      const around = revolved ? fit.normal[0] / Math.max(revolved.radius + unit * origin[0], h[0] / 4) : 0;
      return { spread: hasDirection(plane) ? fit.spread : 0, curvature: fit.curvature / unit + around };
    },
);

const search = { source: columnSource, missing: scalar, found: output, misses: sum };

/**
 * How much the heights along an axis count, from their slopes in cells. It falls smoothly to nearly 0 at a slope of 2.
 * Two axes differ by their errors, so a cell that chose just one would jump between them as the front swings, and that
 * pumps energy into a drop.
 */
function axisWeight(slopes: readonly number[]): number {
  const alignment = 1 / slopes.reduce((sum, slope) => sum + slope ** 2, 1);
  return Math.max(alignment - 0.2, 0) ** 2 + 1e-9 * alignment;
}

const byHeights = stencil(
  "volumeOfFluid.curvatureByHeights",
  {
    uses: { axisWeight, blockHeights, heightGraph, holdsFront, mixedNormal, resolvable, seenFrom },
    ...search,
    open: scalar,
    cuts: sum,
  },
  ({ uses, axes, source, missing, found, misses, open, cuts }) => {
    const { axisWeight, blockHeights, heightGraph, holdsFront, mixedNormal, resolvable, seenFrom } = uses;
    if (open === 0 || !holdsFront(source.fraction, axes)) return;
    const normal = mixedNormal((offset) => seenFrom(source.fraction, axes, offset).here, axes);
    let total = 0;
    let weights = 0;
    for (const axis of axes) {
      // Columns that run so nearly along the front would have no weight.
      if (Math.abs(normal[axis]) < 0.2) continue;
      const outward = normal[axis] < 0 ? -1 : 1;
      const graph = heightGraph(source, blockHeights(source, axis, outward), axis, outward);
      if (!graph.found) continue;
      const weight = axisWeight(graph.steps);
      total += weight * resolvable(graph.curvature, source);
      weights += weight;
    }
    found.set(weights > 0 ? total / weights : missing);
    misses.add(weights > 0 ? 0 : 1);
    cuts.add(1);
  },
);

/**
 * In 3D even a resolved front has small patches without heights, where its normal points to a cell's corner. A fit there
 * stirs a drop at rest, and the curvature around them does not. A wide patch needs fits, or nothing keeps it smooth.
 */
const byNeighbours = stencil(
  "volumeOfFluid.curvatureByNeighbours",
  { blockOffsets, seenFrom, none: scalar, missing: scalar, found: input, adopted: output, misses: sum },
  ({ blockOffsets, seenFrom, axes, none, missing, found, adopted, misses }) => {
    adopted.set(found.here);
    if (found.here !== missing) return;
    let total = 0;
    let weights = 0;
    let known = 0;
    let unknown = 0;
    for (const offset of blockOffsets(axes.length)) {
      const value = seenFrom(found, axes, offset).here;
      if (value === missing) unknown += 1;
      if (!(value < none)) continue;
      known += 1;
      // One that shares a face counts ten times as much as one that shares an edge.
      const weight = offset.reduce((product, steps) => (steps === 0 ? product : product / 10), 1);
      total += weight * value;
      weights += weight;
    }
    if (2 * known >= unknown) adopted.set(total / weights);
    else misses.add(1);
  },
);

const throughHeights = stencil(
  "volumeOfFluid.curvatureThroughHeights",
  { uses: { blockHeights, fittedCurvature, planeOf, resolvable, seenFrom }, ...search },
  ({ uses, axes, source, missing, found, misses }) => {
    const { blockHeights, fittedCurvature, planeOf, resolvable, seenFrom } = uses;
    if (found.here !== missing) return;
    const plane = planeOf((offset) => seenFrom(source.fraction, axes, offset).here, axes);
    const points = axes.flatMap((axis) =>
      blockHeights(source, axis, plane.normal[axis] < 0 ? -1 : 1).map(({ found, height, offset }) => ({
        place: axes.map((a) => (a === axis ? height / source.h[a] : offset[a < axis ? a : a - 1])),
        // A column that runs nearly along the front may have met another part of it.
        weight: found && Math.abs(height) < 2.5 * source.h[axis] ? 1 : 0,
      })),
    );
    const fit = fittedCurvature(source, plane, points);
    // Columns along two axes may meet the front at one point, and then differ by their errors alone.
    if (fit.spread > 0.5) found.set(resolvable(fit.curvature, source));
    else misses.add(1);
  },
);

const findCentroids = stencil(
  "volumeOfFluid.centroids",
  { facetCentroid, hasDirection, isCut, planeOf, seenFrom, fraction: input, centroid: [output] },
  ({ facetCentroid, hasDirection, isCut, planeOf, seenFrom, axes, fraction, centroid }) => {
    let place = axes.map(() => 0);
    if (isCut(fraction.here)) {
      const plane = planeOf((offset) => seenFrom(fraction, axes, offset).here, axes);
      if (hasDirection(plane)) place = facetCentroid(plane);
    }
    for (const a of axes) centroid[a].set(place[a]);
  },
);

const byCentroids = stencil(
  "volumeOfFluid.curvatureByCentroids",
  {
    uses: { blockOffsets, fittedCurvature, isCut, planeOf, resolvable, seenFrom },
    source: columnSource,
    centroid: [input],
    missing: scalar,
    found: output,
  },
  ({ uses, axes, source, centroid, missing, found }) => {
    const { blockOffsets, fittedCurvature, isCut, planeOf, resolvable, seenFrom } = uses;
    if (found.here !== missing) return;
    const at = (offset: readonly number[]): number => seenFrom(source.fraction, axes, offset).here;
    const points = blockOffsets(axes.length).map((offset) => ({
      place: axes.map((a) => offset[a] + (isCut(at(offset)) ? seenFrom(centroid[a], axes, offset).here : 0)),
      // It falls to 0 with the facet, so that flotsam has no say.
      weight: isCut(at(offset)) ? 2 * Math.sqrt(at(offset) * (1 - at(offset))) : 0,
    }));
    const fit = fittedCurvature(source, planeOf(at, axes), points);
    if (fit.spread > 0.01) found.set(resolvable(fit.curvature, source));
  },
);

/** An offset changes its sign in the mirror of a boundary that it points across. */
const mirrorOffset: BoundaryRules = ({ axis }, component) => (component === axis ? boundaryValue(0) : mirror);

/**
 * Prepares to set `curvature` in the cells that hold the front and in those beside them. It is 0 elsewhere.
 * @param report - Is told what share of the front's cells has no heights, if any has none.
 * @param open - The share of each cell that solids leave.
 */
export function prepareCurvature(
  curvature: GridField,
  source: Bound<typeof columnSource>,
  band: BoxList,
  report: (share: number) => void,
  open: Source,
): () => void {
  const grid = curvature.mesh;
  const work = grid.workspace();
  const found = work.field("frontCurvature", { ghosts: 1 });
  const centroids = work.field("centroid", { components: grid.dimension, ghosts: 1, boundary: mirrorOffset });
  const centroid = centroids.components;
  const args = { uses: {}, source, missing: MISSING, found };
  const first = grid.bind(byHeights, { ...args, open }, band);
  const adopted = work.field("adoptedCurvature");
  const adopt =
    grid.dimension === 3 &&
    grid.bind(byNeighbours, { none: NO_VALUE, missing: MISSING, found, adopted }, band);
  const keepAdopted = grid.assignment(found, adopted, band);
  // The fits are long, and a well resolved front never needs them, so they are compiled when one does.
  let second: Call<{ misses: number }> | undefined;
  let last: readonly Call[] | undefined;
  const clear = grid.assignment(curvature, 0);
  const find = prepareFrontValues(curvature, band, found, () => {
    const heights = first.run();
    if (heights.misses === 0) return;
    report(heights.misses / heights.cuts);
    if (adopt) {
      grid.fillGhosts(found);
      const { misses } = adopt.run();
      keepAdopted(0);
      if (misses === 0) return;
    }
    second ??= grid.bind(throughHeights, args, band);
    if (second.run().misses === 0) return;
    last ??= [
      grid.bind(findCentroids, { fraction: source.fraction, centroid }, band),
      grid.bind(byCentroids, { ...args, centroid }, band),
    ];
    last[0].run();
    grid.fillGhosts(centroids);
    last[1].run();
  });
  return () => {
    clear(0);
    find();
  };
}
