import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { prescribedMotion } from "@isofront/prescribed-motion";

export const circle = (x, y, radius) => ({ circle: { center: [x, y], radius } });

/** A level set under prescribed motion, by default in the unit square. */
export function moving({
  cells = [48, 48],
  shape,
  motion = {},
  time = { end: 0 },
  mesh = {},
  options = {},
  output = [],
}) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: levelSet({ shape, ...options }),
    physics: [motion].flat().map((each) => prescribedMotion(each)),
    time,
    output,
  };
  return createSimulation(description, { backend: "wasm" });
}

export async function finished(settings) {
  const simulation = await moving(settings);
  await simulation.run();
  return simulation;
}

export const measured = async (settings) => (await finished(settings)).diagnostics();

/** The largest error of a field in the cells where `exact` is within `reach` of zero. */
export function errorNearFront(field, exact, reach, value = exact) {
  const { mesh } = field;
  return mesh.read(field).reduce((most, found, n) => {
    const point = mesh.axes.map((a) =>
      mesh.coordinate(a, Math.floor(n / mesh.cells.slice(0, a).reduce((p, q) => p * q, 1)) % mesh.cells[a]),
    );
    return Math.abs(exact(...point)) < reach ? Math.max(most, Math.abs(found - value(...point))) : most;
  }, 0);
}
