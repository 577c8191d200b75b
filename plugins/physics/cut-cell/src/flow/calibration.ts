import type { FlowBoundaries } from "@isofront/incompressible";
import type { TimeSettings } from "@isofront/kernel";
import type { FrontShape } from "../corridor/front-shape.js";
import { Front } from "../corridor/front.js";
import { Lattice } from "../corridor/lattice.js";
import type { Options } from "../options.js";
import type { Cells } from "./cells.js";
import type { Force } from "./force.js";

/** ρ₀c² is this many times the largest pressure that is foreseen, so no fluid is compressed by over 1%. */
const STIFFER = 100;
/** Forces and boundaries that vary are looked at this many times over the run. */
const LOOKS = 32;

/** What is known of a flow before it starts. */
export interface Outlook {
  /** The greatest speed in the cells. */
  readonly speed: number;
  readonly force: Force;
  /** The gravity along periodic axes. */
  readonly acceleration: readonly number[];
  readonly time: TimeSettings;
}

/** The means over the front of g·x and κ, and the greatest |κ|. */
function survey(
  { grid, medium }: Cells,
  shape: FrontShape,
): { level: number; curvature: number; sharpest: number } {
  const lattice = new Lattice(grid);
  const front = new Front(lattice, shape);
  front.cut();
  const { segments, ends, markers } = front;
  let [total, level, curvature, sharpest] = [Number.MIN_VALUE, 0, 0, 0];
  for (let n = 0; n < front.segmentCount; n++) {
    const length = Math.hypot(...grid.spacing.map((h, a) => h * (ends[4 * n + 2 + a] - ends[4 * n + a])));
    for (const marker of segments.subarray(3 * n + 1, 3 * n + 3)) {
      const area = length * lattice.weight(markers.places[2 * marker]);
      total += area;
      for (const a of grid.axes)
        level += area * medium.gravity[a] * lattice.position(a, markers.places[2 * marker + a]);
      curvature += area * markers.curvatures[marker];
      sharpest = Math.max(sharpest, Math.abs(markers.curvatures[marker]));
    }
  }
  return { level: level / total, curvature: curvature / total, sharpest };
}

function boundarySpeed({ all }: FlowBoundaries): number {
  const ranges = all.flatMap(({ velocity }) => velocity.map(({ range }) => range));
  return Math.max(0, ...ranges.map(({ least, most }) => Math.max(-least, most)));
}

/** The largest difference in pressure that inertia, viscosity, buoyancy, tension, the force or the outflows may cause. */
function foreseenPressure(cells: Cells, given: Options, outlook: Outlook, sharpest: number): number {
  const { grid, medium, boundaries } = cells;
  const { densities, viscosities } = medium;
  const { start, end } = outlook.time;
  const extents = grid.axes.map((a) => grid.bounds.max[a] - grid.bounds.min[a]);
  const [lightest, heaviest] = [Math.min(...densities), Math.max(...densities)];
  const wavenumber = (2 * Math.PI) / Math.min(...extents);
  const held = boundaries.outflows.filter(
    ({ side }) => (given.boundaries[side.name] as { pressure?: unknown }).pressure !== undefined,
  );
  let [speed, pushed] = [outlook.speed, 0];
  for (let look = LOOKS; look >= 0; look--) {
    const time = start + ((end - start) * look) / LOOKS;
    boundaries.update(time);
    speed = Math.max(speed, boundarySpeed(boundaries));
    for (const { pressure } of held) pushed = Math.max(pushed, -pressure!.range.least, pressure!.range.most);
    outlook.force.sizes(time).forEach((force, a) => {
      if (!grid.periodic[a]) return void (pushed = Math.max(pushed, force * extents[a]));
      // Along a periodic axis only a wall can hold the fluid back.
      const gravity = Math.abs(outlook.acceleration[a]);
      const walls = boundaries.all.filter(({ type }) => type === "wall").length;
      const steady =
        ((force + heaviest * gravity) * extents[1 - a] ** 2) / (2 * walls ** 2 * Math.min(...viscosities));
      speed = Math.max(speed, Math.min((force / lightest + gravity) * (end - start), steady || Infinity));
    });
  }
  const height = medium.gravity.reduce((total, g, a) => total + Math.abs(g) * extents[a], 0);
  return (
    Math.max(
      heaviest * speed ** 2,
      Math.max(...viscosities) * speed * wavenumber,
      (heaviest - lightest) * height,
      medium.tension * Math.max(sharpest, wavenumber),
      pushed,
    ) || heaviest * (Math.min(...extents) / (end - start || 1)) ** 2
  );
}

/** Sets the pressures at rest so that they balance the front on average, and the sound speeds. */
export function calibrate(
  cells: Cells,
  shape: FrontShape | undefined,
  given: Options,
  outlook: Outlook,
): void {
  const { medium } = cells;
  const { level = 0, curvature = 0, sharpest = 0 } = shape ? survey(cells, shape) : {};
  medium.level.value = level;
  medium.jump.value = medium.tension * curvature;
  // Where the front pinches off, its curvature is the sharpest that the cells allow, and may compress ten times as much.
  const bend = Math.max(sharpest, (shape?.sharpest ?? 0) / 10);
  const { soundSpeed } = given;
  const safe = soundSpeed === undefined ? STIFFER * foreseenPressure(cells, given, outlook, bend) : NaN;
  medium.stiffness.forEach((stiffness, side) => {
    const speed = typeof soundSpeed === "object" ? soundSpeed[side === 0 ? "inside" : "outside"] : soundSpeed;
    stiffness.value = speed === undefined ? safe : medium.densities[side] * speed ** 2;
  });
}
