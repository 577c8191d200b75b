import { checkFormula, checkVector, formula } from "@isofront/expression";
import {
  component,
  InputError,
  MESH,
  PHYSICS,
  type Formula,
  type Path,
  type Plugin,
  type Quantity,
} from "@isofront/kernel";
import { z } from "zod";

const coefficient = z
  .union([formula, z.instanceof(Float64Array)])
  .meta({ accepts: "a number, a formula or, in code, a function or a Float64Array of cell values" });

/** The `prescribed-motion` physics. */
export const prescribedMotion = component({
  kind: PHYSICS,
  type: "prescribed-motion",
  distributes: true,
  description:
    "Moves the front along its normal at velocity·n + normalSpeed − curvature·κ. Its velocity also carries scalars.",
  options: z.strictObject({
    velocity: z.array(coefficient).optional().describe("One entry per axis."),
    normalSpeed: coefficient.optional().describe("Positive outward."),
    curvature: coefficient
      .optional()
      .describe("The coefficient of curvature, at least 0. With 1, a circle shrinks at 1/R."),
  }),
  needs: { mesh: MESH },
  create(options, { mesh }) {
    const quantity = (given: number | Formula | Float64Array, path: Path): Quantity => {
      if (!(given instanceof Float64Array)) {
        checkFormula(mesh, given, path);
        return given;
      }
      if (given.length !== mesh.cellCount || !given.every(Number.isFinite)) {
        throw new InputError(
          `expected ${mesh.cellCount} finite values, one per cell; got ${given.length} values`,
          path,
        );
      }
      const field = mesh.field(String(path[0]));
      mesh.write(field, given);
      return field;
    };
    const velocity = options.velocity?.map((entry, axis) => quantity(entry, ["velocity", axis]));
    checkVector(mesh, velocity, ["velocity"]);
    const [normalSpeed, curvature] = (["normalSpeed", "curvature"] as const).map((key) => {
      const given = options[key];
      return given === undefined ? undefined : quantity(given, [key]);
    });
    if (typeof curvature === "number" && curvature < 0) {
      throw new InputError(
        `expected at least 0, since motion against curvature is ill-posed; got ${curvature}`,
        ["curvature"],
      );
    }
    return { motion: { velocity, normalSpeed, curvature } };
  },
});

const plugin: Plugin = [prescribedMotion];
export default plugin;
