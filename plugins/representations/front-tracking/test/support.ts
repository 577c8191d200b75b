import { FRONT_POINTS, frontTracking } from "@isofront/front-tracking";
import { FacetTree } from "@isofront/geometry";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { onTestFinished } from "vitest";

export const ball = (center, radius) => ({ sphere: { center, radius } });
export const sphereVolume = (radius) => (4 / 3) * Math.PI * radius ** 3;

/** A tracked front, by default in the unit box and under a prescribed motion. */
export async function tracked({
  cells,
  shape,
  motion = {},
  end = 0,
  mesh = {},
  options = {},
  time = {},
  ...rest
}) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: frontTracking({ shape, ...options }),
    physics: [prescribedMotion(motion)],
    time: { end, ...time },
    ...rest,
  };
  const simulation = await createSimulation(description, { backend: "wasm" });
  onTestFinished(() => simulation.dispose());
  return simulation;
}

export async function finished(settings) {
  const simulation = await tracked(settings);
  await simulation.run();
  return simulation;
}

export const measured = async (settings) => (await finished(settings)).diagnostics();
export const surfaceOf = (simulation) => simulation.get(FRONT_POINTS).surface();
export const crossingsOf = (simulation) => new FacetTree(surfaceOf(simulation)).crossings();

export const chunks = (values, size) =>
  Array.from({ length: values.length / size }, (_, n) => [...values.subarray(size * n, size * (n + 1))]);

export const edgesOf = ({ dimension, facets }) =>
  dimension === 2
    ? chunks(facets, 2)
    : chunks(facets, 3).flatMap(([p, q, r]) => [
        [p, q],
        [q, r],
        [r, p],
      ]);

export function edgeLengths(surface) {
  const points = chunks(surface.points, surface.dimension);
  return edgesOf(surface).map(([p, q]) => Math.hypot(...points[p].map((x, a) => x - points[q][a])));
}
