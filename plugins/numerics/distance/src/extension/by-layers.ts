import type { GridField } from "@isofront/grid";
import {
  fixed,
  input,
  output,
  scalar,
  stencil,
  type BoxList,
  type Input,
  type Source,
} from "@isofront/stencil";
import { meanOf, neighbours, totalWeight } from "./upwind.js";

/** Where φ is flat, the neighbours count alike. This is their weight, as a rise in cells. */
const LEAST_RISE = 1e-6;

/** Marks a place whose value is not known. It is finite, since it stays behind in workspaces that others may multiply by 0. */
export const UNKNOWN = 1e100;

const addLayer = stencil(
  "front.addLayer",
  {
    uses: { meanOf, neighbours, totalWeight },
    atFaces: fixed<boolean>(),
    h: [scalar],
    leastRise: scalar,
    unknown: scalar,
    inner: [input],
    phi: input,
    open: [scalar],
    from: [input],
    to: [output],
  },
  ({
    uses: { meanOf, neighbours, totalWeight },
    atFaces,
    h,
    leastRise,
    unknown,
    inner,
    phi,
    open,
    from,
    to,
  }) =>
    from.forEach((value, n) => {
      to[n].set(value.here);
      if (value.here !== unknown || (atFaces && open[n] === 0)) return;
      const level = (cell: Input): number =>
        atFaces ? (cell.here + cell.at(n, -1)) / 2 : Math.abs(cell.here);
      const known = neighbours(h, (a, side) =>
        inner[a].at(a, Math.max(side, 0)) === 0 || value.at(a, side) === unknown
          ? 0
          : Math.max(level(phi) - level(phi.shifted(a, side)), 0) + leastRise,
      );
      if (totalWeight(known) > 0) to[n].set(meanOf(known, (a, side) => value.at(a, side)));
    }),
);

/** Values to extend, layer by layer. */
export interface LayeredExtension {
  /** At cells, and `UNKNOWN` where they are not known. It also holds the result. */
  readonly values: GridField;
  /** To work in. At the start it must hold the same. */
  readonly spare: GridField;
  /** A distance with two layers of ghosts. Values spread the way that its size rises or, on faces, the way that it rises itself. */
  readonly phi: GridField;
  /** If given, each component stands for the low faces along its axis, and spreads only to those where this is not 0. */
  readonly openFaces?: readonly Source[];
  /** An even number. */
  readonly layers: number;
  readonly boxes?: BoxList;
}

/**
 * Prepares to extend values into the places beside them, one layer at a time. Each place takes the mean of its known
 * neighbours, weighted towards the front, and then keeps it. Places that no layer reaches stay unknown. First order.
 *
 * Use it where the known values are marked, and are not simply those of the cells beside the front.
 */
export function prepareLayeredExtension({
  values,
  spare,
  phi,
  openFaces,
  layers,
  boxes,
}: LayeredExtension): () => void {
  const grid = phi.mesh;
  const common = {
    uses: {},
    atFaces: openFaces !== undefined,
    h: grid.spacing,
    leastRise: LEAST_RISE * grid.coarsest,
    unknown: UNKNOWN,
    inner: grid.innerFaces,
    phi,
    open: openFaces ?? [],
  };
  const turns = [
    [values, spare],
    [spare, values],
  ].map(([from, to]) => ({
    from,
    call: grid.bind(addLayer, { ...common, from: from.components, to: to.components }, boxes),
  }));
  const readsGhosts = grid.split !== undefined || grid.periodic.includes(true);
  return () => {
    for (let layer = 0; layer < layers; layer++) {
      const { from, call } = turns[layer % 2];
      if (readsGhosts) grid.fillGhosts(from);
      call.run();
    }
  };
}
