import type { Spacing } from "./domain.js";
import { dot, following, NORMAL, type Front } from "./front.js";
import { findCurvatures, findNormals } from "./local-shape.js";

/** The share of the longest stable step that each substep takes. */
const SUBSTEP = 0.9;

/** The volume that is gained as each point moves a unit along its normal. Axisymmetric, it leaves out the 2π. */
function sweptAreas(front: Front, axisymmetric: boolean): Float64Array {
  const { data, stride, dimension } = front;
  const facets = front.facets.view();
  const areas = new Float64Array(front.count);
  const normal = new Float64Array(3);
  const own = new Float64Array(3);
  for (let first = 0; first < facets.length; first += dimension) {
    const p = facets[first];
    const q = facets[first + 1];
    if (dimension === 3) front.areaNormal(p, q, facets[first + 2], normal);
    else {
      normal[0] = front.gap(p, q, 1);
      normal[1] = -front.gap(p, q, 0);
    }
    for (let corner = first; corner < first + dimension; corner++) {
      const at = stride * facets[corner];
      for (let a = 0; a < 3; a++) own[a] = data[at + NORMAL + a];
      const radius = axisymmetric ? (data[at] + data[stride * p] + data[stride * q]) / 3 : 1;
      areas[facets[corner]] += (radius * dot(normal, own)) / (dimension === 3 ? 6 : 2);
    }
  }
  return areas;
}

/**
 * Damps wiggles by surface diffusion, V = B Δκ. Volume passes along each edge from the end of greater curvature to the
 * other, so it is kept, and circles and spheres are left alone. A wave number k decays by exp(−amount · k⁴).
 * It needs normals, and leaves them up to date.
 * @param amount - B times the length of the step.
 */
export function smooth(
  front: Front,
  amount: number,
  { shortest, target }: Spacing,
  axisymmetric: boolean,
): void {
  const { data, stride, dimension, count, domain } = front;
  const facets = front.facets.view();
  const substeps = Math.ceil(
    (amount * (axisymmetric || dimension === 3 ? 16 : 8)) / (SUBSTEP * (shortest * target) ** 2),
  );
  const leastArea = target ** (dimension - 1);
  const gains = new Float64Array(count);
  for (let substep = 0; dimension > 1 && substep < substeps; substep++) {
    const curvatures = findCurvatures(front, shortest, +axisymmetric);
    const areas = sweptAreas(front, axisymmetric);
    gains.fill(0);
    for (let corner = 0; corner < facets.length; corner += dimension === 2 ? 2 : 1) {
      const p = facets[corner];
      const q = facets[dimension === 2 ? corner + 1 : following(corner)];
      if ((front.sidesOf(p) | front.sidesOf(q)) & ~domain.mirrors) continue;
      const radius = axisymmetric ? (data[stride * p] + data[stride * q]) / 2 : 1;
      // Each of an edge's two triangles gives the weight of an equilateral one.
      const conductance = dimension === 3 ? Math.sqrt(1 / 12) : 1 / Math.max(front.length(p, q), target);
      // A point that sweeps little area, as at a tip, passes as little volume.
      const width = Math.min(radius, areas[p] / leastArea, areas[q] / leastArea);
      if (!(width > 0)) continue;
      const volume = (amount / substeps) * conductance * width * (curvatures[p] - curvatures[q]);
      gains[p] -= volume / areas[p];
      gains[q] += volume / areas[q];
    }
    for (let point = 0, at = 0; point < count; point++, at += stride)
      for (let a = 0; a < dimension; a++) data[at + a] += gains[point] * data[at + NORMAL + a];
    findNormals(front);
  }
}
