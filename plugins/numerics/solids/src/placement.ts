import type { Grid, GridField } from "@isofront/grid";
import { Tiling } from "@isofront/grid/internal";
import { BoxList, placeOf, triple, type Box } from "@isofront/stencil";
import type { Body } from "./body.js";
import { XYZ } from "./rotation.js";
import { REACH } from "./sampled-shape.js";

/** The slabs of ranks begin at multiples of four, so each tile has one owner. */
const TILE = 4;

/** Some tiles, as lists for stencils. */
export class TileList {
  readonly cells: BoxList;
  /** With the nodes on the high sides of the rank's share. */
  readonly nodes: BoxList;
  private tiles: readonly number[] = [];

  constructor(private readonly grid: Grid) {
    [this.cells, this.nodes] = [0, 1].map(() => new BoxList(grid.dimension, []));
  }

  /** @param tiles - Their numbers, rising. */
  set(tiling: Tiling, tiles: readonly number[]): void {
    if (tiles.length === this.tiles.length && tiles.every((tile, n) => tile === this.tiles[n])) return;
    this.tiles = tiles;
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
  /** If any body moves: the values of `distance` and `nearest` without those. */
  private ofFixed?: readonly Float64Array[];
  private readonly point = new Float64Array(3);

  constructor(
    private readonly grid: Grid,
    private readonly bodies: readonly Body[],
  ) {
    [this.distance, this.nearest] = ["solidDistance", "nearestSolid"].map((name) =>
      grid.field(name, { location: "nodes", ghosts: 2 }),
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
    const { grid, bodies, tiles, distance, nearest } = this;
    const last = grid.dimension - 1;
    if (tiles.length === 0) {
      this.forEachTile((tile, cells, centre) => {
        if (cells.from[last] >= grid.share.from[last] && cells.from[last] < grid.share.to[last])
          tiles.push({ tile, cells, centre });
      });
      distance.values.fill(REACH * grid.coarsest);
      bodies.forEach((body, n) => {
        if (body.moves) return;
        for (const { tile, cells, centre } of tiles)
          this.marks[n][tile] = this.writeTile(cells, n, body.shape.sideAround(centre));
      });
      if (bodies.some(({ moves }) => moves)) this.ofFixed = [distance.values.slice(), nearest.values.slice()];
    }
    this.write(true);
  }

  /** Follows the bodies that move. */
  update(): void {
    this.write(false);
  }

  private write(isWhole: boolean): void {
    const { bodies, marks, tiling, point } = this;
    const moving = bodies.flatMap(({ moves }, n) => (moves ? [n] : []));
    const changed: number[] = [];
    let isRemarked = false;
    const sides = bodies.map(() => 1);
    for (const { tile, cells, centre } of this.tiles) {
      let changes = isWhole;
      for (const n of moving) {
        sides[n] = bodies[n].shape.sideAround(bodies[n].toStart(centre[0], centre[1], centre[2], point));
        changes ||= sides[n] < 1 || marks[n][tile] === 1;
      }
      if (!changes) continue;
      changed.push(tile);
      this.clearTile(cells);
      for (const n of moving) {
        const mark = this.writeTile(cells, n, sides[n] || this.sideOfCorners(bodies[n], cells));
        isRemarked ||= mark !== marks[n][tile];
        marks[n][tile] = mark;
      }
    }
    this.changed.set(tiling, changed);
    if (isWhole || isRemarked) this.listTiles();
    for (const field of [this.distance, this.nearest]) this.grid.fillGhosts(field);
  }

  private listTiles(): void {
    const { bodies, marks, tiling } = this;
    const [near, nearFree]: number[][] = [[], []];
    const nearEach = bodies.map((): number[] => []);
    for (const { tile } of this.tiles) {
      for (let n = 0; n < bodies.length; n++) {
        if (marks[n][tile] === 0) continue;
        nearEach[n].push(tile);
        if (near.at(-1) !== tile) near.push(tile);
        if (bodies[n].free.length > 0 && nearFree.at(-1) !== tile) nearFree.push(tile);
      }
    }
    this.near.set(tiling, near);
    this.nearFree.set(tiling, nearFree);
    nearEach.forEach((tiles, n) => this.nearEach[n].set(tiling, tiles));
  }

  /** Where the nodes of some cells end along an axis. The last ones of a rank have those on their high side too. */
  private endOf({ to }: Box, axis: number): number {
    return to[axis] + Number(axis < this.grid.dimension && to[axis] === this.grid.share.to[axis]);
  }

  /** A closer look at a tile: ±1 if all its corners are beyond the reach of a true distance, so that the rest are nearly. Else 0. */
  private sideOfCorners(body: Body, { from, to }: Box): number {
    if (!body.options.shape.isDistance) return 0;
    const limit = 0.999 * REACH * this.grid.coarsest;
    let side = 0;
    for (let corner = 0; corner < 1 << this.grid.dimension; corner++) {
      const x = this.coordinate(0, (corner & 1 ? to : from)[0]);
      const y = this.coordinate(1, (corner & 2 ? to : from)[1]);
      const z = this.coordinate(2, (corner & 4 ? to : from)[2]);
      const distance = body.shape.interpolated(body.toStart(x, y, z, this.point));
      if (Math.abs(distance) < limit) return 0;
      side = Math.sign(distance);
    }
    return side;
  }

  /** Leaves only the fixed bodies. */
  private clearTile(cells: Box): void {
    const { distance, nearest, ofFixed } = this;
    if (!ofFixed) return;
    const { from } = cells;
    for (let k = from[2]; k < this.endOf(cells, 2); k++) {
      for (let j = from[1]; j < this.endOf(cells, 1); j++) {
        const first = placeOf(distance, from[0], j, k);
        for (let place = first; place < first + this.endOf(cells, 0) - from[0]; place++) {
          distance.values[place] = ofFixed[0][place];
          nearest.values[place] = ofFixed[1][place];
        }
      }
    }
  }

  /** Gives a body the nodes that it is the nearest to. Returns 1 if it is near any, else 0. */
  private writeTile(cells: Box, n: number, side: number): number {
    if (side === 1) return 0;
    const { grid, distance, nearest, point } = this;
    const [body, { from }] = [this.bodies[n], cells];
    const limit = REACH * grid.coarsest;
    let isNear = false;
    for (let k = from[2]; k < this.endOf(cells, 2); k++) {
      for (let j = from[1]; j < this.endOf(cells, 1); j++) {
        const y = this.coordinate(1, j);
        const z = this.coordinate(2, k);
        for (
          let i = from[0], end = this.endOf(cells, 0), place = placeOf(distance, i, j, k);
          i < end;
          i++, place++
        ) {
          const x = this.coordinate(0, i);
          let value = -limit;
          if (side === 0)
            value = body.moves
              ? body.shape.interpolated(body.toStart(x, y, z, point))
              : body.shape.distance([x, y, z]);
          if (value > 0.999 * limit) continue;
          isNear = true;
          if (value >= distance.values[place]) continue;
          distance.values[place] = value;
          nearest.values[place] = n;
        }
      }
    }
    return Number(isNear);
  }
}
