/**
 * Small cut cells at an ordinary step. An update by fluxes may leave such a cell more than it can hold, or less than
 * nothing. That excess goes to its neighbours, by the room that each has. Nothing is lost, and a state within its bounds is
 * not touched. Weakness: the values in those cells are bounded, but only of first order.
 */
import {
  helper,
  input,
  maximum,
  output,
  scalar,
  stencil,
  type Input,
  type Seen,
  type Source,
} from "@isofront/stencil";
import type { GridField, Workspace } from "./field.js";
import type { Solids } from "./solids.js";

/** An excess below this share of a whole cell's range is round-off. */
const NEGLIGIBLE = 1e-13;
const MOST_PASSES = 8;
/** Cells farther from the solids than this many give nothing, so that all which take are in the list of near ones. */
const REACH = 4;

const holding = { weight: input, openCells: input, openFaces: [input], least: input, most: input } as const;
type Holding = Seen<typeof holding>;

/** Whether the cell k steps along an axis from this one can take from it or give to it. A closed cell has no open face. */
function isLinked({ openCells, openFaces }: Holding, axis: number, k: number): boolean {
  return openFaces[axis].at(axis, Math.max(k, 0)) > 0 || openCells.here * openCells.at(axis, k) === 0;
}

/** How much a cell can take (sign 1) or give (−1). A full one still takes a trace, so that an excess can pass through it. */
function roomOf(
  { weight, openCells, least, most }: Holding,
  content: number,
  sign: number,
  axis: number,
  k: number,
): number {
  const [low, high, open] = [least, most, openCells].map((field) => field.at(axis, k));
  const room = sign > 0 ? open * high - content : content - open * low;
  return weight.at(axis, k) * (Math.max(room, 0) + 1e-6 * open * (high - low) + 1e-100 * open);
}

const neighbours = helper(
  { isLinked },
  ({ isLinked }) =>
    (own: Holding, inner: readonly Input[], term: (axis: number, k: number) => number): number =>
      inner.reduce(
        (total, faces, a) =>
          [-1, 1].reduce(
            (sum, k) => sum + (faces.at(a, Math.max(k, 0)) > 0 && isLinked(own, a, k) ? term(a, k) : 0),
            total,
          ),
        0,
      ),
);

const offer = stencil(
  "redistribution.offer",
  {
    neighbours,
    roomOf,
    holding,
    inner: [input],
    distance: scalar,
    reach: scalar,
    content: input,
    kept: output,
    share: output,
    worst: maximum,
    range: maximum,
  },
  ({ neighbours, roomOf, holding, inner, distance, reach, content, kept, share, worst, range }) => {
    const { weight, openCells, least, most } = holding;
    const held = Math.min(Math.max(content.here, openCells.here * least.here), openCells.here * most.here);
    const excess = content.here - held;
    const room =
      excess === 0 || distance > reach
        ? 0
        : neighbours(holding, inner, (a, k) => roomOf(holding, content.at(a, k), excess, a, k));
    kept.set(room > 0 ? held : content.here);
    share.set(room > 0 ? (weight.here * excess) / room : 0);
    worst.add(room > 0 ? Math.abs(excess) : 0);
    range.add(Math.max(Math.abs(least.here), Math.abs(most.here)));
  },
);

const take = stencil(
  "redistribution.take",
  { neighbours, roomOf, holding, inner: [input], kept: scalar, share: input, content: output },
  ({ neighbours, roomOf, holding, inner, kept, share, content }) => {
    const taken = neighbours(
      holding,
      inner,
      (a, k) => share.at(a, k) * roomOf(holding, content.here, share.at(a, k), a, 0),
    );
    content.set(kept + taken / holding.weight.here);
  },
);

/** What is to be brought within bounds. */
export interface Redistributed {
  /** V times the value, at cells, with a layer of ghosts. */
  readonly content: GridField;
  /** The bounds of the value. Fields need a layer of ghosts, filled. */
  readonly least: Source;
  readonly most: Source;
  /** The caller's own, which it has claimed. */
  readonly workspace: Workspace;
}

/** Prepares to bring the cells in and beside the solids within their bounds. It keeps the sum of the content, and fills its ghosts. */
export function prepareRedistribution(
  solids: Solids,
  { content, least, most, workspace }: Redistributed,
): () => void {
  const grid = content.mesh;
  const { openCells, openFaces, distance, near } = solids;
  const [kept, share] = ["kept", "share"].map((name) => workspace.field(name, { ghosts: 1 }));
  const shared = {
    holding: { weight: grid.weights.cell, openCells, openFaces: openFaces.components, least, most },
    inner: grid.innerFaces,
    content,
    kept,
    share,
  };
  const clear = grid.assignment(share, 0);
  const [find, apply] = [
    grid.bind(offer, { ...shared, distance, reach: REACH * grid.coarsest }, near),
    grid.bind(take, shared, near),
  ];
  return () => {
    clear(0);
    for (let pass = 0; ; pass++) {
      grid.fillGhosts(content);
      if (pass === MOST_PASSES) return;
      const { worst, range } = find.run();
      if (!(worst > NEGLIGIBLE * range)) return;
      grid.fillGhosts(share);
      apply.run();
    }
  };
}
