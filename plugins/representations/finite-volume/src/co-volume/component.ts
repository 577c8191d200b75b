import { shape } from "@isofront/geometry";
import { component, InputError, INTERFACE, TIME } from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { acceptMotions, SampledMotion, UNSTRUCTURED, voronoiDual } from "@isofront/unstructured";
import { z } from "zod";
import { levelSetOn } from "../level-set.js";
import { anisotropyOption } from "./anisotropy.js";
import { CoVolumeScheme } from "./scheme.js";

const METHOD = "co-volume-level-set";

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  anisotropy: anisotropyOption(false)
    .optional()
    .describe(
      "γ, which multiplies the curvature: a formula of theta, the angle of the tangent that has the inside on its left.",
    ),
  surfaceEnergy: anisotropyOption(true)
    .optional()
    .describe("α as a formula of theta, in the place of anisotropy: γ = α + α″."),
  regularisation: z
    .number()
    .positive()
    .default(1e-6)
    .describe("ε in √(ε + |∇u|²), for a function whose slope is 1 at the front."),
  fill: z
    .int()
    .min(0)
    .max(100)
    .default(4)
    .describe(
      "How many entries each column of the incomplete Cholesky factor has beyond those of the matrix.",
    ),
  tolerance: z
    .number()
    .min(1e-14)
    .max(0.1)
    .default(1e-6)
    .describe("By how much each solve lowers its residual."),
});

/** The `co-volume-level-set` representation. */
export const coVolumeLevelSet = component({
  kind: INTERFACE,
  type: METHOD,
  description:
    "Values at the nodes of triangles with no obtuse angle, moved by anisotropic curvature and a normal speed in semi-implicit steps of any length.",
  options,
  needs: { mesh: UNSTRUCTURED, engine: ENGINE, time: TIME },
  create: (given, { mesh, engine, time: { cfl = 0.5 } }) =>
    levelSetOn(mesh, "nodes", given.shape, ({ values }) => {
      if (given.anisotropy && given.surfaceEnergy)
        throw new InputError("give either this or anisotropy", ["surfaceEnergy"]);
      const anisotropy = given.anisotropy ?? given.surfaceEnergy;
      const dual = voronoiDual(mesh, METHOD);
      const scheme = new CoVolumeScheme(mesh, dual, { ...given, anisotropy }, engine);
      return {
        started: () =>
          void (scheme.floor =
            given.regularisation * (given.shape.isDistance ? 1 : scheme.slopeAtFront(values) ** 2)),
        moveBy(motions) {
          const terms = acceptMotions(motions, METHOD, ["curvature", "normalSpeed"]);
          if (terms.size === 0) return { stepLimits: () => [], advance: () => undefined };
          if (!terms.has("curvature"))
            throw new InputError(
              "it needs a motion by curvature. For a normal speed alone, use inflow-level-set",
              ["type"],
            );
          const { starts, items } = mesh.nodeCells();
          const motion = new SampledMotion(mesh, motions, engine, {
            points: mesh.points,
            cells: starts.slice(0, -1).map((at) => items[at]),
          });
          // For accuracy alone: a circle four cells in radius moves `cfl` cells in a step.
          const cellsPerTime = motion.derived(() =>
            mesh.cellNodes().items.reduce((most, node, at) => {
              const area = 2 * mesh.volumes[Math.floor(at / 3)];
              return Math.max(
                most,
                Math.abs(motion.normalSpeed[node]) / Math.sqrt(area) +
                  (motion.curvature[node] * (anisotropy?.greatest ?? 1)) / (4 * area),
              );
            }, 0),
          );
          return {
            stepLimits: (time) => [{ name: "curvature", step: cfl / cellsPerTime(time) }],
            advance({ time, dt }) {
              motion.update(time + dt / 2);
              scheme.advance(values, motion, dt);
            },
          };
        },
        diagnostics: () => ({ iterations: scheme.iterations }),
        state: {
          save: () => ({ iterations: scheme.iterations }),
          restore: (saved) => void (scheme.iterations = saved.iterations as number),
        },
      };
    }),
});
