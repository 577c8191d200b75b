import { flowInput, materialParameter } from "@isofront/gas-dynamics";
import type { Warnings } from "@isofront/kernel";
import { input, scalar, stencil, sum, type BoxList } from "@isofront/stencil";
import type { Faces } from "./faces.js";
import type { Material } from "./material.js";

/** A run is short up to this many steps. */
const MOST_STEPS = 300;
/** It is also short while the steps times the front's mean hκ are below this, as sound has crossed its radius few times. */
const MOST_BENDING = 10;

/** Sums over the faces where a material meets another whose ρc is under a tenth of its own, as a liquid meets a gas. */
const surveySurface = stencil(
  "euler.surveySurface",
  {
    h: [scalar],
    spreading: scalar,
    media: [{ material: materialParameter, distance: input, flow: flowInput }],
    crossings: sum,
    bending: sum,
  },
  ({ axes, h, spreading, media, crossings, bending }) => {
    const squaredImpedance = (axis: number, k: number): number =>
      media.reduce((found, { material, distance, flow }) => {
        const [density, pressure] = [flow.density.at(axis, k), flow.pressure.at(axis, k)];
        const { gamma, stiffness } = material.laws(material.constants).fit(density, pressure);
        return distance.at(axis, k) < 0 ? density * gamma * (pressure + stiffness) : found;
      }, 0);
    for (const { material, distance, flow } of media) {
      const { stiffness } = material.laws(material.constants).fit(flow.density.here, flow.pressure.here);
      if (!(distance.here < 0 && stiffness > flow.pressure.here)) continue;
      const bend = axes.reduce(
        (total, a) => total + (distance.at(a, -1) - 2 * distance.here + distance.at(a, 1)) / h[a],
        0.5 * spreading * (distance.at(0, 1) - distance.at(0, -1)),
      );
      for (const a of axes) {
        for (const k of [-1, 1]) {
          if (!(distance.at(a, k) > 0 && squaredImpedance(a, 0) > 100 * squaredImpedance(a, k))) continue;
          crossings.add(1);
          bending.add(axes.length > 1 ? Math.abs(bend) : Math.abs(spreading) * h[0]);
        }
      }
    }
  },
);

/** Prepares the warning for a coupling that fails at the curved surface of a liquid. It takes the number of steps so far. */
export function prepareLiquidWarning(
  media: readonly Material[],
  faces: Faces,
  { band, warnings }: { band: BoxList; warnings: Warnings },
): (steps: number) => void {
  const [{ grid }] = media;
  const survey = grid.bind(
    surveySurface,
    { h: grid.spacing, spreading: faces.lineAlong(0).spreading, media },
    band,
  );
  return (steps) => {
    if (steps < MOST_STEPS) return;
    const { crossings, bending } = survey.run();
    if (!(steps * bending > MOST_BENDING * crossings)) return;
    warnings.raise({
      id: "coupling at a curved liquid",
      what: `this coupling has run ${steps} steps at the curved surface of a liquid, where it adds a false drag`,
      cure: "Choose the coupling front-flux or conservative.",
    });
  };
}
