import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { component, INTERFACE, TIME } from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { acceptMotions, SampledMotion, UNSTRUCTURED, type UnstructuredMesh } from "@isofront/unstructured";
import { z } from "zod";
import { inflowAtFaces, levelSetOn } from "../level-set.js";
import { flowToDistance, prepareSteps } from "./stepping.js";

const METHOD = "inflow-level-set";

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  redistance: z
    .boolean()
    .default(false)
    .describe("Makes the shape's formula a distance before the start, by the bidirectional flow."),
  stepping: z
    .enum(["semi-implicit", "explicit"])
    .default("semi-implicit")
    .describe("Steps of any length, or Heun's method within the Courant limit."),
  iterations: z
    .int()
    .min(1)
    .max(100)
    .default(4)
    .describe(
      "The inner iterations of a semi-implicit step. With 1, as published, it is of first order in time.",
    ),
  weights: z
    .enum(["area", "distance"])
    .default("area")
    .describe(
      "A face's weight in the gradient: area over distance or, as published, 1 over distance, which slivers make unstable.",
    ),
  inflow: formula.optional().describe("The function where the motion enters. By default it is extrapolated."),
});

/** The most that can flow out of a cell, over its volume, whichever way the normal points. */
function emptyingRate(mesh: UnstructuredMesh, { velocity, normalSpeed }: SampledMotion): number {
  const { starts, items } = mesh.cellFaces();
  let rate = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let sum = 0;
    for (let at = starts[cell]; at < starts[cell + 1]; at++) {
      const face = items[at];
      let flux = 0;
      for (let a = 0; a < velocity.length; a++) flux += velocity[a][face] * mesh.faceNormals[3 * face + a];
      sum += Math.abs(flux) + Math.abs(normalSpeed[face]) * mesh.areaOf(face);
    }
    rate = Math.max(rate, sum / (2 * mesh.volumes[cell]));
  }
  return rate;
}

/** The `inflow-level-set` representation. */
export const inflowLevelSet = component({
  kind: INTERFACE,
  type: METHOD,
  description:
    "One value per cell of any shape, in 2D or 3D, moved by a normal speed and a velocity with an inflow-based gradient.",
  options,
  needs: { mesh: UNSTRUCTURED, engine: ENGINE, time: TIME },
  create: (given, { mesh, engine, time: { cfl = given.stepping === "explicit" ? 0.5 : 1 } }) =>
    levelSetOn(mesh, "cells", given.shape, (phi) => ({
      started(inside) {
        if (!given.redistance) return;
        const { min, max } = mesh.bounds;
        const step = 2 * (mesh.volumes.reduce((a, b) => a + b) / mesh.cellCount) ** (1 / mesh.dimension);
        inside.measureFromFront(mesh.centroids, phi.values);
        flowToDistance(mesh, phi, {
          step,
          duration: Math.hypot(...max.map((high, axis) => high - min[axis])),
          weights: given.weights,
        });
      },
      moveBy(motions, inside) {
        acceptMotions(motions, METHOD, ["velocity", "normalSpeed"]);
        const motion = new SampledMotion(mesh, motions, engine, {
          points: mesh.faceCentres,
          cells: mesh.owners,
        });
        const inflow = inflowAtFaces(mesh, given.inflow, engine);
        const rate = motion.derived(() => emptyingRate(mesh, motion));
        return {
          stepLimits: (time) => [
            {
              name: "advection",
              step: cfl / rate(time),
              stable: given.stepping === "explicit" ? 1 / rate(time) : undefined,
            },
          ],
          advance: prepareSteps(mesh, phi, given, (time, inflowTime) => {
            inside.changed();
            motion.update(time);
            return {
              velocity: motion.velocity,
              normalSpeed: motion.normalSpeed,
              beyond: inflow?.(inflowTime),
            };
          }),
        };
      },
    })),
});
