import { areaVector, dot, moved, type Vector } from "./vectors.js";

/**
 * Cuts a nearly flat polygon into triangles, by clipping ears, so that it may be concave.
 * @returns The numbers of the corners, three to a triangle.
 */
export function triangulate(polygon: readonly Vector[]): number[] {
  const normal = polygon.reduce<Vector>(
    (sum, corner, n) => moved(sum, areaVector([polygon[0], corner, polygon[(n + 1) % polygon.length]]), 1),
    [0, 0, 0],
  );
  const turn = (a: number, b: number, c: number): number =>
    dot(normal, areaVector([polygon[a], polygon[b], polygon[c]]));
  const left = [...polygon.keys()];
  const around = (at: number): number[] => [-1, 0, 1].map((step) => left.at((at + step) % left.length)!);
  const reflex = left.filter((at) => {
    const [a, b, c] = around(at);
    return turn(a, b, c) <= 0;
  });
  const triangles: number[] = [];
  // A polygon that crosses itself may have no ear. Once a whole round has found none, what is left is cut as it comes.
  for (let at = 0, misses = 0; left.length > 2; at %= left.length) {
    const [a, b, c] = around(at);
    const blocks = (p: number): boolean =>
      [a, b, c].every((corner) => polygon[corner].some((x, axis) => x !== polygon[p][axis])) &&
      turn(a, b, p) >= 0 &&
      turn(b, c, p) >= 0 &&
      turn(c, a, p) >= 0;
    if (misses <= 3 * polygon.length && (turn(a, b, c) <= 0 || reflex.some(blocks))) {
      misses++;
      at++;
      continue;
    }
    triangles.push(a, b, c);
    left.splice(at, 1);
  }
  return triangles;
}
