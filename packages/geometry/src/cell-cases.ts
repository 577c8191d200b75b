/**
 * The pieces of contour within one cell, derived from the signs at its corners and not from a typed-in table.
 * Corner c lies at the bits of c. An edge is numbered 3 · (its lower corner) + (its axis).
 */

export const edgeCorner = (edge: number): number => (edge / 3) | 0;
export const edgeAxis = (edge: number): number => edge % 3;
const edgeBetween = (a: number, b: number): number => 3 * Math.min(a, b) + Math.log2(a ^ b);

/** The corners of each face, anticlockwise from outside the cube, or from above the square. */
const SQUARE = [[0, 1, 3, 2]];
const CUBE = [0, 1, 2].flatMap((axis) => {
  const [u, v] = [1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3)];
  return [[0, v, u | v, u], [0, u, u | v, v].map((corner) => corner | (1 << axis))];
});

/** Segments from edge to edge, with the inside on their left. */
function faceSegments(face: readonly number[], inside: number, joined: boolean): number[][] {
  const corner = (i: number): number => face[(i + 4) % 4];
  const isIn = (i: number): boolean => ((inside >> corner(i)) & 1) === 1;
  return [0, 1, 2, 3].flatMap((leaving) => {
    if (!isIn(leaving) || isIn(leaving + 1)) return [];
    const turn = joined ? 1 : -1;
    let entering = leaving + turn;
    while (isIn(entering) || !isIn(entering + 1)) entering += turn;
    return [[leaving, entering].map((i) => edgeBetween(corner(i), corner(i + 1)))];
  });
}

function loops(segments: readonly number[][]): number[][] {
  const previous = new Map(segments.map(([from, to]) => [to, from]));
  const found: number[][] = [];
  for (const [start] of previous) {
    const loop: number[] = [];
    for (let edge = start, next; (next = previous.get(edge)) !== undefined; edge = next) {
      loop.push(edge);
      previous.delete(edge);
    }
    found.push(loop);
  }
  return found;
}

const known = new Map<number, number[][]>();

/**
 * The edges that each piece crosses: one in 1D, a segment's two in 2D, an outward-facing polygon's in 3D. A face with
 * its inside on a diagonal is settled by the saddle of the bilinear interpolant, so that both its cells agree.
 * @param inside - Has bit c set if corner c is inside.
 */
export function cellPieces(
  dimension: number,
  inside: number,
  values: ArrayLike<number>,
): readonly (readonly number[])[] {
  if (dimension === 1) return [[0]];
  const faces = dimension === 2 ? SQUARE : CUBE;
  let joined = 0;
  for (let n = 0; n < faces.length; n++) {
    const face = faces[n];
    const first = (inside >> face[0]) & 1;
    const diagonal =
      first === ((inside >> face[2]) & 1) &&
      first !== ((inside >> face[1]) & 1) &&
      first !== ((inside >> face[3]) & 1);
    if (diagonal && values[face[0]] * values[face[2]] > values[face[1]] * values[face[3]] === (first === 1))
      joined |= 1 << n;
  }
  const key = (dimension << 16) | (joined << 8) | inside;
  let pieces = known.get(key);
  if (!pieces) {
    const segments = faces.flatMap((face, n) => faceSegments(face, inside, ((joined >> n) & 1) === 1));
    known.set(key, (pieces = dimension === 2 ? segments : loops(segments)));
  }
  return pieces;
}
