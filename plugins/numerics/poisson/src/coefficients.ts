import { checkFormula } from "@isofront/expression";
import { extrapolate, type Grid, type GridField } from "@isofront/grid";
import { formatPoint, InputError, RunError, type Formula, type Path } from "@isofront/kernel";
import { output, scalar, stencil, type Source } from "@isofront/stencil";

const markOutOfRange = stencil(
  "coefficient.check",
  { above: scalar, most: scalar, value: scalar, mark: output },
  ({ above, most, value, mark }) => mark.set(value > above && value <= most ? 0 : Infinity),
);

/** What a formula must give: more than `above`, and no more than `most`. */
export interface Range {
  readonly above: number;
  readonly most?: number;
}

/** The formulas among the options of a physics, as numbers and fields at cells. */
export class Coefficients {
  variesInTime = false;
  private readonly updates: ((time: number, isFirst: boolean) => void)[] = [];
  private isFirst = true;

  constructor(private readonly grid: Grid) {}

  /** A field has a layer of ghosts. They mirror one that has a range, and continue any other in a straight line. */
  add(quantity: number | Formula, path: Path, range?: Range): Source {
    const { grid } = this;
    const { above, most = Number.MAX_VALUE } = range ?? { above: -Infinity };
    const expected = `expected a value above ${above}${range?.most === undefined ? "" : ` and at most ${most}`}`;
    if (typeof quantity === "number") {
      if (!(quantity > above && quantity <= most)) throw new InputError(`${expected}; got ${quantity}`, path);
      return quantity;
    }
    checkFormula(grid, quantity, path);
    this.variesInTime ||= quantity.variesInTime;
    const value: GridField = grid.field(path.join("."), {
      ghosts: 1,
      boundary: range ? undefined : () => extrapolate,
    });
    const assign = grid.assignment(value, quantity);
    const mark = range && grid.workspace().field("outOfRange");
    const check = mark && grid.bind(markOutOfRange, { above, most, value, mark });
    this.updates.push((time, isFirst) => {
      if (!isFirst && !quantity.variesInTime) return;
      assign(time);
      grid.fillGhosts(value);
      if (check) {
        grid.claimWorkspace();
        check.run();
      }
      const place = mark && grid.findNonFinite(mark);
      if (place && isFirst)
        throw new InputError(`${expected}, which it is not at ${formatPoint(place)}`, path);
      if (place)
        throw new RunError({ field: value.name, what: expected, place, time, cure: "Check its formula." });
    });
    return value;
  }

  update(time: number): void {
    for (const update of this.updates) update(time, this.isFirst);
    this.isFirst = false;
  }
}
