import type { Shape } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import { InputError } from "@isofront/kernel";
import { input, maximum, minimum, output, scalar, stencil } from "@isofront/stencil";
import { prepareDistortion } from "./distortion.js";
import { prepareSubcellRelaxation } from "./reinitialisation.js";

/** A formula this close to a distance is kept as it is. */
const CLOSE_ENOUGH = 0.02;
/** Other formulas are made a distance out to this many cells. */
const BAND_CELLS = 8;

const findRange = stencil(
  "levelSet.range",
  { phi: scalar, least: minimum, most: maximum },
  ({ phi, least, most }) => {
    least.add(phi);
    most.add(phi);
  },
);

/** φ/√(|∇φ|² + (φ/L)²): smooth, zero where φ is, of slope 1 there, and never above L, whatever the scale of φ. */
const normalise = stencil(
  "levelSet.normalise",
  { h: [scalar], cap: scalar, phi: input, result: output },
  ({ axes, h, cap, phi, result }) => {
    const slopes = axes.flatMap((a) =>
      [-1, 1].map((side) => (phi.at(a, side) - phi.here) / (Math.SQRT2 * h[a])),
    );
    result.set(phi.here === 0 ? 0 : phi.here / Math.hypot(...slopes, phi.here / cap));
  },
);

/**
 * Prepares to set a field to the signed distance from a shape. The function that it returns throws an `InputError`
 * about the option `shape` if that has no surface in the domain.
 */
export function prepareInitialDistance(phi: GridField, shape: Shape): (time: number) => void {
  const grid = phi.mesh;
  const assign = grid.assignment(phi, shape.on(grid, ["shape"]));
  const range = grid.bind(findRange, { phi });
  const distortion = prepareDistortion(phi);
  const refuse = (message: string): never => {
    throw new InputError(message, ["shape"]);
  };
  return (time) => {
    assign(time);
    const { least, most } = range.run();
    if (least >= 0)
      refuse(
        "it has no surface in the domain: no cell centre is inside it. Check its position, its units and its size against a cell",
      );
    if (most < 0)
      refuse("it has no surface in the domain: every cell centre is inside it. Check its sign and its units");
    const place = grid.findNonFinite(phi);
    if (place) refuse(`it is not finite at (${place.map((x) => +x.toPrecision(4)).join(", ")})`);
    grid.fillGhosts(phi);
    if (shape.isDistance || distortion() < CLOSE_ENOUGH) return;
    const result = grid.field("normalised");
    const cap = BAND_CELLS * Math.max(...grid.spacing);
    const [scale, copy] = [
      grid.bind(normalise, { h: grid.spacing, cap, phi, result }),
      grid.assignment(phi, result),
    ];
    const relax = prepareSubcellRelaxation(phi, 2 * BAND_CELLS);
    scale.run();
    copy(time);
    relax();
  };
}
