import { hamiltonJacobi, reinitialiseLine } from "@isofront/dg";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finished, rmsError, scattered, started } from "./support.js";

describe("the Hamilton-Jacobi relaxation", () => {
  it("turns any rising or falling curve into the distance from its root", () => {
    const share = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
    const given = [share, share, fc.constantFrom(-2, -0.3, 0.3, 2), fc.integer({ min: 2, max: 5 })];
    const property = fc.property(...given, (offset, bend, slope, degree) => {
      const root = 0.5 + 0.005 * offset;
      const curve = (x) => slope * (x - root) * (1 + 0.5 * bend * (x - root));
      const found = reinitialiseLine(curve, { min: 0, max: 1, cells: 15, degree, pseudoTime: 4 });
      expect(rmsError(found, (x) => Math.sign(slope) * (x - root), scattered(1, 100))).toBeLessThan(1e-4);
    });
    fc.assert(property, { seed: 2, numRuns: 12 });
  });

  it("is an option of the interface", async () => {
    const { polynomials } = await finished({
      cells: [15],
      shape: "sinh(4 * (x - 0.4))",
      degree: 3,
      reinitialise: 5,
      reinitialiser: hamiltonJacobi({ band: 20 }),
      flow: [1],
      end: 0.1,
      time: { step: 0.005 },
    });
    expect(rmsError(polynomials, (x) => x - 0.5, scattered(1))).toBeLessThan(1e-3);
  });

  it("refuses bad input", () => {
    const problem = { min: 0, max: 1, cells: 5, degree: 2, pseudoTime: 1 };
    expect(() => reinitialiseLine((x) => x, { ...problem, max: 0 })).toThrow(/^max: /);
    expect(() => reinitialiseLine((x) => x, { ...problem, cells: 2.5 })).toThrow(/^cells: /);
    expect(() => reinitialiseLine((x) => Math.log(x - 0.5), problem)).toThrow(/not finite near x = 0.1/);
  });
});

describe("the rebuild", () => {
  it.each([[[24, 20]], [[14, 14, 14]]])(
    "restores the distance and leaves the front, on %j cells",
    async (cells) => {
      const centre = cells.map(() => 0.5);
      const settings = {
        cells,
        shape: { sphere: { center: centre, radius: 0.15 } },
        flow: ["x - 0.5", "y - 0.5", "z - 0.5"].slice(0, cells.length),
        end: Math.LN2,
        time: { step: Math.LN2 / 100 },
      };
      const [plain, rebuilt] = [
        await finished({ ...settings, reinitialise: "never" }),
        await finished({ ...settings, reinitialise: 100 }),
      ];
      const distance = (...point) => Math.hypot(...point.map((x) => x - 0.5)) - 0.3;
      const band = scattered(cells.length).filter((point) => Math.abs(distance(...point)) < 0.15);
      expect(rmsError(plain.polynomials, distance, band)).toBeGreaterThan(0.04);
      expect(rmsError(rebuilt.polynomials, distance, band)).toBeLessThan(0.002);
      expect(rebuilt.volume / plain.volume).toBeCloseTo(1, 3);
    },
  );

  it("keeps a front at a stagnation line, where the function would steepen by e^15", async () => {
    const settings = { cells: [8, 20], shape: "y - 0.7", flow: ["x - 0.5", "0.51 - y"], end: 15 };
    const { polynomials, volume } = await finished(settings);
    expect(volume).toBeCloseTo(0.51, 5);
    expect(polynomials.valueAt([0.5, 0.52])).toBeLessThan(0.05);
  });

  it("goes on from a snapshot bit for bit, whether or not it is looked at", async () => {
    const settings = {
      shape: "hypot(x - 0.5, y - 0.6) - 0.2",
      flow: ["x - 0.5", "0.5 - y"],
      distortion: 1.1,
      end: 0.6,
    };
    const [first, second] = [(await started(settings)).simulation, (await started(settings)).simulation];
    while (first.time < 0.3) first.step();
    second.restore(first.snapshot());
    await first.run();
    await second.run({ onProgress: () => void second.diagnostics() });
    expect(second.snapshot()).toEqual(first.snapshot());
  });
});
