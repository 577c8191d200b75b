import type { Shape } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import { InputError, token } from "@isofront/kernel";
import { output, scalar, stencil, sum, type Call } from "@isofront/stencil";

const markFree = stencil("combustion.free", { free: output, count: sum }, ({ free, count }) => {
  free.set(free.here < 0 ? 0 : 1);
  count.add(free.here);
});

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
    const [free, held] = [(this.free = grid.field("free")), grid.field("held")];
    const assign = grid.assignment(free, shape.on(grid, ["anchor"]));
    const [mark, keep] = [grid.bind(markFree, { free }), grid.assignment(held, phi)];
    this.hold = grid.bind(hold, { free, held, phi });
    this.start = (time) => {
      assign(time);
      const { count } = mark.run();
      if (count === 0 || count === grid.cellCount) {
        const what = `it covers ${count ? "no" : "every"} cell centre`;
        throw new InputError(`${what}. Check its sign, its units and its size against a cell`, ["anchor"]);
      }
      keep(time);
    };
  }
}

/** Gives the field that is 0 where the front is anchored, if it is. Nothing burns there. */
export const UNANCHORED = token<GridField | undefined>("unanchored cells");
