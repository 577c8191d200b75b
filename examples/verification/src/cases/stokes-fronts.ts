/** A plume and a collapsing square, after Suckale, Nave and Hager (2010). */
import { TRACERS } from "@isofront/stokes";
import { atMost, within, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";

/** Of a spectral solver with particles, every 8.4 units of time. */
const APEX = [1.57, 2.26, 2.99, 3.72, 4.4];
const CENTROID = [0.703, 1.305];

function plume(size: Size): Promise<Check[]> {
  const [n, frames, bound] = size === "quick" ? [16, 1, 0.08] : [40, 5, 0.04];
  const description = {
    mesh: { type: "grid", min: [-2, -2, 0], max: [2, 2, 5], cells: [n, n, 1.25 * n], periodic: ["x", "y"] },
    interface: { type: "level-set", shape: "hypot(x, y, z) - 1", extension: true, reinitialise: "never" },
    physics: [
      {
        type: "stokes",
        inside: { density: 1, viscosity: 1 },
        outside: { density: 2, viscosity: 1 },
        gravity: [0, 0, -1],
        boundaries: { zmin: "slip", zmax: "slip" },
      },
    ],
    time: { end: 8.4 * frames, step: 8.4 / Math.ceil(0.55 * n) },
  };
  return withSimulation(description, (simulation) => {
    const start = simulation.diagnostics().volume!;
    return APEX.slice(0, frames).flatMap((apex, frame) => {
      const time = Number((8.4 * (frame + 1)).toFixed(1));
      while (simulation.time < time - 1e-6) simulation.step();
      const { maxZ, centroidZ, volume } = simulation.diagnostics();
      const checks = [withinShare(`apex at t = ${time}`, maxZ!, apex, bound)];
      if (size === "full" && frame < CENTROID.length) {
        checks.push(
          withinShare(`centroid at t = ${time}`, centroidZ!, CENTROID[frame], 0.05),
          withinShare(`volume at t = ${time}, over the first`, volume! / start, 1, 0.05),
        );
      }
      if (frame === APEX.length - 1)
        checks.push(withinShare(`volume at t = ${time}, over the first`, volume! / start, 1, 0.05));
      return checks;
    });
  });
}

/** The greatest distance of some points from the outline of the square of side 0.3 around the origin. */
function farthestFromSquare(points: Float64Array): number {
  let farthest = 0;
  for (let at = 0; at < points.length; at += 2) {
    const [x, y] = [Math.abs(points[at]) - 0.15, Math.abs(points[at + 1]) - 0.15];
    farthest = Math.max(farthest, x > 0 && y > 0 ? Math.hypot(x, y) : Math.abs(Math.max(x, y)));
  }
  return farthest;
}

function collapsingSquare(size: Size): Promise<Check[]> {
  const n = size === "quick" ? 64 : 256;
  const description = {
    mesh: { type: "grid", min: [-0.5, -0.5], max: [0.5, 0.5], cells: [n, n] },
    interface: { type: "level-set", shape: { box: { min: [-0.3, -0.3], max: [0.3, 0.3] } } },
    physics: [{ type: "prescribed-motion", normalSpeed: -1 }],
    services: [{ type: "tracers", count: 10_000 }],
    time: { end: 0.15 },
  };
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    const { points } = simulation.interface!.regions[0].surface();
    return [
      atMost(
        "greatest distance of the front from the square, in cells",
        n * farthestFromSquare(points),
        1.5,
        0,
      ),
      within("area", simulation.diagnostics().volume!, 0.09, (1.2 * 1.5) / n),
      within("overshoot of the tracers", farthestFromSquare(simulation.get(TRACERS)), 0.15, 1.5 / n),
    ];
  });
}

export default [
  {
    id: "stokes-plume-3d",
    title:
      "A light hemisphere rises from a slippery floor in Stokes flow, against a spectral solver. 40 × 40 × 50 cells to t = 42; quick: 16 × 16 × 20 to t = 8.4.",
    run: plume,
  },
  {
    id: "stokes-collapsing-square",
    title:
      "A square shrinks along its normals. The level set keeps its corners, while 10,000 tracers run on through them. 256² cells; quick: 64².",
    run: collapsingSquare,
  },
] satisfies VerificationCase[];
