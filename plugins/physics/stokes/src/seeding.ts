import { InputError, type Mesh, type Point, type Region, type Surface } from "@isofront/kernel";

/** The inside is searched for at most this many tries per tracer. */
const MOST_TRIES = 1000;

/** Point n of an evenly spread sequence in the unit box: multiples of the powers of a generalised golden ratio. */
function spread(n: number, dimension: number): number[] {
  const ratio = [1.618033988749895, 1.324717957244746, 1.2207440846057596][dimension - 1];
  return Array.from({ length: dimension }, (_, a) => (0.5 + n / ratio ** (a + 1)) % 1);
}

/** The length of a segment, twice the area of a triangle, or 1 for a point. */
function sizeOf([origin, ...others]: readonly Point[]): number {
  const [u, v] = others.map((corner) => corner.map((x, a) => x - origin[a]));
  if (!v) return u ? Math.hypot(...u) : 1;
  return Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]);
}

/** Points spread evenly over a surface. */
export function pointsOn({ dimension, points, facets }: Surface, count: number): Point[] {
  const corners = Array.from({ length: facets.length / dimension }, (_, facet) =>
    [...facets.subarray(dimension * facet, dimension * (facet + 1))].map((point) => [
      ...points.subarray(dimension * point, dimension * (point + 1)),
    ]),
  );
  const sizes = corners.map(sizeOf);
  const each = sizes.reduce((total, size) => total + size, 0) / count;
  if (!(each > 0)) throw new InputError("there is no front to put tracers on", ["on"]);
  let [facet, passed] = [0, 0];
  return Array.from({ length: count }, (_, n) => {
    while (passed + sizes[facet] < (n + 0.5) * each) passed += sizes[facet++];
    const [first, second = first, third = second] = corners[facet];
    const share = ((n + 0.5) * each - passed) / sizes[facet];
    const [out, across] = [dimension === 3 ? Math.sqrt(share) : share, spread(n, 1)[0]];
    return first.map((x, a) => x + out * (second[a] + across * (third[a] - second[a]) - x));
  });
}

/** Points spread evenly through a region. */
export function pointsIn(mesh: Mesh, region: Region, count: number): Point[] {
  const { min, max } = region.measures();
  const distance = region.distance();
  const { min: low, max: high } = mesh.bounds;
  // The extents of a piece reach beyond a periodic side that it lies across.
  const intoBox = (x: number, a: number): number => x + (high[a] - low[a]) * (+(x < low[a]) - +(x > high[a]));
  const found: Point[] = [];
  for (let n = 0; found.length < count; n++) {
    if (!min || !max || n > MOST_TRIES * (found.length + 10))
      throw new InputError("the inside is too thin to hold tracers. Put them on the front", ["on"]);
    const point = spread(n, mesh.dimension).map((share, a) => intoBox(min[a] + share * (max[a] - min[a]), a));
    if (mesh.sample(distance, point) < 0) found.push(point);
  }
  return found;
}
