import type { GridField, Side } from "@isofront/grid";
import type { Mover, SavedValues } from "@isofront/kernel";
import type { FrontBoundaries } from "../boundaries.js";
import { ContactLines } from "./contact-lines.js";
import { withParabolicGhosts } from "./ghosts.js";
import { SideRows } from "./side-rows.js";

/** What a front is traced on, beside the walls. */
export interface WettedFields {
  /** Gives the distance, up to date. */
  distance(): GridField;
  /** The inside's share of each cell, if that is what holds the front. */
  readonly fraction?: GridField;
}

/** What a representation needs in order to meet its boundaries at their contact angles. With no such angle it does nothing. */
export class WettedFront {
  private boundaries?: FrontBoundaries;
  private lines?: ContactLines;
  private sides: readonly Side[] = [];
  /** When the boundaries were last brought up to date, if that was after the start. */
  private time?: number;

  constructor(private readonly fields: WettedFields) {}

  /** Call it in `moveBy`, with boundaries that were made with `wets`. */
  meet(boundaries: FrontBoundaries): void {
    const { wetting, walls } = (this.boundaries = boundaries);
    const { distance, fraction } = this.fields;
    const traced = fraction ?? distance();
    const grid = traced.mesh;
    this.sides = grid.sides.filter(({ name }) => wetting.has(name));
    if (this.sides.length === 0) return;
    const mirrors = (axis: number, high: boolean): boolean => {
      const side = grid.sides.find((each) => each.axis === axis && each.high === high);
      return !side || (walls.includes(side.name) && !wetting.has(side.name));
    };
    const surfaces = this.sides.map(
      (side) => new SideRows(traced, !!fraction, side, wetting.get(side.name)!, mirrors),
    );
    this.lines = new ContactLines(grid, surfaces, () => void (fraction ?? distance()));
  }

  /** Sets `curvature` by `find`, and then replaces it beside the contact lines. The ghosts are left to be filled. */
  findCurvature(curvature: GridField, find: () => void): void {
    if (!this.lines) return find();
    if (this.fields.fraction) find();
    else withParabolicGhosts(this.fields.distance(), this.sides, find);
    this.lines.impose(curvature);
  }

  /** How often the curvature was found while much of the front with a flat angle lay too low to cross three rows of cells. */
  get thinCount(): number {
    return this.lines?.thinCount ?? 0;
  }

  /** Call it once the front has its initial place. */
  start(time: number): void {
    this.lines?.follow({ time, dt: 0 });
  }

  /** The same mover, with the contact lines following each of its steps. */
  following(mover: Mover): Mover {
    const { lines, boundaries } = this;
    if (!lines) return mover;
    return {
      stepLimits: (time) => mover.stepLimits(time),
      advance: (step) => {
        boundaries!.update((this.time = step.time + step.dt / 2));
        mover.advance(step);
        lines.follow(step);
      },
    };
  }

  save(): SavedValues {
    return { ...this.lines?.save(), ...(this.time !== undefined && { wettedAt: this.time }) };
  }

  /** The ghosts of a distance that was restored must be filled after this. */
  restore(saved: SavedValues): void {
    this.lines?.restore(saved);
    this.time = saved.wettedAt as number | undefined;
    if (this.time !== undefined) this.boundaries?.update(this.time);
  }
}
