import { law } from "@isofront/expression";
import { component, InputError, kind, MESH } from "@isofront/kernel";
import { factorSymmetric } from "@isofront/linalg";
import { helper } from "@isofront/stencil";
import { z } from "zod";

/** ∂γ/∂p along one axis, for a multiple p of the normal. `epsilon` is the part of that vector beyond the axes of the grid. */
export type EnergyGradient = (p: readonly number[], epsilon: number, axis: number) => number;

/** The energy γ per area of a surface, as a convex function of its normal that is homogeneous of degree one. */
export interface SurfaceEnergy {
  /** It is compiled as part of a stencil. */
  readonly gradient: EnergyGradient;
}

/** The kind of the option `surfaceEnergy` of surface diffusion. */
export const SURFACE_ENERGY = kind<SurfaceEnergy>(
  "surface-energy",
  "How the energy of a surface depends on its normal",
);

/** The `quadratic` energy. */
export const quadraticEnergy = component({
  kind: SURFACE_ENERGY,
  type: "quadratic",
  description: "γ = √(n·Gn), whose shape of least energy is an ellipse. Isotropic by default.",
  options: z.strictObject({
    matrix: z.array(z.array(z.number())).optional().describe("G, by rows: symmetric and positive definite."),
  }),
  needs: { mesh: MESH },
  create(given, { mesh: { dimension } }) {
    const axes = [0, 1, 2].slice(0, dimension);
    const matrix = given.matrix ?? axes.map((a) => axes.map((b) => +(a === b)));
    if (matrix.length !== dimension || matrix.some((row) => row.length !== dimension))
      throw new InputError(`expected ${dimension} rows of ${dimension} entries, one per axis of the mesh`, [
        "matrix",
      ]);
    const isSymmetric = matrix.every((row, a) => row.every((entry, b) => entry === matrix[b][a]));
    const factor = Float64Array.from(matrix.flatMap((row, a) => row.slice(0, a + 1)));
    factorSymmetric(factor, dimension);
    if (!isSymmetric || axes.some((a) => factor[(a * (a + 3)) / 2] === 0))
      throw new InputError("expected a symmetric and positive definite matrix", ["matrix"]);
    const gradient = helper({ matrix }, ({ matrix }): EnergyGradient => (p, epsilon, axis) => {
      const turned = matrix.map((row) => row.reduce((sum, entry, b) => sum + entry * p[b], 0));
      return turned[axis] / Math.sqrt(turned.reduce((sum, entry, a) => sum + entry * p[a], epsilon ** 2));
    });
    return { gradient };
  },
});

/** A direction in which γ is not convex, if there is one among those of a fine spiral. */
function findConcavity(gradient: EnergyGradient, dimension: number): number[] | undefined {
  const [count, small] = [500, 1e-3];
  for (let n = 0; n < count; n++) {
    const [height, angle] = [dimension === 3 ? (2 * n + 1) / count - 1 : 0, n * Math.PI * (3 - Math.sqrt(5))];
    const [cos, sin, radius] = [Math.cos(angle), Math.sin(angle), Math.sqrt(1 - height ** 2)];
    const normal = [radius * cos, radius * sin, height].slice(0, dimension);
    for (const tangent of [
      [-sin, cos, 0],
      [-height * cos, -height * sin, radius],
    ].slice(0, dimension - 1)) {
      const along = (side: number): number => {
        const p = normal.map((part, a) => part + side * small * tangent[a]);
        return p.reduce((sum, _, a) => sum + tangent[a] * gradient(p, 0, a), 0);
      };
      if (!(along(1) > along(-1))) return normal;
    }
  }
  return undefined;
}

/** The `formula` energy. Its derivatives are central differences. */
export const formulaEnergy = component({
  kind: SURFACE_ENERGY,
  type: "formula",
  description: "γ as a smooth formula of the unit normal, such as the fourfold 1 + 0.1 * (nx^4 + ny^4).",
  options: z.strictObject({
    gamma: law("nx", "ny", "nz").describe("Of the parts of the normal along the axes of the grid."),
  }),
  needs: { mesh: MESH },
  create({ gamma }, { mesh }) {
    if (gamma.variesInTime || gamma.axes.length > 0)
      throw new InputError("it may depend on nx, ny and nz only", ["gamma"]);
    const gradient = helper({ at: gamma.at }, ({ at }): EnergyGradient => (p, epsilon, axis) => {
      const step = 1e-4 * Math.hypot(epsilon, ...p);
      const [low, high] = [-step, step].map((shift) => {
        const moved = [0, 1, 2].map((a) => (p[a] ?? 0) + (a === axis ? shift : 0));
        const length = Math.hypot(epsilon, ...moved);
        return (
          length *
          at(
            [],
            0,
            moved.map((part) => part / length),
          )
        );
      });
      return (high - low) / (2 * step);
    });
    const normal = findConcavity(gradient, mesh.dimension);
    if (normal)
      throw new InputError(
        `it is not convex at the normal (${normal.map((part) => part.toFixed(2)).join(", ")}), so the flow is ill-posed. Weaken the anisotropy`,
        ["gamma"],
      );
    return { gradient };
  },
});
