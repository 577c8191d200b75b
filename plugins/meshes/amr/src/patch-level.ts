import type { Carried, FluxLedger, Grid, GridField, Level } from "@isofront/grid";
import type { TileSet } from "@isofront/grid/internal";
import { box, BoxList, Variable, grown, type Box } from "@isofront/stencil";
import { blockSet } from "./blocks.js";
import { disjoint, folded } from "./box-sets.js";
import { enter } from "./transfer-stencils.js";

/** Fields that a level carries, and for each axis with fluxes what has passed through its faces. */
export interface Cargo extends Carried {
  readonly passed: (readonly GridField[] | undefined)[];
}

/** What the levels of one mesh have in common. */
export interface Shared {
  readonly gathered: Map<object, unknown[]>;
  /** The least distance from a front to the edge of the finest patches, in their cells. */
  clearance: number;
}

/** The patches of one level, and the lists of cells that follow from them. */
export class PatchLevel implements Level {
  readonly patches: BoxList;
  readonly visible: BoxList;
  /** The cells round the patches whose values come from the coarser level. */
  readonly rim: BoxList;
  /** For each axis, the faces on the edge of its own patches, and those on the edge of the next level's. */
  readonly ownEdges: readonly BoxList[];
  readonly innerEdges: readonly BoxList[];
  readonly cargo: Cargo[] = [];
  private readonly blocks: TileSet;

  constructor(
    readonly grid: Grid,
    readonly isFinest: boolean,
    private readonly shared: Shared,
  ) {
    const list = (boxes: readonly Box[] = []): BoxList => new BoxList(grid.dimension, boxes);
    [this.patches, this.visible, this.rim] = [list([box(grid.cells)]), list([box(grid.cells)]), list()];
    [this.ownEdges, this.innerEdges] = [0, 1].map(() => grid.axes.map(() => list()));
    this.blocks = blockSet(grid);
    this.blocks.mark(box(grid.cells));
  }

  /** The cells round the patches that stencils work on. With at least one, derived fields can be interpolated. */
  get margin(): number {
    return Math.max(1, ...this.cargo.map(({ margin = 0 }) => margin));
  }

  get rimWidth(): number {
    return this.margin + Math.max(0, ...this.cargo.map(({ reach }) => reach));
  }

  carry(carried: Carried): FluxLedger {
    const { grid } = this;
    const stray = carried.fields.find(({ location }) => location !== "cells");
    if (stray) throw new TypeError(`Only fields at cells pass between levels, and ${stray.name} is none.`);
    const passed: Cargo["passed"] = [];
    this.cargo.push({ ...carried, passed });
    return {
      bind: (axis, fluxes) => {
        passed[axis] ??= grid.field("passed", { components: fluxes.length }).components;
        const args = { keeps: 1, duration: new Variable(), fluxes, passed: passed[axis] };
        const calls = [this.ownEdges, this.innerEdges].map((edges) => grid.bind(enter, args, edges[axis]));
        return (duration) => {
          args.duration.value = duration;
          for (const call of calls) call.run();
        };
      },
    };
  }

  surroundFronts(cells: number): void {
    this.shared.clearance = Math.max(this.shared.clearance, cells);
  }

  gather<T>(key: object, own: T): readonly T[] {
    const { gathered } = this.shared;
    if (!gathered.has(key)) gathered.set(key, []);
    gathered.get(key)!.push(own);
    return gathered.get(key) as T[];
  }

  /** Whether a cell lies in a patch. */
  has(cell: readonly number[]): boolean {
    return this.blocks.has(cell);
  }

  /** Takes new patches. No value changes. */
  cover(patches: readonly Box[]): void {
    const { grid, blocks } = this;
    this.patches.boxes = patches;
    blocks.clear();
    for (const patch of patches) blocks.mark(patch);
    const around = (cells: number): Box[] => {
      const reach = grid.axes.map(() => cells);
      return folded(
        patches.map((patch) => grown(patch, reach)),
        grid,
      );
    };
    this.rim.boxes = disjoint(around(this.rimWidth), patches);
    const worked = around(this.margin);
    grid.confine(
      (staggered) => disjoint(worked.map((each) => grown(each, [], staggered.map(Number)))),
      new BoxList(grid.dimension, [...patches, ...this.rim.boxes]),
    );
  }

  fillGhosts(): void {
    for (const { fields } of this.cargo) for (const field of fields) this.grid.fillGhosts(field);
  }

  /** Tells the components that their fields were written to. */
  announce(): void {
    this.fillGhosts();
    for (const each of this.cargo) each.changed?.();
  }
}
