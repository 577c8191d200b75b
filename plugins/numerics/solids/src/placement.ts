import type { Grid, GridField } from "@isofront/grid";
import { Tiling } from "@isofront/grid/internal";
import { BoxList, placeOf, triple, type Box } from "@isofront/stencil";
import type { Body } from "./body.js";
import { XYZ } from "./rotation.js";
import { REACH } from "./sampled-shape.js";

/** The slabs of ranks begin at multiples of four, so each tile has one owner. */
const TILE = 4;
/** A node this close to a surface, in cells, is on it. So no face is open by round-off alone. */
const ON_SURFACE = 1e-5;

/** Some tiles, as lists for stencils. */
export class TileList {
  readonly cells: BoxList;
  /** With the nodes on the high sides of the rank's share. */
  readonly nodes: BoxList;

  constructor(private readonly grid: Grid) {
    [this.cells, this.nodes] = [0, 1].map(() => new BoxList(grid.dimension, []));
  }

  set(tiling: Tiling, tiles: readonly number[]): void {
    const { share, dimension } = this.grid;
    this.cells.boxes = tiling.runs(Int32Array.from(tiles));
    this.nodes.boxes = this.cells.boxes.map(({ from, to }) => ({
      from,
      to: triple((a) => to[a] + Number(a < dimension && to[a] === share.to[a])),
    }));
  }
}

/** Writes the bodies' distances to the nodes of a grid, and keeps lists of the tiles in and near them. */
export class Placement {
  /** At nodes: the signed distance from the nearest body, and its number. */
  readonly distance: GridField;
  readonly nearest: GridField;
  readonly near: TileList;
  readonly nearEach: readonly TileList[];
  readonly nearFree: TileList;
  /** The tiles that the last `update` wrote: those near a moving body before or after it. */
  readonly changed: TileList;
  private readonly tiling: Tiling;
  /** For each body and tile, 1 if it is near. */
  private readonly marks: readonly Uint8Array[];
  /** The tiles of this rank: the number, the cells and the centre of each. */
  private readonly tiles: {
    readonly tile: number;
    readonly cells: Box;
    readonly centre: readonly number[];
  }[] = [];
  private readonly point = new Float64Array(3);

  constructor(
    private readonly grid: Grid,
    private readonly bodies: readonly Body[],
  ) {
    [this.distance, this.nearest] = ["solidDistance", "nearestSolid"].map((name) =>
      grid.field(name, { location: "nodes", ghosts: 1 }),
    );
    [this.near, this.nearFree, this.changed] = XYZ.map(() => new TileList(grid));
    this.nearEach = bodies.map(() => new TileList(grid));
    const tiling = (this.tiling = new Tiling(grid, [TILE, TILE, TILE]));
    this.marks = bodies.map(() => new Uint8Array(tiling.total));
  }

  /** Visits every tile of the whole grid. */
  forEachTile(visit: (tile: number, cells: Box, centre: readonly number[]) => void): void {
    const { tiling } = this;
    const [across, along] = tiling.counts;
    for (let tile = 0; tile < tiling.total; tile++) {
      const from = [
        tile % across,
        Math.floor(tile / across) % along,
        Math.floor(tile / across / along),
      ] as const;
      const cells = tiling.cellsOf({ from, to: triple((a) => from[a] + 1) });
      visit(
        tile,
        cells,
        XYZ.map((a) => this.coordinate(a, (cells.from[a] + cells.to[a]) / 2)),
      );
    }
  }

  /** That of a node, and 0 along an axis that the grid lacks. */
  coordinate(axis: number, index: number): number {
    return axis < this.grid.dimension ? this.grid.coordinate(axis, index, true) : 0;
  }

  /** Writes every node of this rank. */
  start(): void {
    const { share, dimension } = this.grid;
    const last = dimension - 1;
    if (this.tiles.length === 0)
      this.forEachTile((tile, cells, centre) => {
        if (cells.from[last] >= share.from[last] && cells.from[last] < share.to[last])
          this.tiles.push({ tile, cells, centre });
      });
    this.write(true);
  }

  /** Follows the bodies that move. */
  update(): void {
    this.write(false);
  }

  private write(isWhole: boolean): void {
    const { bodies, marks, tiling } = this;
    const changed: number[] = [];
    const sides = bodies.map(() => 1);
    for (const { tile, cells, centre } of this.tiles) {
      let changes = isWhole;
      for (let n = 0; n < bodies.length; n++) {
        if (!bodies[n].moves) continue;
        sides[n] = this.sideOf(bodies[n], centre);
        changes ||= sides[n] < 1 || marks[n][tile] === 1;
      }
      if (!changes) continue;
      changed.push(tile);
      bodies.forEach((body, n) => {
        if (!body.moves) sides[n] = this.sideOf(body, centre);
        marks[n][tile] = Number(this.writeTile(cells, n, sides[n]));
      });
    }
    const within = (some: readonly number[]): number[] =>
      this.tiles.filter(({ tile }) => some.some((n) => marks[n][tile] === 1)).map(({ tile }) => tile);
    const numbers = bodies.map((_, n) => n);
    this.changed.set(tiling, changed);
    this.near.set(tiling, within(numbers));
    this.nearFree.set(tiling, within(numbers.filter((n) => bodies[n].free.length > 0)));
    this.nearEach.forEach((list, n) => (isWhole || bodies[n].moves) && list.set(tiling, within([n])));
    for (const field of [this.distance, this.nearest]) this.grid.fillGhosts(field);
  }

  private sideOf(body: Body, [x, y, z]: readonly number[]): number {
    return body.shape.sideAround(body.moves ? body.toStart(x, y, z, this.point) : [x, y, z]);
  }

  /** The first body overwrites, and the others take the nodes that they are nearer to. Returns whether the body is near. */
  private writeTile({ from, to }: Box, n: number, side: number): boolean {
    if (side === 1 && n > 0) return false;
    const { grid, distance, nearest, point } = this;
    const body = this.bodies[n];
    const [limit, tiny] = [REACH * grid.coarsest, ON_SURFACE * Math.min(...grid.spacing)];
    const end = triple((a) => to[a] + Number(a < grid.dimension && to[a] === grid.share.to[a]));
    let isNear = false;
    for (let k = from[2]; k < end[2]; k++) {
      for (let j = from[1]; j < end[1]; j++) {
        const [y, z] = [this.coordinate(1, j), this.coordinate(2, k)];
        for (let i = from[0]; i < end[0]; i++) {
          const x = this.coordinate(0, i);
          const value =
            side !== 0
              ? side * limit
              : body.moves
                ? body.shape.interpolated(body.toStart(x, y, z, point))
                : body.shape.distance([x, y, z]);
          isNear ||= value < 0.999 * limit;
          const place = placeOf(distance, i, j, k);
          if (n > 0 && value >= distance.values[place]) continue;
          distance.values[place] = Math.abs(value) < tiny ? 0 : Math.min(value, limit);
          nearest.values[placeOf(nearest, i, j, k)] = n;
        }
      }
    }
    return isNear;
  }
}
