/**
 * What solids leave of each face and cell. The distance is given at the nodes, and is taken as linear on the simplices that
 * join the centres of a cell, its faces and its edges' ends. Second order.
 * Weakness: a corner is rounded off within its cell, and a part that holds no node is not seen.
 */
import { fixed, helper, input, output, scalar, stencil, type Input } from "@isofront/stencil";

/**
 * On a simplex with given values at its corners: the share where a linear function is positive, and the mean of its
 * positive part. Both are divided differences of truncated powers, and so obey the recurrence of B-splines.
 */
function positivePart(values: readonly number[]): number[] {
  const sorted = [...values];
  for (let end = sorted.length - 1; end > 0; end--)
    for (let n = 0; n < end; n++)
      [sorted[n], sorted[n + 1]] = [Math.min(sorted[n], sorted[n + 1]), Math.max(sorted[n], sorted[n + 1])];
  let parts = sorted.map((value) => [value > 0 ? 1 : 0, Math.max(value, 0)]);
  for (let order = 1; order < sorted.length; order++) {
    const lower = parts;
    parts = lower.slice(1).map((upper, n) => {
      const [low, high] = [sorted[n], sorted[n + order]];
      const mean = sorted.slice(n, n + order + 1).reduce((total, value) => total + value, 0) / (order + 1);
      const mix = (m: number): number => (high * upper[m] - low * lower[n][m]) / Math.max(high - low, 1e-300);
      return [
        high <= 0 ? 0 : low >= 0 ? 1 : mix(0),
        high <= 0 ? 0 : low >= 0 ? mean : (mix(1) * order) / (order + 1),
      ];
    });
  }
  return parts[0];
}

/**
 * Straight pieces between exact values lie within a round body, by h² ∇²φ/12 on average. This takes that off, where the second
 * differences agree, so that flat sides and corners stay where they are. A node within `tiny` of the surface is put on it: no
 * face is then open by round-off alone.
 */
export const centreChords = stencil(
  "solids.centreChords",
  { tiny: scalar, exact: input, nodes: output },
  ({ axes, tiny, exact, nodes }) => {
    const bend = (a: number): number => {
      const seconds = [-1, 0, 1].map((k) => exact.at(a, k - 1) - 2 * exact.at(a, k) + exact.at(a, k + 1));
      const [least, most] = [Math.min(...seconds), Math.max(...seconds)];
      return least > 0 ? Math.min(seconds[1], 2 * least) : most < 0 ? Math.max(seconds[1], 2 * most) : 0;
    };
    const value = axes.reduce((total, a) => total - bend(a) / 12, exact.here);
    nodes.set(Math.abs(value) < tiny ? 0 : value);
  },
);

/** The nodes of the edge, face or cell that reaches from a node along some axes. */
function cornersOf(node: Input, along: readonly number[]): Input[] {
  return along.reduce((nodes, a) => [...nodes, ...nodes.map((each) => each.shifted(a, 1))], [node]);
}

/** The value at the centre of such a box, and the two of `positivePart`. */
const measureBox = helper(
  { cornersOf, positivePart },
  ({ cornersOf, positivePart }) =>
    (first: Input, axes: readonly number[]): number[] => {
      const centreOf = (node: Input, along: readonly number[]): number =>
        cornersOf(node, along).reduce((total, each) => total + each.here, 0) / 2 ** along.length;
      const simplices = (node: Input, along: readonly number[]): number[][] =>
        along.length === 1
          ? [[node.here, node.at(along[0], 1)]]
          : along
              .flatMap((a) =>
                [0, 1].flatMap((side) =>
                  simplices(
                    node.shifted(a, side),
                    along.filter((b) => b !== a),
                  ),
                ),
              )
              .map((base) => [...base, centreOf(node, along)]);
      const corners = cornersOf(first, axes).map((each) => each.here);
      const centre = centreOf(first, axes);
      if (Math.max(...corners) <= 0) return [centre, 0, 0];
      if (Math.min(...corners) >= 0) return [centre, 1, centre];
      const parts = simplices(first, axes).map((each) => positivePart(each));
      return [centre, ...[0, 1].map((m) => parts.reduce((total, part) => total + part[m], 0) / parts.length)];
    },
);

/** The integral of the offset from a face's centre over its open part, per area and cell. A corner's barycentric weight integrates as a repeated knot. */
const momentsOf = helper(
  { cornersOf, positivePart },
  ({ cornersOf, positivePart }) =>
    (first: Input, along: readonly number[]): number[] => {
      const values = cornersOf(first, along).map((each) => each.here);
      if (Math.max(...values) <= 0 || Math.min(...values) >= 0) return along.map(() => 0);
      const centre = values.reduce((total, value) => total + value) / values.length;
      const edges =
        along.length === 1
          ? [[0, 1]]
          : [
              [0, 1],
              [1, 3],
              [3, 2],
              [2, 0],
            ];
      const weights = edges.map((ends) => {
        const simplex = [...ends.map((n) => values[n]), ...(along.length === 1 ? [] : [centre])];
        return ends.map((n) => positivePart([...simplex, values[n]])[0] / (simplex.length * edges.length));
      });
      const offset = (corner: number, m: number): number => (Math.floor(corner / 2 ** m) % 2) - 0.5;
      return along.map((_, m) =>
        edges.reduce(
          (total, [p, q], e) => total + weights[e][0] * offset(p, m) + weights[e][1] * offset(q, m),
          0,
        ),
      );
    },
);

export const cutFaces = stencil(
  "solids.cutFaces",
  {
    measureBox,
    momentsOf,
    axis: fixed<number>(),
    h: [scalar],
    nodes: input,
    distance: output,
    open: output,
    openDistance: output,
    moments: [output],
  },
  ({ measureBox, momentsOf, axes, axis, h, nodes, distance, open, openDistance, moments }) => {
    const along = axes.filter((a) => a !== axis);
    const [centre, share, mean] = measureBox(nodes, along);
    distance.set(centre);
    open.set(share);
    openDistance.set(share > 0 ? mean / share : 0);
    momentsOf(nodes, along).forEach((moment, m) => moments[m].set(moment * h[along[m]]));
  },
);

export const cutCells = stencil(
  "solids.cutCells",
  { cornersOf, measureBox, nodes: input, owners: input, distance: output, open: output, nearest: output },
  ({ cornersOf, measureBox, axes, nodes, owners, distance, open, nearest }) => {
    const [centre, share] = measureBox(nodes, axes);
    distance.set(centre);
    open.set(share);
    const numbers = cornersOf(owners, axes);
    let [least, owner] = [nodes.here, owners.here];
    cornersOf(nodes, axes).forEach((node, n) => {
      owner = node.here < least ? numbers[n].here : owner;
      least = Math.min(least, node.here);
    });
    nearest.set(owner);
  },
);
