import type { GridField } from "@isofront/grid";
import type { Formula, SavedValues } from "@isofront/kernel";
import { output, scalar, stencil } from "@isofront/stencil";
import type { Pushes, Stage } from "./bulk.js";
import type { Cells } from "./cells.js";

/** How the bulk solver meets the front: sharply, by smearing, or not at all where there is none. */
export interface Treatment {
  /** Whether the density varies smoothly. */
  readonly isSmeared: boolean;
  /** How many cells from the front it needs on one level. */
  readonly reach: number;
  /** Forces per volume that it adds in the cells, one per axis. */
  readonly force?: readonly GridField[];
  /** Sets the material of the cells, for the front's shape as it was last updated. */
  fill(): void;
  /** Takes up the given velocity, and then whatever `adjust` changes in the cells. */
  start(velocity: readonly (number | Formula)[], time: number, adjust: () => void): void;
  /** Before the stages of a step. */
  begin?(pushes: Pushes): void;
  /** Overwrites the fluxes where it has better ones. */
  correctFluxes?(fluxes: readonly (readonly GridField[])[]): void;
  /** After the bulk has taken a stage. */
  takeStage?(stage: Stage, dt: number): void;
  /** After the last stage: changes the fluid's velocity into the one that moves the front. */
  setFrontVelocity?(): void;
  /** The front has moved. */
  follow?(): void;
  /** The cells and the front were changed from outside. */
  adopt?(): void;
  save?(): SavedValues;
  restore?(saved: SavedValues): void;
}

const fillEvenly = stencil(
  "cutCell.fillEvenly",
  { properties: [scalar], material: [output] },
  ({ properties, material }) => material.forEach((part, n) => part.set(properties[n])),
);

/** The outside fluid fills the domain. */
export function oneFluid({ grid, medium, material }: Cells): Treatment {
  const properties = [0, medium.densities[1], medium.viscosities[1], medium.stiffness[1]];
  const call = grid.bind(fillEvenly, { properties, material: material.components });
  return {
    isSmeared: false,
    reach: 0,
    start: (_velocity, _time, adjust) => adjust(),
    fill: () => (call.run(), grid.fillGhosts(material)),
  };
}
