import type { Field, FieldOptions, Location } from "@isofront/kernel";
import type { Block, Box } from "@isofront/stencil";
import type { BoundaryRules } from "./ghosts.js";
import type { Grid } from "./grid.js";

/** What kind of grid field to make. */
export interface GridFieldOptions extends FieldOptions {
  /** The layers of values beyond each side. 3 by default. */
  readonly ghosts?: number;
  /** How they are filled. By default they mirror the values within. */
  readonly boundary?: BoundaryRules;
}

/**
 * A field on a grid. Index i is cell i, the face on its low side, or the node at its low corner. A field at faces has
 * one component per axis. A scalar field can be bound to a stencil as it is; of others, bind the `components`.
 */
export interface GridField extends Field, Block {
  readonly mesh: Grid;
  readonly components: readonly GridField[];
  readonly ghosts: number;
  /** Along which axes the values sit on the edges of cells, and not at their centres. */
  readonly staggered: readonly boolean[];
  /** The indices of its own values, boundaries included. */
  readonly box: Box;
}

/** Makes fields that hold nothing from one use to the next, so that all such work can share its memory. */
export interface Workspace {
  /** A field with up to three layers of ghosts, apart from the earlier ones of this workspace. */
  field(name: string, options?: GridFieldOptions): GridField;
  /** A workspace that leaves the fields so far alone, and shares its own with the later ones and with other branches. */
  branch(): Workspace;
}

/** Along which axes a component of a field is staggered. */
export function staggering(location: Location, component: number, dimension: number): boolean[] {
  return Array.from(
    { length: dimension },
    (_, axis) => location === "nodes" || (location === "faces" && axis === component),
  );
}
