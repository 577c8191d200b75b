import { checkFormula, checkVector, formula } from "@isofront/expression";
import {
  all,
  component,
  InputError,
  INTERFACE,
  isField,
  later,
  MESH,
  NESTING,
  optional,
  PHYSICS,
  TIME,
  WARNINGS,
  type Physics,
  type Formula,
  type Path,
  type Plugin,
  type Quantity,
  type Region,
} from "@isofront/kernel";
import { z } from "zod";
import { watchVolume } from "./volume-watch.js";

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
  needs: {
    mesh: MESH,
    time: TIME,
    warnings: WARNINGS,
    nesting: optional(NESTING),
    front: later(optional(INTERFACE)),
    physics: later(all(PHYSICS)),
  },
  create(options, { mesh, nesting, front, physics, ...setting }): Physics {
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
    const motion = { velocity, normalSpeed, curvature };
    const formulas = velocity?.flatMap((each) => (isField(each) ? [] : [each])) ?? [];
    // The watch takes the domain for a box, and the volume of one level for that of all.
    const isBox = !mesh.contains && !nesting && !["polar", "cylindrical"].includes(mesh.metric);
    if (!isBox || formulas.length < mesh.dimension || normalSpeed || curvature) return { motion };
    const isAlone = (): boolean => physics().every((each) => !each.motion || each.motion === motion);
    const regions = (): readonly Region[] => (isAlone() ? (front()?.regions ?? []) : []);
    return { motion, ...watchVolume(formulas, { ...setting, mesh, regions }) };
  },
});

const plugin: Plugin = [prescribedMotion];
export default plugin;
