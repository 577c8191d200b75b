import { Expression } from "@isofront/expression";
import { Grid, mirror, type GridField } from "@isofront/grid";
import { levelSetRate } from "@isofront/level-set";
import { weno5 } from "@isofront/reconstruction";
import { Engine, placeOf } from "@isofront/stencil";
import { backends, bestOf, figure, type Benchmark, type Row } from "../measurement.js";

const CELLS = 1024;
const TARGETS = { native: 8, wasm: 2.5 };

/** v ∂φ/∂x at one place, as one would write it for speed without the compiler. */
function upwindTerm(phi: Float64Array, place: number, stride: number, v: number, inverseH: number): number {
  const s = v > 0 ? stride : -stride;
  const scale = v > 0 ? inverseH : -inverseH;
  const a = phi[place - 3 * s];
  const b = phi[place - 2 * s];
  const c = phi[place - s];
  const d = phi[place];
  const e = phi[place + s];
  return (
    v *
    weno5(
      (b - a) * scale,
      (c - b) * scale,
      (d - c) * scale,
      (e - d) * scale,
      (phi[place + 2 * s] - e) * scale,
    )
  );
}

function plainLoop(phi: GridField, u: Float64Array, v: Float64Array, rate: Float64Array): void {
  const { values } = phi;
  const row = phi.layout.strides[1];
  for (let j = 0; j < CELLS; j++) {
    for (let place = placeOf(phi, 0, j), end = place + CELLS; place < end; place++) {
      rate[place] =
        -upwindTerm(values, place, 1, u[place], CELLS) - upwindTerm(values, place, row, v[place], CELLS);
    }
  }
}

export default {
  title: "The WENO5 kernel against plain JavaScript",
  method: `One evaluation of the level set's advection rate on ${CELLS}² cells in a vortex, best of 30. The plain loop works on the
same typed arrays and calls the same \`weno5\` function. The two results are compared before they are timed.`,
  run: () =>
    backends().map((backend): Row => {
      const grid = new Grid({ min: [0, 0], max: [1, 1], cells: [CELLS, CELLS] }, new Engine({ backend }));
      const formulas = [
        "hypot(x - 0.5, y - 0.75) - 0.15",
        "-sin(pi*x)^2 * sin(2*pi*y)",
        "sin(pi*y)^2 * sin(2*pi*x)",
        "0",
        "0",
      ];
      const [phi, u, v, rate, plainRate] = formulas.map((formula) => {
        const field = grid.field("field", { boundary: () => mirror });
        grid.assignment(field, Expression.parse(formula))(0);
        grid.fillGhosts(field);
        return field;
      });
      const absent = { radius: undefined, normalSpeed: undefined, curvature: undefined };
      const call = grid.bind(levelSetRate, { h: grid.spacing, phi, velocity: [u, v], rate, ...absent });
      const runs = [() => call.run(), () => plainLoop(phi, u.values, v.values, plainRate.values)];
      for (const run of runs) run();
      if (!rate.values.every((value, i) => Math.abs(value - plainRate.values[i]) < 1e-10))
        throw new Error("The two loops disagree.");
      const [ours, plain] = runs.map((run) => (1e9 * bestOf(30, run)) / grid.cellCount);
      return {
        name: backend,
        ours: figure(ours, "ns per cell"),
        peer: `JavaScript ${figure(plain, "ns")}`,
        ratio: plain / ours,
        target: TARGETS[backend],
      };
    }),
} satisfies Benchmark;
