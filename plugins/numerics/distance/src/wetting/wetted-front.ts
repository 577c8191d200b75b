import type { GridField, Side, Solids } from "@isofront/grid";
import type { Measures, Mover, SavedValues, Step, Surface } from "@isofront/kernel";
import type { FrontBoundaries } from "../boundaries.js";
import { Continuation } from "../solids/continuation.js";
import { FluidPart } from "../solids/measures.js";
import { SolidRows } from "./solid-rows.js";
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

/** The solids that a front meets. */
export interface MetSolids {
  readonly solids: Solids;
  /** The distance far outside, and a bound on its size. */
  readonly cap: number;
  /** Whether the flow carries the distance itself, or a conserved field from which it is derived. */
  readonly use: "carried" | "derived";
}

/**
 * What a representation needs in order to meet its boundaries and solids at their contact angles. With no such angle and
 * no solids it does nothing.
 */
export class WettedFront {
  private fluidPart?: FluidPart;
  private boundaries?: FrontBoundaries;
  private lines?: ContactLines;
  private continuation?: Continuation;
  private sides: readonly Side[] = [];
  /** When the boundaries were last brought up to date, if that was after the start. */
  private time?: number;

  constructor(private readonly fields: WettedFields) {}

  /**
   * Call it in `moveBy`, with boundaries that were made with `wets`.
   * @param met - From `enterSolids` on, the distance is continued into these solids whenever its ghosts are filled.
   */
  meet(boundaries: FrontBoundaries, met?: MetSolids): void {
    const { wetting, walls } = (this.boundaries = boundaries);
    const { fraction } = this.fields;
    const phi = this.fields.distance();
    const grid = phi.mesh;
    this.sides = grid.sides.filter(({ name }) => wetting.has(name));
    const mirrors = (axis: number, high: boolean): boolean => {
      const side = grid.sides.find((each) => each.axis === axis && each.high === high);
      return !side || (walls.includes(side.name) && !wetting.has(side.name));
    };
    const surfaces = [
      ...this.sides.map(
        (side) => new SideRows(fraction ?? phi, !!fraction, side, wetting.get(side.name)!, mirrors),
      ),
      ...(met?.solids.bodies.map((_, n) => new SolidRows(phi, met.solids, n, fraction)) ?? []),
    ];
    if (surfaces.length > 0) this.lines = new ContactLines(grid, surfaces);
    this.continuation = met && new Continuation(phi, met.solids, met.cap, met.use);
    this.fluidPart = met && new FluidPart(phi, met.solids);
  }

  /** Sets `curvature` by `find`, and then replaces it beside the contact lines. The ghosts are left to be filled. */
  findCurvature(curvature: GridField, find: () => void): void {
    const { lines, fields } = this;
    if (!lines) return find();
    this.whileTraced(() => {
      if (fields.fraction) find();
      else withParabolicGhosts(fields.distance(), this.sides, find);
      lines.impose(curvature);
    });
  }

  /** Runs `action` while the front is as its crossings need it. */
  private whileTraced(action: () => void): void {
    const { continuation, fields } = this;
    if (continuation || !fields.fraction) fields.distance();
    if (continuation) continuation.asParabola(action);
    else action();
  }

  private follow(step: Step): void {
    const { lines } = this;
    if (lines?.hasHysteresis) this.whileTraced(() => lines.follow(step));
  }

  /** How often the curvature was found while much of the front with a flat angle lay too low to cross three rows of cells. */
  get thinCount(): number {
    return this.lines?.thinCount ?? 0;
  }

  /** Call it once the distance has its initial values, or before it is first derived. */
  enterSolids(): void {
    this.continuation?.start();
  }

  /** Runs a reinitialisation, which takes the front's continuation into the solids as it stands. */
  reinitialising(action: () => void): void {
    if (this.continuation) this.continuation.paused(action);
    else action();
  }

  /** Call it once the front has its initial place. */
  start(time: number): void {
    this.follow({ time, dt: 0 });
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
        this.follow(step);
      },
    };
  }

  /** The part of the distance's zero that lies outside the solids. */
  clip(front: Surface): Surface {
    return this.fluidPart?.clip(front) ?? front;
  }

  /** If there are solids, the measures of what lies outside them. `front` gives the clipped front. */
  measures(front: () => Surface): Measures | undefined {
    return this.fluidPart?.measures(front());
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
