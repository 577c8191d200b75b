import { navierStokes } from "@isofront/navier-stokes";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { describe, expect, it } from "vitest";
import { finished, started } from "./support.js";

describe("within the cells", () => {
  it("measures and carries a film that no cell centre is in", async () => {
    const film = { cells: [10, 10], shape: "(y - 0.5)^2 - 0.03^2", reinitialise: "never", subdivisions: 8 };
    const { simulation, volume, pieces, centroidY } = await finished({ ...film, flow: [1, 0.1], end: 0.1 });
    const [region] = simulation.interface.regions;
    expect(Math.min(...simulation.mesh.read(region.distance()))).toBeGreaterThan(0);
    expect(pieces).toBe(1);
    expect(volume).toBeCloseTo(0.06, 5);
    expect(centroidY).toBeCloseTo(0.51, 5);
    expect(simulation.mesh.integrate(region.fraction())).toBeCloseTo(0.06, 2.3);
  });

  it("gives the coefficients of Legendre polynomials, and the image of a point on a periodic axis", async () => {
    const mesh = { min: [-1, -1], max: [1, 1], periodic: ["x"] };
    const shape = "3*x^2 - 1 + x*y - y";
    const { simulation, polynomials } = await started({ cells: [1, 1], mesh, shape, reinitialise: "never" });
    const expected = { "2,0": 2, "1,1": 1, "0,1": -1 };
    const found = simulation.mesh.read(polynomials.coefficients);
    expect(polynomials.modes).toHaveLength(6);
    polynomials.modes.forEach((mode, m) => expect(found[m]).toBeCloseTo(expected[mode.join()] ?? 0, 13));
    expect(polynomials.valueAt([2.5, 7])).toBeCloseTo(-0.75, 13);
  });
});

describe("a shape", () => {
  const r = "hypot(x - 0.3, y - 0.4)";
  it.each([
    [`${r} < 0.2 ? -1 : 1`, 0.01],
    [`tanh(200 * (${r} - 0.2))`, 1e-3],
    [`1 - 0.04 / ${r}^2`, 1e-4],
    [`1e-9 * (${r} - 0.2)`, 1e-4],
    [`1e9 * (${r}^8 - 0.2^8)`, 3e-4],
    [`(${r} - 0.2)^3`, 3e-3],
  ])("may be %s", async (shape, share) => {
    const { simulation } = await started({ cells: [40, 40], shape, flow: [1, 0.5], end: 0.2 });
    expect(simulation.diagnostics().pieces).toBe(1);
    await simulation.run();
    expect(Math.abs(simulation.diagnostics().volume / (0.04 * Math.PI) - 1)).toBeLessThan(share);
    expect(simulation.mesh.sample(simulation.field("distance"), [0.9, 0.8])).toBeCloseTo(0.3, 1.9);
  });
});

it("keeps a water drop that oscillates in air smooth, and no faster than it began [long]", async () => {
  const fluids = {
    inside: { density: 1000, viscosity: 1e-3 },
    outside: { density: 1.2, viscosity: 1.8e-5 },
    surfaceTension: 0.072,
  };
  const { simulation } = await started({
    cells: [32, 32],
    mesh: { max: [0.01, 0.01] },
    shape: "((x - 0.005) / 0.003)^2 + ((y - 0.005) / 0.002)^2 - 1",
    physics: [navierStokes(fluids)],
    end: 0.25,
  });
  const { volume } = simulation.diagnostics();
  const speeds = [];
  await simulation.run({
    onProgress: ({ steps }) => steps % 10 === 0 && speeds.push(simulation.diagnostics().maxSpeed),
  });
  expect(Math.max(...speeds.slice(20))).toBeLessThan(1.2 * Math.max(...speeds.slice(0, 20)));
  expect(simulation.diagnostics().pieces).toBe(1);
  expect(simulation.diagnostics().volume / volume).toBeCloseTo(1, 2);
});

describe("is refused", () => {
  const shape = "hypot(x - 0.5, y - 0.5) - 0.2";
  it.each([
    [{ degree: 0 }, /interface\.degree/],
    [{ shape: "sqrt(x - 0.2) - 0.3" }, /interface\.shape: it is not finite/],
    [{ shape: "-1" }, /all of it is inside/],
    [
      { physics: [prescribedMotion({ normalSpeed: 1 })] },
      /cannot move a front by normalSpeed.*Use level-set/,
    ],
    [{ reinitialiser: "hamilton-jacobi" }, /interface\.reinitialiser: .*1D/],
    [{ flow: [1, 0], end: 1, time: { cfl: 1.1 } }, /time\.cfl/],
  ])("%#", (settings, message) => expect(started({ shape, ...settings })).rejects.toThrow(message));
});
