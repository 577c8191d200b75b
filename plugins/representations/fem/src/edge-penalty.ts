import { gaussRule } from "@isofront/linalg";
import type { ElementSpace } from "./space.js";

/** Square matrices, each over a list of unknowns. */
export interface Blocks {
  readonly unknowns: Int32Array;
  readonly size: number;
  readonly entries: Float64Array;
}

/** Σ φᵀBφ over blocks B that ignore a constant. Values count from each block's first, which keeps their digits. */
export function quadraticForm({ unknowns, size, entries }: Blocks, values: Float64Array): number {
  let sum = 0;
  for (let first = 0, entry = 0; first < unknowns.length; first += size) {
    const rise = (n: number): number => values[unknowns[first + n]] - values[unknowns[first]];
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) sum += entries[entry++] * rise(i) * rise(j);
  }
  return sum;
}

/**
 * The subgrid edge stabilisation of Di Pietro, Lo Forte and Parolini: j(v, φ) = Σ ∫ h² [∇v]·[∇φ] + h⁴ [∇∇v]:[∇∇φ], over
 * the three inner edges of each cell of the mesh only, with h the edge's length. It leaves alone whatever is one
 * polynomial on each cell. The paper prints h³ in the second term, whose units would not match the first's.
 */
export function edgePenalty(space: ElementSpace): Blocks {
  const { elements, degree } = space;
  const { owners, neighbours, faceNodes } = elements;
  const edges = owners.map((_, face) => face).filter((face) => neighbours[face] >> 2 === owners[face] >> 2);
  const size = 2 * space.size;
  const [unknowns, entries] = [
    new Int32Array(edges.length * size),
    new Float64Array(edges.length * size * size),
  ];
  const rule = gaussRule(degree);
  const corners = elements.cellNodes().items;
  /** By the corner at which an edge begins, that at which it ends, and the point of the rule. */
  const jets = [0, 1, 2].map((from) =>
    [0, 1, 2].map((to) =>
      rule.map(({ xi }) => {
        const [r, s] = [1, 2].map(
          (corner) => (+(from === corner) * (1 - xi) + +(to === corner) * (1 + xi)) / 2,
        );
        return space.jets(r, s);
      }),
    ),
  );
  const [inverse, jumps] = [new Float64Array(4), new Float64Array(5 * size)];
  edges.forEach((face, edge) => {
    const h = elements.areaOf(face);
    rule.forEach(({ weight }, q) => {
      [owners[face], neighbours[face]].forEach((element, side) => {
        const [rx, ry, sx, sy] = space.findInverse(element, inverse).map((x) => x * h);
        const [from, to] = [0, 1].map(
          (end) => corners.indexOf(faceNodes.items[2 * face + end], 3 * element) % 3,
        );
        jets[from][to][q].forEach(({ slope: [r, s], bending: [rr, rs, ss] }, n) => {
          const own = side * space.size + n;
          unknowns[edge * size + own] = space.unknowns[element * space.size + n];
          const second = (a: number, b: number, c: number, d: number): number =>
            rr * a * c + rs * (a * d + b * c) + ss * b * d;
          const parts = [
            r * rx + s * sx,
            r * ry + s * sy,
            second(rx, sx, rx, sx),
            Math.SQRT2 * second(rx, sx, ry, sy),
            second(ry, sy, ry, sy),
          ];
          parts.forEach((part, k) => (jumps[5 * own + k] = side ? -part : part));
        });
      });
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < size; j++)
          for (let k = 0; k < 5; k++)
            entries[(edge * size + i) * size + j] += weight * h * jumps[5 * i + k] * jumps[5 * j + k];
      }
    });
  });
  return { unknowns, size, entries };
}
