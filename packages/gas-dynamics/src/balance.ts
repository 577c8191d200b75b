import type { Conserved, Flux } from "./states.js";

/** A cell as one line through it sees it. */
export interface CellOnLine {
  readonly h: number;
  /** Where the line's cross-section changes: the areas of the cell's low and high faces, over its volume. */
  readonly areas: readonly number[] | undefined;
  /** The acceleration along the line. */
  readonly gravity: number;
  readonly density: number;
}

/**
 * The rate of change of a cell by the fluxes through its two faces on a line and by gravity, which pulls on the density
 * that the cell has after a time `ahead`. Its work is done on the mass that crosses the faces, so that energy is
 * conserved. Stencils may call it.
 */
export function balanceOf(low: Flux, high: Flux, cell: CellOnLine, ahead: number): Conserved {
  const { h, areas, gravity, density } = cell;
  const net = (entering: number, leaving: number): number =>
    areas ? areas[0] * entering - areas[1] * leaving : (entering - leaving) / h;
  const mass = net(low.mass, high.mass);
  const walls = areas ? (low.pressure - high.pressure) / h - net(low.pressure, high.pressure) : 0;
  return {
    mass,
    momentum: low.momentum.map(
      (part, a) => net(part, high.momentum[a]) + (a === 0 ? walls + gravity * (density + ahead * mass) : 0),
    ),
    energy: net(low.energy, high.energy) + 0.5 * gravity * (low.mass + high.mass),
  };
}

/** What is left of a flux at a face that is `open` (1) or a wall (0). Stencils may call it. */
export function throughFace({ mass, momentum, energy, pressure }: Flux, open: number): Flux {
  return {
    mass: open * mass,
    momentum: momentum.map((part, a) => (a === 0 ? part : open * part)),
    energy: open * energy,
    pressure,
  };
}
