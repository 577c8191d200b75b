/**
 * Contact angles, imposed in the curvature alone. Where the front crosses the first two rows beside a wall, a chord joins
 * the crossings. The first row takes the curvature of the circle through both that meets the wall at θ, which holds the
 * unbalanced Young force σ(cos ψ − cos θ). The second takes that of the circle through three rows. So an exact cap has
 * one curvature throughout, and rests. Compare Afkhami and Bussmann (2008), who do this with heights along the wall.
 * Weakness: a drop or film lower than 2.5 cells has no third crossing, and its angle is of first order.
 */
import type { Grid, GridField } from "@isofront/grid";
import { formatPoint, RunError, valueAt, type SavedValues, type Step } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import { findSections, ROW_REACH, type Section } from "./section.js";
import { CurveSearch, type CurvePoint, type WettedSurface } from "./surface.js";
import { clamp, cross, dot, plus, ZERO, type Vector } from "./vectors.js";

/** How many cells along its contact line a section reaches. */
const LATERAL_REACH = 1.5;
/** An angle counts as flat within 45 degrees of the wall. */
const FLAT_COSINE = Math.SQRT1_2;
/** The angles that are served, in degrees. */
export const ANGLE_RANGE = [10, 170] as const;

/** A section with the angle at which it meets the wall. */
interface Contact {
  readonly section: Section;
  readonly angle: number;
  /** The stored point of the line that holds it, if the angle lies within the window of hysteresis. */
  readonly pin?: CurvePoint;
}

/** The lines along which a front meets some surfaces. */
export class ContactLines {
  /** How often the curvature was found while much of the front with a flat angle lay too low to cross three rows. */
  thinCount = 0;
  /** For each surface with hysteresis, where on it its lines lie, as it stood at the start. Every rank has them all. */
  private readonly stored = new Map<WettedSurface, CurvePoint[]>();

  constructor(
    private readonly grid: Grid,
    private readonly surfaces: readonly WettedSurface[],
  ) {}

  get hasHysteresis(): boolean {
    return this.surfaces.some(({ hasHysteresis }) => hasHysteresis);
  }

  /** Replaces the curvature in the two rows of cells beside each contact line. It leaves the ghosts to be filled. */
  impose(curvature: GridField): void {
    const sums = new Map<number, { total: number; weight: number }>();
    let [flat, thin] = [0, 0];
    for (const surface of this.surfaces) {
      for (const contact of this.contactsOn(surface)) {
        this.spread(surface, contact, curvature, sums);
        if (Math.abs(Math.cos(contact.angle)) < FLAT_COSINE) continue;
        flat++;
        if (contact.section.places.length < 3) thin++;
      }
    }
    this.thinCount += thin > flat / 4 ? 1 : 0;
    for (const surface of this.surfaces) this.pressFilms(surface, curvature, sums);
    for (const [place, { total, weight }] of sums) curvature.values[place] = total / weight;
  }

  /**
   * A film thinner than half a row has no contact line to pull it back, and being flat it would draw a drop out along the
   * wall. So it gains the curvature of `Chord.meeting` for ψ = 0, which is its excess of surface energy per volume.
   */
  private pressFilms(
    surface: WettedSurface,
    curvature: GridField,
    taken: ReadonlyMap<number, unknown>,
  ): void {
    const { grid } = this;
    surface.forEachFilm((i, j, k, sign) => {
      const place = placeOf(curvature, i, j, k);
      if (taken.has(place)) return;
      const centre: Vector = [
        grid.coordinate(0, i),
        grid.coordinate(1, j),
        grid.dimension > 2 ? grid.coordinate(2, k) : 0,
      ];
      const point = { place: centre, normal: ZERO, outward: ZERO, bend: ZERO, weight: 1 };
      const angle = this.windowAt(surface, point)[sign > 0 ? 0 : 1];
      curvature.values[place] += (sign - Math.cos(angle)) / surface.rowHeight;
    });
  }

  /** Follows a move. A stored line travels with its surface, and along it only as far as its angle has left the window. */
  follow({ time, dt }: Step): void {
    for (const surface of this.surfaces.filter(({ hasHysteresis }) => hasHysteresis)) {
      const carried = (this.stored.get(surface) ?? []).map((kept) => {
        if (!surface.wetting.velocity) return kept;
        const point = surface.atPresent(kept);
        const halfway = plus(point.place, dt / 2, surface.velocityAt(point.place, time));
        return surface.atStart({
          ...point,
          place: plus(point.place, dt, surface.velocityAt(halfway, time + dt / 2)),
        });
      });
      this.stored.set(surface, carried);
      // A pinned point is kept as it is. Found anew in each step, it would creep.
      const points = this.contactsOn(surface).flatMap(
        ({ section, angle, pin }) =>
          pin ?? (section.chord ? surface.atStart(section.pointAt(section.chord.foot(angle))) : []),
      );
      this.stored.set(surface, [...new Set(points)]);
    }
  }

  save(): SavedValues {
    return Object.fromEntries(
      [...this.stored].map(([{ name }, points]) => [
        `contactLine.${name}`,
        Float64Array.from(
          points.flatMap(({ place, normal, outward, bend }) => [...place, ...normal, ...outward, ...bend]),
        ),
      ]),
    );
  }

  /** Where nothing was saved, the lines are taken to lie where the front now ends. */
  restore(saved: SavedValues): void {
    this.stored.clear();
    for (const surface of this.surfaces) {
      const values = saved[`contactLine.${surface.name}`];
      if (!(values instanceof Float64Array) || !surface.hasHysteresis) continue;
      const points = Array.from({ length: values.length / 12 }, (_, n) => {
        const [place, normal, outward, bend] = [0, 3, 6, 9].map((k): Vector => [
          values[12 * n + k],
          values[12 * n + k + 1],
          values[12 * n + k + 2],
        ]);
        return { place, normal, outward, bend, weight: 1 };
      });
      this.stored.set(surface, points);
    }
  }

  private contactsOn(surface: WettedSurface): Contact[] {
    const { grid } = this;
    const reach = (ROW_REACH / 2) * surface.rowHeight + grid.coarsest;
    const present = (this.stored.get(surface) ?? []).map((kept) => ({ ...surface.atPresent(kept), kept }));
    const lines = new CurveSearch(grid, present, reach);
    return findSections(grid, surface).map((section) => {
      const { chord, upperCurvature = 0 } = section;
      if (!chord) {
        const [first] = section.crossings;
        return { section, angle: this.windowAt(surface, first)[first.cover > 0 ? 0 : 1] };
      }
      const own = chord.angleAtWall(upperCurvature);
      const end = section.pointAt(chord.foot(own));
      const pin = lines.nearest(end)?.point;
      const [receding, advancing] = this.windowAt(surface, pin ?? end);
      if (!pin) return { section, angle: clamp(own, receding, advancing) };
      const angle = chord.angleThrough(section.placeOf(pin)[0], receding, advancing);
      const isNear = Math.abs(section.aside(pin)) < grid.coarsest;
      return { section, angle, pin: isNear && angle > receding && angle < advancing ? pin.kept : undefined };
    });
  }

  /** The receding and the advancing angle, in radians. */
  private windowAt(surface: WettedSurface, present: CurvePoint): number[] {
    const { place } = surface.atStart(present);
    const { axes, bounds, periodic } = this.grid;
    const point = axes.map((a) => {
      const [low, high] = [bounds.min[a], bounds.max[a]];
      if (!periodic[a]) return clamp(place[a], low, high);
      return place[a] - (high - low) * Math.floor((place[a] - low) / (high - low));
    });
    const { receding, advancing } = surface.wetting;
    const [least, most] = [receding, advancing].map((angle) => valueAt(angle, point, 0));
    if (least >= ANGLE_RANGE[0] && least <= most && most <= ANGLE_RANGE[1])
      return [least, most].map((degrees) => (degrees * Math.PI) / 180);
    throw new RunError({
      field: "contactAngle",
      what: `it is ${Object.is(least, most) ? least : `${least} to ${most}`} degrees on ${surface.name}, at ${formatPoint(point)}`,
      cure: `Keep it within ${ANGLE_RANGE.join(" and ")}, and the receding angle at most the advancing one.`,
    });
  }

  /** Adds a section's curvatures to the cells between its first two crossings, the wall, and a cell beyond. */
  private spread(
    surface: WettedSurface,
    { section, angle }: Contact,
    curvature: GridField,
    sums: Map<number, { total: number; weight: number }>,
  ): void {
    const { grid } = this;
    const { axes, spacing, cells, periodic, share, bounds } = grid;
    const h = surface.rowHeight;
    const [{ place: origin, normal, outward, weight: ownWeight }] = section.crossings;
    const limit = (grid.dimension - 1 + grid.revolutions) / Math.min(...spacing);
    const [wanted, range] = section.curvatures(angle);
    const [lower, ...upperRange] = [wanted, ...range].map((each) => clamp(each, -2 * limit, 2 * limit));
    const tangent = cross(normal, outward);
    const lengthAlong = (way: Vector): number => Math.hypot(...axes.map((a) => way[a] * spacing[a]));
    // It reaches as far to the other side too, since a cell's fraction tells of the front all the way down to the wall.
    const run = section.places[1]?.[0] ?? 0;
    const margin = 1.001 * axes.reduce((sum, a) => sum + Math.abs(outward[a]) * spacing[a], 0);
    const [least, most] = [-Math.abs(run) - margin, Math.abs(run) + margin];
    // A row that the front cuts over three cells or more has room for waves of its own.
    const flatness = clamp(Math.abs(run) / lengthAlong(outward) - 2.5, 0, 1);
    const width = grid.dimension === 3 ? LATERAL_REACH * lengthAlong(tangent) : 0;
    const [from, to] = [-1, 1].map((way) =>
      [0, 1, 2].map((a) => {
        if (a >= grid.dimension) return 0;
        const extent =
          Math.max(way * least * outward[a], way * most * outward[a]) +
          Math.abs(tangent[a]) * width +
          Math.abs(normal[a]) * 2.5 * h;
        return way * Math.floor(way * ((origin[a] + way * extent - bounds.min[a]) / spacing[a] - 0.5));
      }),
    );
    const ownIndex = (a: number, index: number): number => {
      const image = periodic[a] ? (index + 4 * cells[a]) % cells[a] : index;
      return image >= share.from[a] && image < share.to[a] ? image : -1;
    };
    const offsetOf = (a: number, index: number): number =>
      a < grid.dimension ? grid.coordinate(a, index) - origin[a] : 0;
    for (let z = from[2]; z <= to[2]; z++) {
      for (let y = from[1]; y <= to[1]; y++) {
        const [j, k] = [ownIndex(1, y), ownIndex(2, z)];
        for (let x = from[0]; x <= to[0] && j >= 0 && k >= 0; x++) {
          const i = ownIndex(0, x);
          const offset: Vector = [offsetOf(0, x), offsetOf(1, y), offsetOf(2, z)];
          const s = dot(offset, outward);
          const aside = width > 0 ? dot(offset, tangent) / width : 0;
          if (i < 0 || s < least || s > most || Math.abs(aside) >= 1) continue;
          const row = surface.depthOf(i, j, k) / h - 0.5;
          if (row >= 2) continue;
          const place = placeOf(curvature, i, j, k);
          const own = curvature.values[place];
          const upper = clamp(own, upperRange[0], upperRange[1]);
          // At the edge of a film, fractions keep their own curvature too, since nothing else smooths them there.
          const first = lower + (surface.givesMeans && !section.chord ? own : 0);
          const { upperCurvature } = section;
          const local =
            flatness > 0 && upperCurvature !== undefined ? surface.curvatureByHeights?.(i, j) : undefined;
          const ripple = local === undefined ? 0 : flatness * (local - upperCurvature!);
          const smooth =
            row <= 1 ? first + Math.max(row, 0) * (upper - first) : upper + (row - 1) * (own - upper);
          const value = smooth + ripple;
          const weight = ownWeight * (1 - aside ** 2) ** 2;
          const sum = sums.get(place);
          if (!sum) sums.set(place, { total: weight * value, weight });
          else [sum.total, sum.weight] = [sum.total + weight * value, sum.weight + weight];
        }
      }
    }
  }
}
