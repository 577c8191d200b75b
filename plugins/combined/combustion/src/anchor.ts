import type { Shape } from "@isofront/geometry";
import { prepareCellMask, type GridField } from "@isofront/grid";
import { token } from "@isofront/kernel";
import { output, scalar, stencil, type Call } from "@isofront/stencil";

const hold = stencil(
  "combustion.hold",
  { free: scalar, held: scalar, phi: output },
  ({ free, held, phi }) => {
    if (free === 0) phi.set(held);
  },
);

/** The cells in which φ keeps its initial values, as at the lip of a burner or behind a flame holder. */
export class Anchor {
  /** 0 in those cells, else 1. */
  readonly free: GridField;
  /** Takes the present φ as what is held. */
  readonly start: (time: number) => void;
  /** Puts the held values back. */
  readonly hold: Call;

  constructor(phi: GridField, shape: Shape) {
    const grid = phi.mesh;
    const free = (this.free = grid.field("free"));
    const held = grid.field("held");
    const mark = prepareCellMask(free, shape.on(grid, ["anchor"]), 0, ["anchor"]);
    const keep = grid.assignment(held, phi);
    this.hold = grid.bind(hold, { free, held, phi });
    this.start = (time) => {
      mark(time);
      keep(time);
    };
  }
}

/** Gives the field that is 0 where the front is anchored, if it is. Nothing burns there. */
export const UNANCHORED = token<GridField | undefined>("unanchored cells");
