import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { component, INTERFACE, TIME } from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import {
  acceptMotions,
  SampledMotion,
  trianglesOf,
  UNSTRUCTURED,
  type Places,
  type UnstructuredMesh,
} from "@isofront/unstructured";
import { z } from "zod";
import { inflowAtFaces, levelSetOn, typicalSlope } from "../level-set.js";
import { CharacteristicScheme } from "./scheme.js";

const METHOD = "characteristic-level-set";

/** The centroids of a mesh's cells, followed by the centres of its faces. */
function cellsAndFaces({ cellCount, faceCount, centroids, faceCentres, owners }: UnstructuredMesh): Places {
  const points = new Float64Array(3 * (cellCount + faceCount));
  points.set(centroids);
  points.set(faceCentres, centroids.length);
  return {
    points,
    cells: new Int32Array(cellCount + faceCount).map((_, n) => (n < cellCount ? n : owners[n - cellCount])),
  };
}

/** The `characteristic-level-set` representation. */
export const characteristicLevelSet = component({
  kind: INTERFACE,
  type: METHOD,
  description: "One value per triangle, moved in explicit steps by a velocity, a normal speed and curvature.",
  options: z.strictObject({
    shape: shape.describe("The inside at the start."),
    inflow: formula
      .optional()
      .describe("The function where the motion enters. By default, that of the cell there."),
  }),
  needs: { mesh: UNSTRUCTURED, engine: ENGINE, time: TIME },
  create: (options, { mesh, engine, time: { cfl = 0.8 } }) =>
    levelSetOn(mesh, "cells", options.shape, ({ values }) => {
      const corners = trianglesOf(mesh, METHOD);
      const inflow = inflowAtFaces(mesh, options.inflow, engine);
      let scheme: CharacteristicScheme;
      return {
        started: () => void (scheme.floor = 1e-12 * typicalSlope(mesh, values) ** 2),
        moveBy(motions) {
          const terms = acceptMotions(motions, METHOD, ["velocity", "normalSpeed", "curvature"]);
          scheme = new CharacteristicScheme(
            mesh,
            corners,
            terms.has("normalSpeed") || terms.has("curvature"),
          );
          const motion = new SampledMotion(mesh, motions, engine, cellsAndFaces(mesh));
          const stableStep = motion.derived(() => scheme.stableStep(motion));
          return {
            stepLimits(time) {
              const stable = stableStep(time);
              return [
                { name: terms.has("curvature") ? "curvature" : "advection", step: cfl * stable, stable },
              ];
            },
            advance({ time, dt }) {
              motion.update(time + dt / 2);
              scheme.advance(values, motion, dt, inflow?.(time + dt / 2));
            },
          };
        },
      };
    }),
});
