/**
 * The generalised winding number (Jacobson, Kavan and Sorkine-Hornung 2013): the solid angle that triangles fill as seen
 * from a point, over 4π. It is 1 inside a closed shell and 0 outside, adds up where shells overlap, and changes smoothly
 * across a hole.
 */
import { STACK_SIZE, type BoxTree } from "../box-tree.js";
import { Piercing } from "../predicates.js";
import {
  areaVector,
  centreOf,
  cross,
  dot,
  minus,
  norm,
  triangleAt,
  vectorAt,
  type Vector,
} from "./vectors.js";

/** A node counts as a whole from this many of its radii away. */
const FAR = 2.5;
/** Per node: its area, the centre of that area, its radius, Σ area · n, and Σ area · n ⊗ (x − centre). */
const NODE = { area: 0, centre: 1, radius: 4, dipole: 5, moment: 8, size: 17 };

/** By the formula of Van Oosterom and Strackee (1983). Positive from behind the triangle. */
function solidAngle(c: Float64Array, at: number, x: number, y: number, z: number): number {
  // prettier-ignore
  const ax = c[at] - x, ay = c[at + 1] - y, az = c[at + 2] - z,
    bx = c[at + 3] - x, by = c[at + 4] - y, bz = c[at + 5] - z,
    cx = c[at + 6] - x, cy = c[at + 7] - y, cz = c[at + 8] - z;
  const la = Math.sqrt(ax * ax + ay * ay + az * az);
  const lb = Math.sqrt(bx * bx + by * by + bz * bz);
  const lc = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const triple = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const pairs =
    lc * (ax * bx + ay * by + az * bz) +
    la * (bx * cx + by * cy + bz * cz) +
    lb * (cx * ax + cy * ay + cz * az);
  return 2 * Math.atan2(triple, la * lb * lc + pairs);
}

/**
 * The winding number of any triangles, in a time that grows with the logarithm of their number (Barill, Dickson,
 * Schmidt, Levin and Jacobson 2018): far groups count by two terms of a Taylor series. Its error is about 0.02.
 */
export class FastWinding {
  private readonly nodes: Float64Array;
  private readonly stack = new Int32Array(STACK_SIZE);

  /** @param senses - For each triangle 1, −1 to turn it over, or 0 to leave it out. */
  constructor(
    private readonly tree: BoxTree,
    private readonly senses: Int8Array,
  ) {
    this.nodes = new Float64Array(NODE.size * tree.nodeCount);
    for (let node = tree.nodeCount - 1; node >= 0; node--) this.sumUp(node);
  }

  at(x: number, y: number, z: number): number {
    const { nodes, stack, senses } = this;
    const { ranges, order, corners } = this.tree;
    let total = 0;
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      const at = NODE.size * node;
      if (nodes[at + NODE.area] === 0) continue;
      const dx = nodes[at + NODE.centre] - x;
      const dy = nodes[at + NODE.centre + 1] - y;
      const dz = nodes[at + NODE.centre + 2] - z;
      const squared = dx * dx + dy * dy + dz * dz;
      const reach = FAR * nodes[at + NODE.radius];
      if (squared > reach * reach) {
        const d = at + NODE.dipole;
        const m = at + NODE.moment;
        const quadratic =
          dx * (nodes[m] * dx + nodes[m + 1] * dy + nodes[m + 2] * dz) +
          dy * (nodes[m + 3] * dx + nodes[m + 4] * dy + nodes[m + 5] * dz) +
          dz * (nodes[m + 6] * dx + nodes[m + 7] * dy + nodes[m + 8] * dz);
        const dipole = nodes[d] * dx + nodes[d + 1] * dy + nodes[d + 2] * dz;
        const trace = nodes[m] + nodes[m + 4] + nodes[m + 8];
        total += (dipole + trace - (3 * quadratic) / squared) / (squared * Math.sqrt(squared));
      } else if (ranges[2 * node + 1] < 0) {
        stack[top++] = ranges[2 * node];
        stack[top++] = ranges[2 * node] + 1;
      } else {
        for (let i = ranges[2 * node]; i < ranges[2 * node + 1]; i++)
          if (senses[order[i]]) total += senses[order[i]] * solidAngle(corners, 9 * order[i], x, y, z);
      }
    }
    return total / (4 * Math.PI);
  }

  private sumUp(node: number): void {
    const { nodes, senses } = this;
    const { ranges, order, corners, boxes } = this.tree;
    const parts: { area: number; centre: Vector; dipole: Vector; sense: number; child?: number }[] = [];
    if (ranges[2 * node + 1] < 0) {
      for (let n = 0, child = NODE.size * ranges[2 * node]; n < 2; n++, child += NODE.size) {
        const centre = vectorAt(nodes, child + NODE.centre);
        parts.push({
          area: nodes[child],
          centre,
          dipole: vectorAt(nodes, child + NODE.dipole),
          sense: 1,
          child,
        });
      }
    }
    for (let i = ranges[2 * node]; i < ranges[2 * node + 1]; i++) {
      if (!senses[order[i]]) continue;
      const triangle = triangleAt(corners, order[i]);
      const dipole = areaVector(triangle);
      parts.push({ area: norm(dipole), centre: centreOf(triangle), dipole, sense: senses[order[i]] });
    }
    const at = NODE.size * node;
    const area = (nodes[at + NODE.area] = parts.reduce((sum, part) => sum + part.area, 0));
    if (area === 0) return;
    let squared = 0;
    for (let b = 0; b < 3; b++) {
      let middle = 0;
      for (const part of parts) middle += (part.area / area) * part.centre[b];
      nodes[at + NODE.centre + b] = middle;
      squared += Math.max(middle - boxes[6 * node + b], boxes[6 * node + 3 + b] - middle) ** 2;
      for (const { centre, dipole, sense, child } of parts) {
        nodes[at + NODE.dipole + b] += sense * dipole[b];
        for (let a = 0, m = NODE.moment + b; a < 3; a++, m += 3)
          nodes[at + m] +=
            sense * dipole[a] * (centre[b] - middle) + (child === undefined ? 0 : nodes[child + m]);
      }
    }
    nodes[at + NODE.radius] = Math.sqrt(squared);
  }
}

const piercing = new Piercing();

/** The winding number of closed shells, which is a whole number: the signed count of a ray's crossings, found exactly. */
export function closedWinding(tree: BoxTree, senses: Int8Array, x: number, y: number, z: number): number {
  let total = 0;
  tree.forEachOnRay(x, y, z, (facet) => {
    const sense = senses[facet] && senses[facet] * piercing.test(tree.corners, 9 * facet, 3, y, z);
    if (sense !== 0 && piercing.x < x) total += sense;
  });
  return total;
}

/** Visits the triangles that a ray passes through, with 1 if it meets them from behind and −1 if from the front. */
export function forEachHit(
  tree: BoxTree,
  origin: Vector,
  direction: Vector,
  visit: (facet: number, sense: number) => void,
  node = 0,
): void {
  const { boxes, ranges, order, corners } = tree;
  let enters = 0;
  let leaves = Infinity;
  for (let a = 0; a < 3; a++) {
    const low = (boxes[6 * node + a] - origin[a]) / direction[a];
    const high = (boxes[6 * node + 3 + a] - origin[a]) / direction[a];
    enters = Math.max(enters, Math.min(low, high));
    leaves = Math.min(leaves, Math.max(low, high));
  }
  if (enters > leaves) return;
  if (ranges[2 * node + 1] < 0)
    for (let child = 0; child < 2; child++)
      forEachHit(tree, origin, direction, visit, ranges[2 * node] + child);
  for (let i = ranges[2 * node]; i < ranges[2 * node + 1]; i++) {
    const [a, b, c] = triangleAt(corners, order[i]).map((corner) => minus(corner, origin));
    const across = cross(b, c);
    const sense = Math.sign(dot(a, across));
    const isWithin = (normal: Vector): boolean => sense * dot(direction, normal) > 0;
    if (isWithin(across) && isWithin(cross(c, a)) && isWithin(cross(a, b))) visit(order[i], sense);
  }
}
