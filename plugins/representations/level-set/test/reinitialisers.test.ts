import { expect, it } from "vitest";
import { errorNearFront, moving } from "./support.js";

const distance = (...point) => Math.hypot(...point.map((x) => x - 0.51)) - 0.3;

it.each([[[40]], [[40, 46]], [[24, 26, 28]]])(
  "makes a distance on %j, and the constraint holds the front",
  async (cells) => {
    const outcome = async (type, iterations, uses) => {
      const shape = { sphere: { center: cells.map(() => 0.51), radius: 0.3 } };
      const options = { reinitialise: 1, reinitialiser: { type, iterations } };
      const simulation = await moving({ cells, shape, options, time: { end: uses, step: 1 } });
      const phi = simulation.interface.regions[0].distance();
      simulation.mesh.assignment(phi, { at: (point) => distance(...point) * (0.3 + 3 * point[0] ** 2) })(0);
      await simulation.run();
      return cells[0] * errorNearFront(phi, distance, 2 / cells[0]);
    };
    const [plain, constrained] = [await outcome("pde", 20, 3), await outcome("constrained-pde", 20, 3)];
    expect(plain).toBeLessThan(0.15);
    expect(constrained).toBeLessThan(Math.min(0.02, plain));
  },
);
