import { describe, expect, it } from "vitest";
import { circle, errorNearFront, finished, moving } from "./support.js";

describe("extension velocities", () => {
  const radiusOf = (...point) => Math.hypot(...point.map((x) => x - 0.5));

  it.each([
    ["2D", [48, 48], { reinitialise: "never" }],
    ["2D in a band", [48, 48], { reinitialise: 1000 }],
    ["3D", [20, 20, 20], { reinitialise: "never" }],
  ])("keep a distance that the flow would stretch, in %s", async (_, cells, options) => {
    const error = async (extension) => {
      const simulation = await finished({
        cells,
        shape: (x, y, z = 0.5) => radiusOf(x, y, cells[2] ? z : 0.5) - 0.2,
        motion: { velocity: ["x - 0.5", "y - 0.5", "z - 0.5"].slice(0, cells.length) },
        time: { end: 0.4 },
        options: { ...options, extension },
      });
      const exact = (...point) => radiusOf(...point) - 0.2 * Math.exp(0.4);
      return cells[0] * errorNearFront(simulation.interface.regions[0].distance(), exact, 2 / cells[0]);
    };
    expect(await error(true)).toBeLessThan(0.08);
    expect(await error(false)).toBeGreaterThan(0.5);
  });

  it("are refused by a scheme in flux form", async () => {
    const options = { extension: true, scheme: { type: "tvd" } };
    await expect(moving({ shape: circle(0.5, 0.5, 0.2), options })).rejects.toThrow(/flux form/);
  });
});
