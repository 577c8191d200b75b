import { Pieces } from "@isofront/distance/internal";
import type { Solids } from "@isofront/grid";
import { fixed, input, optional, output, placeOf, scalar, stencil } from "@isofront/stencil";
import { LEAST_CHANGE, type FrontForce } from "./front-force.js";

/** A front is closed along an axis if H rises along it as much as it falls, to this share. */
const CLOSED = 1e-4;

const markFront = stencil(
  "netForce.front",
  {
    indicator: fixed<FrontForce["indicator"]>(),
    width: scalar,
    least: scalar,
    field: input,
    open: optional(scalar),
    marks: output,
  },
  ({ axes, indicator, width, least, field, open, marks }) => {
    const own = indicator(field.here, width);
    const changes = axes.flatMap((a) =>
      [-1, 1].map((side) => Math.abs(indicator(field.at(a, side), width) - own)),
    );
    marks.set(Math.max(...changes) > least && open !== 0 ? 1 : 0);
  },
);

/** The places of the sums that each piece has for each axis: of w·force·h, wΔH, wxΔH, w|ΔH| and wx|ΔH|, and the count of faces beside solids. */
const [FORCE, RISE, MOMENT, SIZE, SIZE_MOMENT, ON_SOLID, SUMS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * Prepares to take the net force off each closed front. ∮ κ n dS is zero, but its sum over faces is not, and on a small
 * drop that error rivals the weight. So σκ loses the linear function c·(x − x̄), with c = Σ w σκ ΔH / Σ w x ΔH along each
 * axis. That is a uniform force on the body within, and leaves a constant curvature as it is.
 *
 * @param mirrors - The sides that a front meets at a right angle. A front that ends on one is closed by its image. One
 * that ends on any other side, or on a solid, is left alone.
 */
export function prepareNetForceRemoval(
  force: FrontForce,
  mirrors: readonly string[],
  solids?: Solids,
): () => void {
  const { tension, field, indicator, width = 0, isSharp } = force;
  const grid = field.mesh;
  const { dimension, spacing, cells, periodic, revolutions } = grid;
  const marks = grid.workspace().field("marks", { ghosts: 1 });
  const mark = grid.bind(markFront, {
    indicator,
    width,
    least: LEAST_CHANGE,
    field,
    open: solids?.openCells,
    marks,
  });
  const pieces = new Pieces(marks);
  const point = new Float64Array(3);

  /** Visits each face across which H changes, with `point` where its force acts, unwrapped. */
  const visit = (
    action: (piece: number, axis: number, place: number, change: number, isOnSolid: boolean) => void,
  ): void => {
    const { values, layout } = field;
    for (const { i, j, k, length, piece, periods } of pieces.runs) {
      const index = [i, j, k];
      const first = placeOf(field, i, j, k);
      for (let n = 0; n < length; n++, index[0]++) {
        const here = values[first + n];
        const isOnSolid =
          !!solids && solids.distance.values[placeOf(solids.distance, index[0], j, k)] < grid.coarsest;
        for (let a = 0; a < dimension; a++) {
          if (index[a] === 0 && !periodic[a]) continue;
          const below = values[first + n - layout.strides[a]];
          const change = indicator(here, width) - indicator(below, width);
          if (!(Math.abs(change) > LEAST_CHANGE)) continue;
          for (let b = 0; b < dimension; b++) point[b] = grid.coordinate(b, index[b] + periods[b] * cells[b]);
          point[a] -= spacing[a] * (isSharp ? here / (here - below) : 0.5);
          action(piece, a, placeOf(tension.components[a], index[0], j, k), change, isOnSolid);
        }
      }
    }
  };

  const isClosed = (piece: number, axis: number, sums: Float64Array): boolean =>
    !(revolutions > 0 && axis === 0) &&
    sums[ON_SOLID] === 0 &&
    !pieces.windsRound(piece, axis) &&
    grid.sides.every(
      (side) => !pieces.touches(piece, side) || (side.axis !== axis && mirrors.includes(side.name)),
    ) &&
    Math.abs(sums[RISE]) < CLOSED * sums[SIZE];

  return () => {
    grid.claimWorkspace();
    mark.run();
    pieces.find();
    const sums = new Float64Array(pieces.count * dimension * SUMS);
    visit((piece, a, place, change, isOnSolid) => {
      for (let b = 0; isOnSolid && b < dimension; b++) sums[(piece * dimension + b) * SUMS + ON_SOLID]++;
      const at = (piece * dimension + a) * SUMS;
      const weight = revolutions > 0 ? point[0] : 1;
      sums[at + FORCE] += weight * tension.components[a].values[place] * spacing[a];
      sums[at + RISE] += weight * change;
      sums[at + MOMENT] += weight * point[a] * change;
      sums[at + SIZE] += weight * Math.abs(change);
      sums[at + SIZE_MOMENT] += weight * point[a] * Math.abs(change);
    });
    pieces.addOverRanks(sums);
    const slopes = new Float64Array(pieces.count * dimension);
    const centres = new Float64Array(slopes.length);
    for (let n = 0; n < slopes.length; n++) {
      const own = sums.subarray(n * SUMS);
      if (!isClosed(Math.floor(n / dimension), n % dimension, own)) continue;
      centres[n] = own[SIZE_MOMENT] / own[SIZE];
      const volume = own[MOMENT] - centres[n] * own[RISE];
      if (volume !== 0) slopes[n] = own[FORCE] / volume;
    }
    if (slopes.every((slope) => slope === 0)) return;
    visit((piece, a, place, change) => {
      let excess = 0;
      for (let b = 0, n = piece * dimension; b < dimension; b++, n++)
        excess += slopes[n] * (point[b] - centres[n]);
      tension.components[a].values[place] -= (excess * change) / spacing[a];
    });
    if (grid.split || periodic.includes(true)) grid.fillGhosts(tension);
  };
}
