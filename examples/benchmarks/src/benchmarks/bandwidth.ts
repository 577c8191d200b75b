import { Grid } from "@isofront/grid";
import { prepareCycle } from "@isofront/multigrid";
import { Engine, output, scalar, stencil } from "@isofront/stencil";
import { backends, bestOf, figure, type Benchmark } from "../measurement.js";

const CELLS = 256;
/** A sweep reads three conductances, the inverse of the diagonal, the right side and x, and writes the next x. */
const SMOOTHER_FIELDS = 7;

const copy = stencil("copy", { from: scalar, to: output }, ({ from, to }) => to.set(from));

export default {
  title: "The multigrid smoother against a copy loop",
  method: `One Jacobi sweep of a cycle on ${CELLS}³ cells, in which a field takes 134 MB, on one thread, best of 20. It is counted as
${SMOOTHER_FIELDS} fields, each read or written once, and a copy of one field as two. The copy is a stencil with the same plain stores, along one unbroken line.`,
  async run() {
    let sweeps: number[] = [];
    const timer = <T>(name: string, action: () => T): T => {
      const started = performance.now();
      const result = action();
      if (name === "multigrid.smooth") sweeps.push((performance.now() - started) / 1000);
      return result;
    };
    const engine = new Engine({ backend: backends()[0], timer });
    const grid = new Grid({ min: [0, 0, 0], max: [1, 1, 1], cells: [CELLS, CELLS, CELLS] }, engine);
    const conductance = grid.field("conductance", { location: "faces", ghosts: 1 });
    const cycle = prepareCycle({ conductance });
    const line = new Grid({ min: [0], max: [1], cells: [grid.cellCount] }, engine);
    const [from, to] = [line.field("from"), line.field("to")];
    const copying = line.bind(copy, { from, to });
    line.assignment(from, 1)(0);
    for (const field of [...conductance.components, cycle.rightSide]) grid.assignment(field, 1)(0);
    cycle.update();
    let sweep = Infinity;
    for (let turn = 0; turn < 10; turn++) {
      sweeps = [];
      cycle.cycle();
      // The last two are those on the finest grid.
      sweep = Math.min(sweep, ...sweeps.slice(-2));
    }
    const copied = bestOf(20, () => copying.run());
    await engine.dispose();
    const rate = (fields: number, seconds: number): number => (8 * fields * grid.cellCount) / seconds / 1e9;
    const [ours, peer] = [rate(SMOOTHER_FIELDS, sweep), rate(2, copied)];
    return [
      {
        name: "smoother",
        ours: figure(ours, "GB/s"),
        peer: `copy ${figure(peer, "GB/s")}`,
        ratio: ours / peer,
        target: 0.7,
      },
    ];
  },
} satisfies Benchmark;
