import type { Grid, Level, Side } from "@isofront/grid";
import type { Diagnostics, SavedValues, Warnings } from "@isofront/kernel";
import { BoxList, fixed, input, scalar, slab, stencil, sum, type Box } from "@isofront/stencil";
import type { Material } from "./material.js";

/** The share of its mass by which a material may drift without a warning. */
const TOLERATED_DRIFT = 0.05;

/** ρu·n through a side where a material has the cell beside it, from the mean of that cell and its ghost. */
const crossSide = stencil(
  "euler.crossSide",
  {
    axis: fixed<number>(),
    outward: fixed<number>(),
    area: input,
    distance: scalar,
    density: input,
    velocity: input,
    net: sum,
    entering: sum,
    layer: sum,
  },
  ({ axis, outward, area, distance, density, velocity, net, entering, layer }) => {
    if (distance > 0) return;
    const size = area.at(axis, Math.max(outward, 0));
    const carried = density.here * velocity.here + density.at(axis, outward) * velocity.at(axis, outward);
    net.add(-0.5 * outward * size * carried);
    entering.add(Math.max(0, -0.5 * outward * size * carried));
    layer.add(size * density.here);
  },
);

/** For each material: what has come in less what has left, and all that has come in. */
interface Passed {
  net: Float64Array;
  entered: Float64Array;
  /** The mass of half a layer of its cells on the open sides, to within which the sums above can be known. */
  doubt: Float64Array;
}

/** Warns when a material's mass drifts beyond what the boundaries explain. Each level of a refined mesh has one. */
export class MassWatch {
  private readonly passed: Passed;
  private readonly levels: readonly Passed[];
  private readonly open: readonly {
    side: Side;
    cells: BoxList;
    calls: (() => Record<"net" | "entering" | "layer", number>)[];
  }[];
  private readonly visible: BoxList;
  private covered?: readonly Box[];
  /** The masses when the watch began. */
  private initial?: Float64Array;

  constructor(
    private readonly media: readonly Material[],
    walls: readonly string[],
    private readonly report: { warnings: Warnings; cure: string },
    level?: Level,
  ) {
    const [{ grid }] = media;
    const zeros = (): Float64Array => new Float64Array(media.length);
    this.passed = { net: zeros(), entered: zeros(), doubt: zeros() };
    this.levels = level?.gather(MassWatch, this.passed) ?? [this.passed];
    this.visible = level?.visible ?? grid.allCells;
    this.open = grid.sides
      .filter(({ name }) => !walls.includes(name))
      .map((side) => {
        const { axis, high } = side;
        const cells = new BoxList(grid.dimension, [grid.share]);
        const calls = media.map(({ distance, flow }) => {
          const args = { axis, outward: high ? 1 : -1, area: grid.weights.face[axis], distance };
          const call = grid.bind(
            crossSide,
            { ...args, density: flow.density, velocity: flow.velocity[axis] },
            cells,
          );
          return () => call.run();
        });
        return { side, cells, calls };
      });
  }

  /** Whether it is that of the coarsest level, which judges for all. */
  get judges(): boolean {
    return this.levels[0] === this.passed;
  }

  get hasBegun(): boolean {
    return this.initial !== undefined;
  }

  /** Adds what crosses the boundaries in a step. The ghosts must be filled. */
  pass(dt: number): void {
    const [{ grid }] = this.media;
    const { net, entered, doubt } = this.passed;
    if (this.covered !== this.visible.boxes) this.follow(grid);
    doubt.fill(0);
    for (const { side, calls } of this.open) {
      const exposure = (dt * grid.cellMeasure) / grid.spacing[side.axis];
      calls.forEach((call, n) => {
        const sums = call();
        net[n] += exposure * sums.net;
        entered[n] += exposure * sums.entering;
        doubt[n] += 0.5 * grid.cellMeasure * sums.layer;
      });
    }
  }

  /** The first call notes the masses in these columns, and later ones compare with them. */
  judge(columns: Diagnostics): void {
    const masses = Float64Array.from(this.media, ({ name }) => columns[`${name}.mass`] ?? 0);
    const initial = (this.initial ??= masses);
    this.media.forEach(({ name }, n) => {
      const total = (of: keyof Passed): number => this.levels.reduce((all, level) => all + level[of][n], 0);
      const [drift, handled] = [masses[n] - initial[n] - total("net"), initial[n] + total("entered")];
      if (!(handled > 0 && Math.abs(drift) > TOLERATED_DRIFT * handled + total("doubt"))) return;
      const change = `${drift > 0 ? "gained" : "lost"} ${Number((100 * Math.abs(drift / handled)).toPrecision(2))}%`;
      this.report.warnings.raise({
        id: `mass drift of ${name}`,
        what: `the ${name} fluid has ${change} of its mass at the front, beyond what its boundaries explain`,
        cure: this.report.cure,
      });
    });
  }

  save(): SavedValues {
    const { initial, passed } = this;
    return {
      netInflow: passed.net,
      grossInflow: passed.entered,
      massDoubt: passed.doubt,
      ...(initial && { initialMasses: initial }),
    };
  }

  /** After a checkpoint that has no such values, the watch begins anew. */
  restore({ netInflow, grossInflow, massDoubt, initialMasses }: SavedValues): void {
    const { net, entered, doubt } = this.passed;
    [netInflow, grossInflow, massDoubt].forEach((saved, n) =>
      [net, entered, doubt][n].fill(0).set((saved as Float64Array | undefined) ?? []),
    );
    this.initial = initialMasses as Float64Array | undefined;
  }

  private follow(grid: Grid): void {
    this.covered = this.visible.boxes;
    for (const { side, cells } of this.open) {
      const edge = side.high ? grid.cells[side.axis] - 1 : 0;
      cells.boxes = this.covered
        .filter(({ from, to }) => from[side.axis] <= edge && edge < to[side.axis])
        .map((each) => slab(each, side.axis, edge, edge + 1));
    }
  }
}
