/** What solids sweep, and the loads on them that the pressure leaves out, from the part of their surface that each cut cell holds. */
import { helper, input, output, scalar, stencil, sum, type Input, type Seen } from "@isofront/stencil";

export const surface = { h: [scalar], weights: [input], share: [input] } as const;

/** That part as a vector that points into the solid, per volume and times the metric's weight. */
function areaAlong({ h, weights, share }: Seen<typeof surface>, a: number): number {
  return (((weights[a].here + weights[a].at(a, 1)) / 2) * (share[a].here - share[a].at(a, 1))) / h[a];
}

export const sumSwept = stencil(
  "solids.sumSwept",
  { areaAlong, surface, rigid: [scalar], net: sum, gross: sum },
  ({ areaAlong, axes, surface, rigid, net, gross }) => {
    const parts = axes.map((a) => areaAlong(surface, a) * rigid[a]);
    net.add(parts.reduce((total, part) => total + part));
    gross.add(parts.reduce((total, part) => total + Math.abs(part), 0));
  },
);

/** The stress σ δ(φ)(I − n n) of each front, on the solid's surface. It sums to the pull of σ along the contact line. */
const pull = helper(
  { areaAlong },
  ({ areaAlong }) =>
    (own: Seen<typeof surface>, phi: Input, a: number): number => {
      const { h } = own;
      const changes = h.map((_, b) => (phi.at(b, 1) - phi.at(b, -1)) / 2);
      const slope = Math.hypot(...changes.map((change, b) => change / h[b])) + 1e-100;
      const normal = changes.map((change, b) => change / (h[b] * slope));
      const area = h.map((_, b) => areaAlong(own, b));
      const width = 1.5 * Math.max(...h);
      const offset = phi.here / (slope * width);
      const delta = Math.abs(offset) < 1 ? (1 + Math.cos(Math.PI * offset)) / (2 * width) : 0;
      return delta * (normal[a] * area.reduce((total, part, b) => total + part * normal[b], 0) - area[a]);
    },
);

export const findTensionForce = stencil(
  "solids.tensionLoad",
  { pull, surface, sigmas: [scalar], distances: [input], force: [output] },
  ({ pull, axes, surface, sigmas, distances, force }) => {
    for (const a of axes)
      force[a].set(distances.reduce((total, phi, n) => total + sigmas[n] * pull(surface, phi, a), 0));
  },
);

/**
 * The pressure buoys a body up by the share that it takes of each face, which jumps as a flat side crosses a row of them. This
 * is the weight of the fluid between that and the share that it takes of the volume around the face.
 */
export const findWeightForce = stencil(
  "solids.weightLoad",
  { surface, gravity: [scalar], openCells: scalar, mobility: [input], force: [output] },
  ({ axes, surface: { weights, share }, gravity, openCells, mobility, force }) => {
    for (const a of axes) {
      // Each half of the cell counts with the density of its face.
      const half = (k: number): number => (openCells - share[a].at(a, k)) / (2 * mobility[a].at(a, k));
      force[a].set(
        gravity[a] === 0 || openCells === 0
          ? 0
          : ((weights[a].here + weights[a].at(a, 1)) / 2) * gravity[a] * (half(0) + half(1)),
      );
    }
  },
);
