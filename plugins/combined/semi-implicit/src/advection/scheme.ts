import type { FiniteVolumes } from "./finite-volumes.js";
import { carried, type Reconstruct } from "./reconstruction.js";

/** The equations diagonal · u − Σ weight · (u across the face) = right, with a weight for each entry of `cellFaces`. */
export interface Equations {
  readonly diagonal: Float64Array;
  readonly weights: Float64Array;
  readonly right: Float64Array;
  /** The cell or ghost across each entry of `cellFaces`. */
  readonly across: Int32Array;
}

/** Improves the values of the cells, given those of the ghosts, and returns the greatest change. */
export type Improve = (values: Float64Array) => number;

/** Gauss-Seidel, forward and back in turn, so that a flow in either direction meets a sweep that follows it. */
export function gaussSeidel({ cellFaces: { starts } }: FiniteVolumes, equations: Equations): Improve {
  const { diagonal, weights, right, across } = equations;
  const count = diagonal.length;
  return (values) => {
    let change = 0;
    for (let turn = 0; turn < 2 * count; turn++) {
      const cell = turn < count ? turn : 2 * count - 1 - turn;
      let sum = right[cell];
      for (let at = starts[cell], end = starts[cell + 1]; at < end; at++)
        sum += weights[at] * values[across[at]];
      const value = sum / diagonal[cell];
      const moved = Math.abs(value - values[cell]);
      if (moved > change) change = moved;
      values[cell] = value;
    }
    return change;
  };
}

/**
 * Inflow implicit, outflow explicit (Mikula and Ohlberger, 2011), for ∂u/∂t + v·∇u = 0. With a the flux into a cell p
 * through a face f, and bars for reconstructed values,
 * m u⁺ + dt Σ max(a, 0)(ū⁺ₚ − ū⁺_f) = m u − dt Σ min(a, 0)(ūₚ − ū_f).
 * The matrix is that of the mean of two cells at a face, an M-matrix; what a reconstruction adds is iterated on.
 * Second order, for a step of any length. Weakness: nothing is damped, so a jump leaves ripples that stay.
 */
export class InflowImplicitScheme {
  readonly equations: Equations;
  /** The volume per time through each face, along its normal. */
  readonly fluxes: Float64Array;
  /** 1 for each entry of `cellFaces` whose face's normal points into the cell, and otherwise −1. */
  private readonly inward: Int8Array;
  private readonly known: Float64Array;
  private readonly atCells: Float64Array;
  private readonly atFaces: Float64Array;
  private readonly gradients: Float64Array;

  constructor(
    private readonly volumes: FiniteVolumes,
    private readonly reconstruct: Reconstruct | undefined,
  ) {
    const { cellCount, sides, cellFaces } = volumes;
    const { starts, items } = cellFaces;
    const [diagonal, right] = [new Float64Array(cellCount), new Float64Array(cellCount)];
    const across = new Int32Array(items.length);
    this.inward = new Int8Array(items.length);
    for (let cell = 0; cell < cellCount; cell++) {
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        const owns = sides[2 * items[at]] === cell;
        this.inward[at] = owns ? -1 : 1;
        across[at] = sides[2 * items[at] + (owns ? 1 : 0)];
      }
    }
    this.equations = { diagonal, right, across, weights: new Float64Array(items.length) };
    this.fluxes = new Float64Array(sides.length / 2);
    this.known = new Float64Array(cellCount);
    this.atCells = new Float64Array(reconstruct ? cellCount : 0);
    this.atFaces = new Float64Array(reconstruct ? this.fluxes.length : 0);
    this.gradients = new Float64Array(3 * cellCount);
  }

  /** The greatest share of a cell that flows in or out per time. On a grid that is Σ |v| / h. */
  crossingRate(): number {
    const { fluxes, inward } = this;
    const { volumes, cellFaces } = this.volumes;
    const { starts, items } = cellFaces;
    let most = 0;
    for (let cell = 0; cell < volumes.length; cell++) {
      let gross = 0;
      let net = 0;
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        gross += Math.abs(fluxes[items[at]]);
        net += inward[at] * fluxes[items[at]];
      }
      most = Math.max(most, (gross + Math.abs(net)) / (2 * volumes[cell]));
    }
    return most;
  }

  /** Sets each ghost to its cell's value, continued in a straight line. */
  continueToGhosts(values: Float64Array): void {
    const { sides, arms, cellCount, ghostCount } = this.volumes;
    if (ghostCount > 0) this.volumes.findGradients(values, this.gradients);
    for (let face = 0; ghostCount > 0 && face < sides.length / 2; face++) {
      const ghost = sides[2 * face + 1];
      if (ghost >= cellCount)
        values[ghost] = carried(values, this.gradients, sides[2 * face], arms, 6 * face, 2);
    }
  }

  /** Makes the equations of a step, from the values of the cells and ghosts at its start. */
  assemble(values: Float64Array, dt: number): void {
    const { fluxes, inward, known, reconstruct, atCells, atFaces } = this;
    const { diagonal, weights, right, across } = this.equations;
    const { volumes, cellFaces } = this.volumes;
    const { starts, items } = cellFaces;
    reconstruct?.(values, atCells, atFaces);
    for (let cell = 0; cell < volumes.length; cell++) {
      const scale = dt / volumes[cell];
      let sum = values[cell];
      let own = 1;
      for (let at = starts[cell], end = starts[cell + 1]; at < end; at++) {
        const inflow = scale * inward[at] * fluxes[items[at]];
        own += weights[at] = inflow > 0 ? inflow / 2 : 0;
        if (inflow >= 0) continue;
        sum -=
          inflow *
          (reconstruct ? atCells[cell] - atFaces[items[at]] : (values[cell] - values[across[at]]) / 2);
      }
      diagonal[cell] = own;
      known[cell] = right[cell] = sum;
    }
  }

  /** Moves to the right side what the reconstruction of some new values adds to the inflow. */
  correct(values: Float64Array): void {
    const { known, reconstruct, atCells, atFaces } = this;
    if (!reconstruct) return;
    const { weights, right, across } = this.equations;
    const { starts, items } = this.volumes.cellFaces;
    reconstruct(values, atCells, atFaces);
    for (let cell = 0; cell < known.length; cell++) {
      let sum = known[cell];
      for (let at = starts[cell], end = starts[cell + 1]; at < end; at++)
        sum += weights[at] * (values[cell] - values[across[at]] - 2 * (atCells[cell] - atFaces[items[at]]));
      right[cell] = sum;
    }
  }
}
