import { IncompleteLu, SparseRows } from "@isofront/linalg";
import type { FrontRows } from "./front-rows.js";
import type { FlowVector } from "./unknowns.js";

const DROP_THRESHOLD = 1e-3;
/** The fluid is taken to yield by this share of p/μ, so that a drop which lies wholly beside the front has a pressure. */
const YIELDING = 1e-3;

/**
 * The second half of the preconditioner. Beside the front the sharp rows have diagonals of any size and sign, and stepped
 * ones have hinges, neither of which multigrid can follow. So those rows are solved together, by incomplete LU, for a
 * change of their own unknowns.
 */
export class FrontCorrection {
  private readonly local = new SparseRows();
  private readonly factors = new IncompleteLu(DROP_THRESHOLD);
  /** The unit of each unknown: μ/h for a pressure, so that all are velocities. */
  private units = new Float64Array(0);
  private change = new Float64Array(0);

  constructor(
    private readonly rows: FrontRows,
    private readonly phi: Float64Array,
    private readonly residual: FlowVector,
    private readonly direction: FlowVector,
  ) {}

  /** Takes in the rows. It overwrites the direction. */
  update(): void {
    const { rows, local, direction } = this;
    const { matrix, places } = rows;
    if (places.length > this.units.length)
      [this.units, this.change] = [0, 1].map(() => new Float64Array(2 * places.length));
    const { units } = this;
    const { spacing, dimension } = direction.pressure.mesh;
    const [h, pressures] = [Math.min(...spacing), direction.offsets[dimension]];
    // With the unknowns numbered from 1, the boundary rules leave in each ghost the signed number of its original.
    const numbers = direction.values.fill(0);
    for (let row = 0; row < places.length; row++) {
      numbers[places[row]] = row + 1;
      units[row] = places[row] < pressures ? 1 : rows.viscosityAt(this.phi[places[row] - pressures]) / h;
    }
    direction.fillGhosts();
    local.clear();
    for (let row = 0; row < places.length; row++) {
      let largest = 0;
      for (let at = matrix.starts[row]; at < matrix.starts[row + 1]; at++) {
        const number = numbers[matrix.columns[at]];
        const column = (Math.abs(number) - 1) | 0;
        if (number !== 0) local.add(column, Math.sign(number) * matrix.values[at] * units[column]);
        largest = Math.max(largest, Math.abs(matrix.values[at]));
      }
      if (places[row] >= pressures) local.add(row, YIELDING * largest);
      local.endRow();
    }
    this.factors.factor(local);
  }

  /** Improves the direction, as an answer to the residual. */
  apply(): void {
    const { change, units, residual, direction } = this;
    const { matrix, places } = this.rows;
    direction.fillGhosts();
    for (let row = 0; row < places.length; row++)
      change[row] = residual.values[places[row]] - matrix.times(row, direction.values);
    this.factors.solve(change);
    for (let row = 0; row < places.length; row++) direction.values[places[row]] += units[row] * change[row];
  }
}
