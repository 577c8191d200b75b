/** What a component sees of a refined mesh, on which it is created once for each level. */
import { token } from "@isofront/kernel";
import type { BoxList, Source } from "@isofront/stencil";
import type { GridField } from "./field.js";

/** How the values of some fields in a cell stand to the densities that are conserved. Stencils call these functions. */
export interface ConservedForm {
  readonly conserved: (values: readonly number[], constants: readonly number[]) => readonly number[];
  /** The inverse of `conserved`. */
  readonly values: (conserved: readonly number[], constants: readonly number[]) => readonly number[];
  /** Whether a cell can have these values. */
  readonly holds: (values: readonly number[], constants: readonly number[]) => boolean;
}

/** Fields that pass from level to level. */
export interface Carried {
  /** At cells, with ghost rules. Their components make up the values of a cell, in this order. */
  readonly fields: readonly GridField[];
  /** By default the values are themselves conserved, and any will do. */
  readonly form?: ConservedForm;
  readonly constants?: readonly number[];
  /** Negative in the cells where the values matter. Everywhere by default. */
  readonly where?: Source;
  /** How many cells their stencils look to each side. */
  readonly reach: number;
  /** How many cells round the patches must be advanced too, as for a step that sweeps the axes in turn. */
  readonly margin?: number;
  /** Called when other levels have changed the fields, or the grid's lists have changed. The ghosts of all carried fields are filled, and components are called in the order of their creation. */
  changed?(): void;
}

/** Keeps account of what crosses the edges of patches, so that the coarser level can be given the finer one's fluxes. */
export interface FluxLedger {
  /**
   * Prepares to enter fluxes through the faces normal to an axis: one for each conserved density, per area and time.
   * The function that it returns takes the time for which they flow.
   */
  bind(axis: number, fluxes: readonly Source[]): (duration: number) => void;
}

/**
 * One level of a refined mesh. Its grid spans the domain, but once the run has started the grid's lists (`allCells`,
 * `allNodes`, `boxesFor`) hold only the patches and their margin, and change between steps. Values elsewhere are stale.
 */
export interface Level {
  /** The fronts lie within the patches of the finest level. */
  readonly isFinest: boolean;
  /** The cells of its patches that no finer level covers. Over all levels, they fill the domain once. */
  readonly visible: BoxList;
  /** Call it at set-up for all the fields of a `state`, and in the same order on every level. */
  carry(carried: Carried): FluxLedger;
  /** Asks that the finest patches reach at least this many of their cells from the fronts. */
  surroundFronts(cells: number): void;
  /** Gives what each level passes under the same key, coarsest first. The list is whole once set-up is over. */
  gather<T>(key: object, own: T): readonly T[];
}

/** A component that needs `GRID` runs on a refined mesh only if it also needs `optional(LEVEL)`. */
export const LEVEL = token<Level>("level", { hint: "It works on a mesh of type amr." });
