import type { Grid, GridField } from "@isofront/grid";
import type { Fluids } from "@isofront/incompressible";
import { input, maximum, output, scalar, stencil, type Call } from "@isofront/stencil";

const findChange = stencil(
  "stokes.frontChange",
  { now: scalar, before: scalar, change: maximum },
  ({ now, before, change }) => change.add(Math.abs(now - before)),
);

/** A cell that the front has passed takes the mean pressure of those neighbours that were on its new side already. */
const changeSides = stencil(
  "stokes.changeSides",
  { now: scalar, before: input, pressure: input, guess: output },
  ({ axes, now, before, pressure, guess }) => {
    let [total, count] = [0, 0];
    for (const a of axes) {
      for (const k of [-1, 1]) {
        if (before.at(a, k) < 0 !== now < 0) continue;
        total += pressure.at(a, k);
        count += 1;
      }
    }
    guess.set(before.here < 0 !== now < 0 && count > 0 ? total / count : pressure.here);
  },
);

/** The distance for which the flow was last solved. With it, a front that has not moved costs no solve. */
export class SolvedFront {
  /** Mirrored at every boundary. It is 0, which is outside, if there is no interface. */
  readonly phi: GridField;
  private readonly measure?: Call<{ change: number }>;
  private readonly steps: (() => unknown)[] = [];

  constructor(grid: Grid, fluids: Fluids, pressure: GridField) {
    const phi = (this.phi = grid.field("solvedDistance"));
    const [now] = fluids.distances();
    if (!now) return;
    this.measure = fluids.bind(findChange, { now, before: phi });
    const guess = grid.field("pressureGuess", { ghosts: 0 });
    const sides = grid.bind(changeSides, { now, before: phi, pressure, guess });
    const copies = [grid.assignment(pressure, guess), grid.assignment(phi, now)];
    this.steps.push(
      () => sides.run(),
      () => copies.forEach((copy) => copy(0)),
      () => grid.fillGhosts(phi),
    );
  }

  /** Takes in the present front, and carries the pressure over to it as a guess. Returns whether it has moved. */
  follow(): boolean {
    if (!this.measure?.run().change) return false;
    for (const step of this.steps) step();
    return true;
  }
}
