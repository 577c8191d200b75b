import { conservativeLevelSet } from "@isofront/conservative-level-set";
import { grid, GRID, VOLUME_FLUXES } from "@isofront/grid";
import { component, createSimulation, SERVICE, token } from "@isofront/kernel";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { expect, it } from "vitest";

const SEEN = token("seen");
const watcher = component({
  kind: SERVICE,
  type: "watcher",
  description: "",
  needs: { grid: GRID, fluxes: VOLUME_FLUXES },
  provides: { seen: SEEN },
  create(_, { grid, fluxes }) {
    const velocity = grid.field("mean", { location: "faces" });
    const elevation = grid.field("elevation");
    return {
      seen: {
        ...fluxes.record(velocity),
        velocity,
        elevation,
        elevate: fluxes.prepareElevation([0, 2], elevation),
      },
    };
  },
});

it("offers the fluxes that lead from ψ before a step to ψ after it, sharpening included", async () => {
  const n = 24;
  const simulation = await createSimulation(
    {
      mesh: grid({ min: [0, 0], max: [1, 1], cells: [n, n] }),
      interface: conservativeLevelSet({ shape: "hypot(x - 0.5, y - 0.5) - 0.25", sharpening: 2 }),
      physics: [prescribedMotion({ velocity: ["1 + 10*t", "-0.5"] })],
      services: [watcher()],
      time: { end: 1, step: 0.01 },
    },
    { backend: "wasm" },
  );
  simulation.step();
  simulation.step();
  const seen = simulation.get(SEEN);
  const { mesh } = simulation;
  const [before, after, x, y] = [seen.before, seen.after, ...seen.flux.components].map((field) =>
    mesh.read(field),
  );
  const errors = before.map((psi, cell) => {
    const face = cell + Math.floor(cell / n);
    return Math.abs(psi - 0.01 * n * (x[face + 1] - x[face] + y[cell + n] - y[cell]) - after[cell]);
  });
  expect(Math.max(...before.map((psi, cell) => Math.abs(psi - after[cell])))).toBeGreaterThan(0.05);
  expect(Math.max(...errors)).toBeLessThan(1e-14);
  expect(mesh.sample(seen.velocity.components[0], [0.3, 0.3])).toBeCloseTo(1.15, 12);
  seen.elevate();
  expect(mesh.sample(seen.elevation, [0.522, 0.7])).toBeCloseTo(2 * 0.74, 1.7);
});
