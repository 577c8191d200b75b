import { convergenceOrder } from "@isofront/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finished, rmsError, scattered, started } from "./support.js";

const { sin, cos, exp, hypot, PI } = Math;
const periodic = (dimension) => ({ periodic: ["x", "y", "z"].slice(0, dimension) });
const asGiven = { reinitialise: "never" };
const CELLULAR = ["sin(2*pi*x) * cos(2*pi*y)", "-cos(2*pi*x) * sin(2*pi*y)"];

describe("the order of convergence", () => {
  it.each([
    [1, 1, 16],
    [1, 6, 3],
    [2, 2, 8],
    [2, 4, 5],
    [3, 2, 6],
  ])("in a uniform flow in %iD at degree %i is one more", async (dimension, degree, coarse) => {
    const flow = [1, -0.5, 0.25].slice(0, dimension);
    const wave = (t) => (x, y, z) => flow.reduce((g, u, a) => g * sin(2 * PI * ([x, y, z][a] - u * t)), 1);
    const [sizes, errors] = [[coarse, 2 * coarse], []];
    for (const n of sizes) {
      const { polynomials } = await finished({
        cells: flow.map(() => n),
        mesh: periodic(dimension),
        shape: wave(0),
        degree,
        flow,
        ...asGiven,
        velocity: "constant",
        end: 0.3,
        time: { cfl: degree > 2 ? 0.01 : 0.5 },
      });
      errors.push(rmsError(polynomials, wave(0.3), scattered(dimension)));
    }
    expect(convergenceOrder(sizes, errors)).toBeGreaterThan(degree + 0.7);
  });

  it("in a rotation is degree + 1 with the polynomial velocity, and lower with the published one", async () => {
    const hill = (t) => (x, y) =>
      0.5 - exp(-100 * hypot(x - 0.5 - 0.1 * cos(t), y - 0.5 - 0.1 * sin(t)) ** 2);
    const order = async (velocity) => {
      const errors = [];
      for (const n of [20, 40]) {
        const settings = { cells: [n, n], shape: hill(0), flow: ["0.5 - y", "x - 0.5"], end: 1, degree: 3 };
        const { polynomials } = await finished({ ...settings, velocity, ...asGiven });
        errors.push(rmsError(polynomials, hill(1), scattered(2)));
      }
      return convergenceOrder([20, 40], errors);
    };
    expect(await order("polynomial")).toBeGreaterThan(3.7);
    expect(await order("constant")).toBeLessThan(2.5);
  });

  it("in a curved shear is 2", async () => {
    const wave = (t) => (x, y) => sin(2 * PI * (x - t * sin(2 * PI * y)));
    const errors = [];
    for (const n of [16, 32]) {
      const settings = { cells: [n, n], mesh: periodic(2), shape: wave(0), flow: ["sin(2*pi*y)", 0] };
      const { polynomials } = await finished({ ...settings, end: 0.2, ...asGiven });
      errors.push(rmsError(polynomials, wave(0.2), scattered(2)));
    }
    expect(convergenceOrder([16, 32], errors)).toBeGreaterThan(1.9);
  });
});

describe("a solenoidal flow", () => {
  it.each(["polynomial", "constant"])("keeps the integral of G, with the %s velocity", async (velocity) => {
    const settings = { mesh: periodic(2), shape: "hypot(x - 0.4, y - 0.6) - 0.2", flow: CELLULAR, end: 0.5 };
    const { simulation, polynomials } = await started({ ...settings, velocity, ...asGiven });
    const integral = () => simulation.mesh.integrate(polynomials.coefficients.components[0]);
    const before = integral();
    await simulation.run();
    expect(integral()).toBeCloseTo(before, 13);
  });

  it.each([1, 2, 3, 5, 8])("never raises the L2 norm at the default step, at degree %i", async (degree) => {
    const { simulation, polynomials } = await started({
      cells: [6, 6],
      mesh: periodic(2),
      shape: "sin(900*x*y + 300*x)",
      degree,
      ...asGiven,
      flow: degree % 2 ? [1, 0] : CELLULAR,
      end: 6,
    });
    const norm = () => rmsError(polynomials, () => 0, scattered(2));
    const before = norm();
    await simulation.run();
    expect(norm()).toBeLessThan(before);
  });
});

it("carries any plane exactly in any linear flow, through inflows too", async () => {
  const number = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
  const property = fc.asyncProperty(number, number, number, number, async (angle, shear, growth, drift) => {
    const plane = (x, y) => cos(3 * angle) * (x - 0.5) + sin(3 * angle) * (y - 0.5);
    const flow = [(x, y) => shear * y, (x, y) => growth * y + drift];
    const { polynomials } = await finished({
      cells: [5, 4],
      shape: plane,
      flow,
      end: 0.2,
      time: { maxStep: 0.002 },
      ...asGiven,
    });
    // The path back in time, by the series of the exponential.
    const back = (x, y) => {
      let term = growth * y + drift;
      let [dy, integral] = [0, -0.2 * y];
      for (let k = 1; k < 12; k++, term *= growth) {
        term *= -0.2 / k;
        dy += term;
        integral += (term * -0.2) / (k + 1);
      }
      return plane(x + shear * integral, y + dy);
    };
    expect(rmsError(polynomials, back, scattered(2, 50))).toBeLessThan(1e-8);
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

it("keeps the symmetries of a problem", async () => {
  const { polynomials } = await finished({
    cells: [10, 10, 10],
    shape: "hypot(x - 0.5, y - 0.5, z - 0.4) - 0.25",
    end: 0.3,
    reinitialise: "never",
    flow: ["(x - 0.5) * z", "(y - 0.5) * z", "0.5 - z^2"],
  });
  expect(rmsError(polynomials, (x, y, z) => polynomials.valueAt([1 - y, x, z]), scattered(3))).toBeLessThan(
    1e-13,
  );
});

it("keeps the volume of a solid of revolution in a strain", async () => {
  const settings = { shape: "hypot(x, y - 0.5) - 0.2", flow: ["x / 2", "0.5 - y"], end: 1 };
  const { volume, maxX } = await finished({ ...settings, mesh: { axisymmetric: true } });
  expect(volume / ((4 / 3) * PI * 0.2 ** 3)).toBeCloseTo(1, 2.7);
  expect(maxX).toBeCloseTo(0.2 * exp(0.5), 2.5);
});

it("lets a circle leave, and invents no front at the inflow", async () => {
  const { volume } = await finished({ shape: "hypot(x - 0.45, y - 0.5) - 0.15", flow: [1, 0.5], end: 4 });
  expect(volume).toBe(0);
});
