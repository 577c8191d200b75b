import { componentName, InputError, type Field } from "@isofront/kernel";
import {
  denseLayout,
  grown,
  lineLayout,
  placeOf,
  type Block,
  type Box,
  type Engine,
  type Layout,
} from "@isofront/stencil";
import { cached } from "./cached.js";
import { staggering, type GridField, type GridFieldOptions, type Workspace } from "./field.js";
import type { Grid } from "./grid.js";

type Allocate = (count: number) => ReturnType<Engine["blocks"]>;

const DEFAULT_GHOSTS = 3;
/** Tables along an axis reach this far past each end. */
const TABLE_MARGIN = 8;

/** This rank's indices of values that are staggered along the given axes. */
export function wholeBox({ share }: Grid, staggered: readonly boolean[]): Box {
  return grown(share, [], staggered.map(Number));
}

/** Finds the memory for a grid's fields, tables and workspaces. Blocks of one shape share their layout. */
export class Storage {
  /** The field that each component is a part of. */
  readonly wholes = new WeakMap<Field, GridField>();
  private readonly layouts = new Map<string, Layout>();
  private readonly shared: Block[] = [];

  constructor(private readonly grid: Grid) {}

  table(axis: number, valueAt: (index: number) => number): Block {
    const { cells, engine } = this.grid;
    const [from, to] = [-TABLE_MARGIN, cells[axis] + 1 + TABLE_MARGIN];
    const table = engine.block(cached(this.layouts, `line ${axis}`, () => lineLayout(axis, from, to)));
    for (let i = from; i < to; i++) table.values[placeOf(table, i, i, i)] = valueAt(i);
    return table;
  }

  field(name: string, options: GridFieldOptions): GridField {
    const layout = this.layoutWith(options.ghosts ?? DEFAULT_GHOSTS);
    return this.fieldOn((count) => this.grid.engine.blocks(layout, count), name, options);
  }

  /** @param used - How many of the shared blocks it leaves alone. */
  workspace(used = 0): Workspace {
    const layout = this.layoutWith(DEFAULT_GHOSTS);
    const take: Allocate = (count) => {
      const blocks = Array.from(
        { length: count },
        () => (this.shared[used++] ??= this.grid.engine.block(layout)),
      );
      return { values: blocks[0].values, blocks };
    };
    return {
      field: (name, options = {}) => this.fieldOn(take, name, options),
      branch: () => this.workspace(used),
    };
  }

  poisonWorkspaces(): void {
    for (const { values } of this.shared) values.fill(NaN);
  }

  private layoutWith(ghosts: number): Layout {
    const { slabs, share, axes } = this.grid;
    if (slabs && ghosts > slabs.thinnest)
      throw new InputError(`each rank needs ${ghosts} cells along the last axis. Use fewer ranks`);
    const extent = grown(
      share,
      axes.map(() => ghosts),
      axes.map(() => ghosts + 1),
    );
    return cached(this.layouts, `${ghosts}`, () => denseLayout(extent));
  }

  private fieldOn(
    allocate: Allocate,
    name: string,
    { location = "cells", components, ghosts = DEFAULT_GHOSTS, boundary }: GridFieldOptions,
  ): GridField {
    const { grid } = this;
    const count = location === "faces" ? grid.dimension : (components ?? 1);
    const { values, blocks } = allocate(count);
    const parts = blocks.map((block, n): GridField => {
      const staggered = staggering(location, n, grid.dimension);
      const partName = count === 1 ? name : count === grid.dimension ? componentName(name, n) : `${name}${n}`;
      const itself: GridField[] = [];
      const part = {
        ...block,
        name: partName,
        mesh: grid,
        location,
        ghosts,
        staggered,
        box: wholeBox(grid, staggered),
        components: itself,
      };
      itself.push(part);
      return part;
    });
    const field = count === 1 ? parts[0] : { ...parts[0], name, values, components: parts };
    for (const part of parts) this.wholes.set(part, field);
    if (boundary) grid.setBoundary(field, boundary);
    return field;
  }
}
