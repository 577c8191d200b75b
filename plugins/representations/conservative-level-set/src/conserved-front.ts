/**
 * Puts the front where the content of ψ says it is.
 *
 * Advection distorts a profile that is this thin. Left alone, the distortion is undone when the flow turns. Sharpening
 * keeps it from building up, so the 0.5 contour trails the content by about a hundredth of a cell whichever way it moves.
 * A restoring force that lags by a time τ feeds a wave at the rate ω²τ/2, which was 3% a second in a tank.
 *
 * With φ the true distance from the contour and K a smoothing, δ = K∗(ψ − profile(φ)) / K∗|profile′(φ)| is how far the
 * content lies ahead of the contour. An exact profile has δ = 0. ψ itself is not changed.
 * Weakness: δ is smoothed along the front too, and means little on a sheet or drop that is thinner than the profile.
 */
import { mirror, type Solids } from "@isofront/grid";
import { fixed, input, optional, output, scalar, stencil } from "@isofront/stencil";
import type { Profile } from "./profile.js";

/** The greatest δ, in cells. */
const MOST_SHIFT = 0.25;
/** Far from the front, δ fades where the smoothed slope falls below this, per cell. */
const FADE = 0.01;
/** How often K applies the binomial filter of five cells along each axis. */
const PASSES = 3;

const compare = stencil(
  "conservative.excess",
  { width: scalar, solidDistance: optional(scalar), phi: scalar, psi: scalar, excess: output, slope: output },
  ({ width, solidDistance, phi, psi, excess, slope }) => {
    const inFluid = solidDistance === undefined || solidDistance > 0;
    const exact = 1 / (1 + Math.exp(Math.min(phi / width, 40)));
    excess.set(inFluid ? psi - exact : 0);
    slope.set(inFluid ? (exact * (1 - exact)) / width : 0);
  },
);

const smooth = stencil(
  "conservative.smooth",
  { axis: fixed<number>(), from: [input], to: [output] },
  ({ axis, from, to }) =>
    from.forEach((field, n) =>
      to[n].set(
        (6 * field.here +
          4 * (field.at(axis, -1) + field.at(axis, 1)) +
          field.at(axis, -2) +
          field.at(axis, 2)) /
          16,
      ),
    ),
);

const shift = stencil(
  "conservative.followContent",
  { most: scalar, fade: scalar, excess: scalar, slope: scalar, phi: output },
  ({ most, fade, excess, slope, phi }) =>
    phi.set(phi.here - Math.max(-most, Math.min((excess * slope) / (slope ** 2 + fade ** 2), most))),
);

/** Prepares to correct a distance that was marched from the contour itself, and to fill its ghosts. */
export function prepareConservedFront({ psi, phi, width }: Profile, solids?: Solids): () => void {
  const grid = psi.mesh;
  const work = grid.workspace();
  const pairs = [0, 1].map(() =>
    ["excess", "slope"].map((name) => work.field(name, { ghosts: 2, boundary: () => mirror })),
  );
  const start = grid.bind(compare, {
    width,
    solidDistance: solids?.distance,
    phi,
    psi,
    excess: pairs[0][0],
    slope: pairs[0][1],
  });
  const passes = Array.from({ length: PASSES * grid.dimension }, (_, n) => ({
    from: pairs[n % 2],
    call: grid.bind(smooth, { axis: n % grid.dimension, from: pairs[n % 2], to: pairs[(n + 1) % 2] }),
  }));
  const [excess, slope] = pairs[passes.length % 2];
  const finish = grid.bind(shift, {
    most: MOST_SHIFT * grid.coarsest,
    fade: FADE / grid.coarsest,
    excess,
    slope,
    phi,
  });
  return () => {
    grid.claimWorkspace();
    start.run();
    for (const { from, call } of passes) {
      for (const field of from) grid.fillGhosts(field);
      call.run();
    }
    finish.run();
    grid.fillGhosts(phi);
  };
}
