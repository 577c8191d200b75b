import { InputError } from "@isofront/kernel";
import { chebyshev, chebyshevSeries, chebyshevZeros } from "./chebyshev.js";
import { checkWave, type Layer, type LayeredWave } from "./layers.js";
import { eigenpairs, type Row } from "./pencil.js";

/** A layer between the interface and a wall. */
export interface ChannelLayer extends Layer {
  readonly depth: number;
  /** Its steady velocity along the channel, at a height y above the interface. At rest by default. */
  readonly velocity?: (y: number) => number;
}

/** A wave in a channel with two layers. */
export interface ChannelWave extends LayeredWave<ChannelLayer> {
  /** The Chebyshev polynomials in each layer. By default 40, or up to 160 if the fastest mode needs them. */
  readonly points?: number;
}

/** A wave whose height goes as exp(growthRate · t) cos(k(x − waveSpeed · t)). */
export interface Mode {
  readonly growthRate: number;
  readonly waveSpeed: number;
}

/** A mode counts if its last Chebyshev coefficients are under this share of its largest. */
const RESOLVED = 1e-5;
/** Under this share it is a true mode that needs more points, and no artefact of them. */
const GLIMPSED = 1e-2;
const POINTS = [40, 64, 100, 160];

/** The stream function's polynomials with their derivatives up to the fourth, and U, U′ and U″, at one height. */
interface Sample {
  readonly f: readonly (readonly number[])[];
  readonly flow: readonly number[];
}

/** A layer with lengths in units of 1/k. `at` takes −1 for its wall and 1 for the interface. */
interface Side {
  readonly sign: number;
  readonly first: number;
  readonly density: number;
  readonly viscosity: number;
  at(x: number): Sample;
}

function sideOf(
  { density, viscosity, depth, velocity }: ChannelLayer,
  sign: number,
  k: number,
  points: number,
): Side {
  const series = chebyshevSeries(points, (x) => velocity?.((sign * depth * (1 - x)) / 2) ?? 0);
  if (!series.every(Number.isFinite))
    throw new InputError("it is not finite all over the layer", [sign < 0 ? "lower" : "upper", "velocity"]);
  const stretch = (-2 * sign) / (k * depth);
  return {
    sign,
    first: sign < 0 ? 0 : points,
    density,
    viscosity: viscosity * k,
    at(x) {
      const f = chebyshev(points, x, 4).map((row, order) => row.map((entry) => entry * stretch ** order));
      return {
        f,
        flow: f.slice(0, 3).map((row) => row.reduce((total, entry, n) => total + entry * series[n], 0)),
      };
    },
  };
}

function checkSteady(sides: readonly Side[], speed: number): void {
  const [below, above] = sides.map((side) => side.at(1).flow);
  const stress = speed * Math.max(...sides.map(({ viscosity }) => viscosity));
  const [lower, upper] = [sides[0].viscosity * below[1], sides[1].viscosity * above[1]];
  if (
    Math.abs(below[0] - above[0]) > 1e-4 * speed ||
    Math.abs(lower - upper) > 1e-4 * (stress + Math.abs(lower))
  )
    throw new InputError("the two layers must have the same velocity and the same shear stress at y = 0");
}

/** The equations for k = 1. The unknowns are the two series and the height η of the interface. */
function equations(sides: readonly Side[], points: number, gravity: number, tension: number): Row[] {
  const rows: Row[] = [];
  const height = 2 * points;
  const newRow = (): Row => {
    const [a, b, c] = [0, 1, 2].map(() => new Float64Array(height + 1));
    rows.push({ a, b, c });
    return { a, b, c };
  };
  const add = (
    to: Float64Array,
    { first }: Side,
    { f }: Sample,
    factors: readonly number[],
    scale = 1,
  ): void =>
    factors.forEach((factor, order) =>
      f[order].forEach((entry, n) => (to[first + n] += scale * factor * entry)),
    );
  const [kinematic, across, along, shear, normal] = Array.from({ length: 5 }, newRow);
  normal.b[height] = -tension;
  for (const side of sides) {
    const { sign, density, viscosity } = side;
    for (const sample of chebyshevZeros(points - 4).map((x) => side.at(x))) {
      const [{ a, b, c }, [u, , bend]] = [newRow(), sample.flow];
      add(a, side, sample, [1, 0, -2, 0, 1], viscosity / density);
      add(b, side, sample, [u + bend, 0, -u]);
      add(c, side, sample, [-1, 0, 1]);
    }
    for (const factors of [[1], [0, 1]]) add(newRow().a, side, side.at(-1), factors);
    const sample = side.at(1);
    const [u, slope, bend] = sample.flow;
    add(kinematic.b, side, sample, [-1 / 2]);
    kinematic.b[height] -= u / 2;
    add(across.a, side, sample, [sign]);
    add(along.a, side, sample, [0, sign]);
    along.a[height] += sign * slope;
    add(shear.a, side, sample, [1, 0, 1], sign * viscosity);
    shear.a[height] += sign * viscosity * bend;
    add(normal.a, side, sample, [0, 3, 0, -1], sign * viscosity);
    add(normal.b, side, sample, [-slope, u], sign * density);
    add(normal.c, side, sample, [0, -1], sign * density);
    normal.b[height] += sign * density * gravity;
  }
  kinematic.c[height] = 1;
  return rows;
}

/** The modes, unless the points miss the fastest. */
function modesOn(wave: ChannelWave, points: number): Mode[] | undefined {
  const { wavenumber: k, lower, upper, gravity = 0, surfaceTension = 0 } = wave;
  const sides = [sideOf(lower, -1, k, points), sideOf(upper, 1, k, points)];
  const speed = Math.max(
    ...sides.flatMap((side) => chebyshevZeros(9).map((x) => Math.abs(side.at(x).flow[0]))),
  );
  checkSteady(sides, speed);
  // Speeds are counted in that of the flow or of the wave, whichever is greater, and densities in their sum.
  const [inertia, friction] = [lower.density + upper.density, k * (lower.viscosity + upper.viscosity)];
  const drive = Math.abs(((upper.density - lower.density) * gravity) / k) + surfaceTension * k;
  const unit = Math.max(speed, Math.min(Math.sqrt(drive / inertia), drive / friction)) || friction / inertia;
  const scaled = sides.map((side) => ({
    ...side,
    density: side.density / inertia,
    viscosity: side.viscosity / (inertia * unit),
    at(x: number): Sample {
      const { f, flow } = side.at(x);
      return { f, flow: flow.map((each) => each / unit) };
    },
  }));
  const rows = equations(
    scaled,
    points,
    gravity / (k * unit ** 2),
    (surfaceTension * k) / (inertia * unit ** 2),
  );
  const found = eigenpairs(rows, { real: 1.1, imaginary: 1.3 })
    .map(({ real, imaginary, sizes }) => {
      const tail =
        Math.max(...[points, 2 * points].flatMap((end) => sizes.slice(end - 4, end))) / Math.max(...sizes);
      return { growthRate: real * unit * k, waveSpeed: -imaginary * unit, tail };
    })
    .filter(({ tail }) => tail < GLIMPSED)
    .sort((one, other) => other.growthRate - one.growthRate);
  if (!(found[0]?.tail < RESOLVED)) return undefined;
  return found.flatMap(({ tail, ...mode }) => (tail < RESOLVED ? [mode] : []));
}

/**
 * The linear modes of two viscous layers between walls, the fastest growing first, by Chebyshev collocation.
 *
 * With the stream function f(y) exp(ik(x − ct)), each layer has ν(D² − k²)²f = ik[(U − c)(D² − k²)f − U″f], and
 * f = f′ = 0 at its wall. At the interface η = f/(c − U); the velocity and the shear stress are continuous, and the normal
 * stress jumps by tension and weight. Weakness: of the slower modes, only those that the points resolve are given.
 */
export function orrSommerfeld(wave: ChannelWave): Mode[] {
  checkWave(wave, ["density", "viscosity", "depth"]);
  const tried = wave.points === undefined ? POINTS : [wave.points];
  for (const points of tried) {
    if (!Number.isInteger(points) || points < 12 || points > 400)
      throw new InputError(`expected a whole number from 12 to 400; got ${points}`, ["points"]);
    const modes = modesOn(wave, points);
    if (modes) return modes;
  }
  throw new InputError(`${tried.at(-1)} do not resolve the fastest mode. Use more, or shallower layers`, [
    "points",
  ]);
}
