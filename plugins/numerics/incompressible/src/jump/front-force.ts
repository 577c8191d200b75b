import type { GridField } from "@isofront/grid";

/** Surface tension as σκ ΔH/h on the faces, where H falls from 1 inside to 0 outside. */
export interface FrontForce {
  /** The force per volume, at faces. */
  readonly tension: GridField;
  /** At cells, with its ghosts: the distance or the fraction that H is found from. */
  readonly field: GridField;
  /** H, from a value of that field and `width`. Stencils may call it. */
  readonly indicator: (value: number, width: number) => number;
  readonly width?: number;
  /** Whether H steps where a distance crosses zero. Otherwise the force of a face acts at that face. */
  readonly isSharp: boolean;
}

/** A smaller change of H across a face is round-off, and no front. */
export const LEAST_CHANGE = 1e-9;
