import { clipPiece, joinPieces, type FrontPiece, type FrontPoints } from "@isofront/front-tracking";
import { InputError, token, type Bounds } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import type { Setting } from "./setting.js";

/** The front and the cells in a box, as plain data. */
export interface Parcel {
  readonly front: FrontPiece;
  /** For each cell, its centre and then the state of each medium. */
  readonly cells: Float64Array;
}

/**
 * Lets 2D simulations of overlapping boxes, with equal cells and one fixed step, act as one. After each step every one
 * is trimmed to its own box; then, one axis after another, it sends strips to its neighbours and receives theirs; and
 * then it settles. The strips of a later axis include what came along the earlier one, which fills the corners.
 */
export interface Subdomain {
  trim(own: Bounds): void;
  send(strip: Bounds): Parcel;
  receive(parcel: Parcel): void;
  /** The front must by now reach past each side of the mesh that it crosses, so strips are a cell wider than the overlap. */
  settle(): void;
}

/** Gives the means to split a flow with a tracked front. */
export const SUBDOMAIN = token<Subdomain>("subdomain", { hint: "Give euler the coupling front-states." });

/** The ends of two pieces are joined if they are nearer than this many of the shortest edges. */
const JOINING_REACH = 3;

/** @param changed - Is told once the front and the cells are new. */
export function subdomainOf(setting: Setting, points: FrontPoints, changed: () => void): Subdomain {
  const { grid, problem, min, h } = setting;
  const fields = setting.values.flat();
  const cellAt = (i: number, j: number): number => placeOf(problem.media[0].distance, i, j);
  let held: FrontPiece | undefined;
  const present = (): FrontPiece => {
    if (grid.dimension !== 2 || grid.periodic.includes(true))
      throw new InputError("a subdomain must have 2 dimensions, and no periodic axis");
    return held ?? points.piece();
  };
  return {
    trim: (own) => void (held = clipPiece(present(), own)),
    send(strip) {
      const front = clipPiece(present(), strip);
      const [xs, ys] = grid.cells.map((count, a) =>
        [...Array(count).keys()].filter(
          (i) => grid.coordinate(a, i) >= strip.min[a] && grid.coordinate(a, i) < strip.max[a],
        ),
      );
      const cells = new Float64Array(xs.length * ys.length * (2 + fields.length));
      let at = 0;
      for (const j of ys) {
        for (const i of xs) {
          cells[at++] = grid.coordinate(0, i);
          cells[at++] = grid.coordinate(1, j);
          for (const values of fields) cells[at++] = values[cellAt(i, j)];
        }
      }
      return { front, cells };
    },
    receive({ front, cells }) {
      held = joinPieces(present(), front, JOINING_REACH * points.shortestEdge);
      for (let at = 0; at < cells.length; at += 2 + fields.length) {
        const i = Math.floor((cells[at] - min[0]) / h[0]);
        const j = Math.floor((cells[at + 1] - min[1]) / h[1]);
        if (i < 0 || j < 0 || i >= grid.cells[0] || j >= grid.cells[1]) continue;
        for (let n = 0; n < fields.length; n++) fields[n][cellAt(i, j)] = cells[at + 2 + n];
      }
    },
    settle() {
      points.adopt(present());
      held = undefined;
      changed();
    },
  };
}
