import type { Grid } from "@isofront/grid";
import { Chord, curvatureThrough, middlesFromMeans, type Place } from "./arcs.js";
import { CurveSearch, offsetInPlane, type Crossing, type CurvePoint, type WettedSurface } from "./surface.js";
import { cross, dot, gap, plus, times, type Vector } from "./vectors.js";

/** How many rows' heights the crossings of two rows may lie apart. At 10 degrees they are 5.7 apart. */
export const ROW_REACH = 12;

/** The curvatures that a row may have: the least and the greatest. A cell keeps its own if it lies between them. */
export type Range = readonly [number, number];

/** The front in the plane that is normal to its contact line, through a crossing of the first row. */
export class Section {
  /** Where it crosses the rows. A thin film reaches only one or two. */
  readonly places: readonly Place[];
  /** Between the first two crossings. */
  readonly chord?: Chord;
  /** The curvature in the plane at the second row, if it reaches the third. */
  readonly upperCurvature?: number;

  constructor(
    private readonly grid: Grid,
    private readonly surface: WettedSurface,
    readonly crossings: readonly Crossing[],
  ) {
    const [{ wallCurvature }] = crossings;
    const places = crossings.map((crossing) => this.placeOf(crossing));
    const isWhole = places.length === 3;
    this.places = isWhole && surface.givesMeans ? middlesFromMeans(places, surface.rowHeight) : places;
    const [a, b, c] = this.places;
    if (b) this.chord = new Chord(a, b, wallCurvature);
    if (c)
      this.upperCurvature = this.chord!.curvatureTo(
        new Chord(b, c, wallCurvature),
        curvatureThrough(a, b, c),
      );
  }

  /** Where another curve passes through the plane. */
  placeOf(point: CurvePoint): Place {
    const [first] = this.crossings;
    const offset = offsetInPlane(this.grid, first, point);
    return [dot(offset, first.outward), dot(offset, first.normal) + this.surface.rowHeight / 2];
  }

  /** How far a point lies from the plane. */
  aside({ place }: CurvePoint): number {
    const [first] = this.crossings;
    return dot(gap(this.grid, first.place, place), cross(first.normal, first.outward));
  }

  pointAt([s, y]: Place): CurvePoint {
    const [{ place, normal, outward, bend }] = this.crossings;
    const moved = plus(plus(place, s, outward), y - this.surface.rowHeight / 2, normal);
    return {
      place: moved,
      normal,
      outward,
      weight: 1,
      bend: times(1 / Math.max(1 - s * dot(bend, outward), 0.5), bend),
    };
  }

  /**
   * The sum of the principal curvatures at the first two rows, if the front meets the wall at θ. A front that ends below
   * the next row turns flat on the way, and its last row holds the force of that turn. Without it a film would propel itself.
   */
  curvatures(theta: number): [number, Range] {
    const { chord, crossings, upperCurvature } = this;
    const h = this.surface.rowHeight;
    const [{ normal, outward, bend, cover }] = crossings;
    if (!chord) return [(cover - Math.cos(theta)) / h, [-Infinity, Infinity]];
    const alongLine = (ofLine: Vector, angle: number): number =>
      -Math.sin(angle) * dot(ofLine, outward) - Math.cos(angle) * dot(ofLine, normal);
    const { curvature, angle } = chord.meeting(theta);
    const around = alongLine(crossings[1].bend, chord.angle - chord.turnOf(upperCurvature ?? curvature));
    // The top of a cap that has no third crossing lies between 0.5 and 1.5 rows above the chord's middle.
    const turn = (crossings[1].cover - Math.cos(chord.angle)) / h;
    const bounds = upperCurvature === undefined ? [turn / 1.5, turn / 0.5] : [upperCurvature];
    return [curvature + alongLine(bend, angle), [Math.min(...bounds) + around, Math.max(...bounds) + around]];
  }
}

/** Follows the front up from each crossing of the first row. */
export function findSections(grid: Grid, surface: WettedSurface): Section[] {
  const rows = surface.trace();
  const h = surface.rowHeight;
  const reach = ROW_REACH * h + grid.coarsest;
  const searches = rows.map((row) => new CurveSearch(grid, row, reach));
  return rows[0].map((first) => {
    const crossings = [first];
    for (let row = 1; row < 3; row++) {
      const next = searches[row].nearest(crossings[row - 1]);
      // One that lies much nearer to another crossing below belongs to another part of the front.
      if (!next || next.distance > searches[row - 1].nearest(next.point)!.distance + 1.5 * grid.coarsest)
        break;
      crossings.push(next.point);
    }
    return new Section(grid, surface, crossings);
  });
}
