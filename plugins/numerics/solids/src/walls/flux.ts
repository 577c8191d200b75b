/**
 * What passes through the faces that solids cut (Ng, Min and Gibou, 2009). A face passes U = u_s + A w̄, where w̄ is the
 * relative velocity at the centre of its open part. A flow makes U free of divergence. It is held as its offset from the flow's velocity, which is 0 but on cut faces and just within the solids.
 * Weakness: the pressure in a cut cell does not converge, though its sum over a body does.
 */
import { input, output, scalar, stencil, type Input } from "@isofront/stencil";
import { profileAt, wall, type Wall } from "./profile.js";

/** w̄ of a face that is an unknown: its own w, moved along the face to where the distance is that of its open part. */
function atOpenCentre(
  { open, faceDistance, surfaceVelocity }: Wall,
  velocity: readonly Input[],
  h: readonly number[],
  a: number,
  distance: number,
): number {
  const relative = (b: number, k: number): number => velocity[a].at(b, k) - surfaceVelocity[a].at(b, k);
  let [rise, slope] = [0, 0];
  h.forEach((width, b) => {
    if (b === a) return;
    for (const k of [-1, 1]) {
      const farther = open[a].at(b, k) > 0 ? Math.max(faceDistance[a].at(b, k) - faceDistance[a].here, 0) : 0;
      rise += (farther / width) ** 2;
      slope += farther > 0 ? (farther * (relative(b, k) - relative(b, 0))) / width ** 2 : 0;
    }
  });
  // The centre of the open part lies within a quarter of a cell of the face's own.
  const way = Math.min(distance - faceDistance[a].here, (Math.sqrt(rise) * Math.max(...h)) / 4);
  return relative(0, 0) + (rise > 0 ? (way * slope) / rise : 0);
}

const cut = { tau: scalar, share: [scalar], aperture: [scalar], solidVelocity: [scalar] } as const;

/** Sets `excess` to U less `trial`, both without the acceleration. */
export const findExcess = stencil(
  "solids.flux",
  {
    atOpenCentre,
    profileAt,
    wall,
    cut,
    h: [scalar],
    inner: [scalar],
    openDistance: [scalar],
    solved: [input],
    acceleration: [scalar],
    trial: [scalar],
    excess: [output],
  },
  ({
    atOpenCentre,
    profileAt,
    axes,
    wall,
    cut: { tau, share, aperture, solidVelocity },
    h,
    inner,
    openDistance,
    solved,
    acceleration,
    trial,
    excess,
  }) => {
    for (const a of axes) {
      const ofFluid = (): number => {
        // What an inflow brings is already the mean over its whole face.
        if (inner[a] === 0) return aperture[a] > 0 ? share[a] * trial[a] : trial[a];
        const relative =
          wall.open[a].here > 0
            ? atOpenCentre(wall, solved, h, a, openDistance[a])
            : profileAt(wall, solved, a, openDistance[a]);
        return share[a] * (wall.surfaceVelocity[a].here + relative - tau * acceleration[a]);
      };
      excess[a].set(
        share[a] === 1 ? 0 : (1 - share[a]) * solidVelocity[a] + (share[a] > 0 ? ofFluid() : 0) - trial[a],
      );
    }
  },
);
