import { component, kind } from "@isofront/kernel";
import { z } from "zod";
import type { FiniteVolumes } from "./finite-volumes.js";

/** From the values of the cells and ghosts, sets the value that stands for each cell, and that at each face. */
export type Reconstruct = (values: Float64Array, atCells: Float64Array, atFaces: Float64Array) => void;

/** The values that the inflow-implicit scheme differences. */
export interface FaceReconstruction {
  /** Binds it to a mesh. With `undefined`, a cell has its own value and a face the mean of its two sides. */
  prepare(volumes: FiniteVolumes): Reconstruct | undefined;
}

/** The kind of the option `reconstruction`. */
export const FACE_RECONSTRUCTION = kind<FaceReconstruction>(
  "face-reconstruction",
  "Finds the values at cells and faces for inflow-implicit advection",
);

/** A cell's value, carried along its gradient by some multiple of the arm that starts at `arms[arm]`. */
export function carried(
  values: Float64Array,
  gradients: Float64Array,
  cell: number,
  arms: Float64Array,
  arm: number,
  times = 1,
): number {
  const at = 3 * cell;
  return (
    values[cell] +
    times *
      (gradients[at] * arms[arm] + gradients[at + 1] * arms[arm + 1] + gradients[at + 2] * arms[arm + 2])
  );
}

/** The mean of the two sides, moved along their mean gradient from the point midway between them to the face's centre. */
function prepareLinear(volumes: FiniteVolumes): Reconstruct | undefined {
  const { cellCount, sides, arms } = volumes;
  const offsets = new Float64Array(arms.length / 2).map((_, n) => {
    const arm = n + 3 * Math.floor(n / 3);
    return (arms[arm] + arms[arm + 3]) / 2;
  });
  if (offsets.every((offset) => offset === 0)) return undefined;
  const gradients = new Float64Array(3 * cellCount);
  return (values, atCells, atFaces) => {
    volumes.findGradients(values, gradients);
    atCells.set(values.subarray(0, cellCount));
    for (let face = 0; face < atFaces.length; face++) {
      const own = sides[2 * face];
      const other = sides[2 * face + 1];
      const beyond = other < cellCount ? carried(values, gradients, other, offsets, 3 * face) : values[other];
      atFaces[face] = (carried(values, gradients, own, offsets, 3 * face) + beyond) / 2;
    }
  };
}

/** The `mean` reconstruction. */
export const meanFaces = component({
  kind: FACE_RECONSTRUCTION,
  type: "mean",
  description:
    "A face has the mean of its two cells: the basic scheme. It errs where a face is not midway between them.",
  options: z.strictObject({}),
  create: () => ({ prepare: () => undefined }),
});

/** The `linear` reconstruction. */
export const linearFaces = component({
  kind: FACE_RECONSTRUCTION,
  type: "linear",
  description:
    "Corrects the mean by gradients, so that linear values are exact on any mesh. On a grid it is the mean.",
  options: z.strictObject({}),
  create: () => ({ prepare: prepareLinear }),
});
