import { rk4 } from "@isofront/integrators";
import { faceWeights, linearWeights, roughnessWeights, superbee } from "@isofront/reconstruction";
import { expect, it } from "vitest";
import { circle, errorNearFront, measured, moving } from "./support.js";

const close = (list, divisor) => list.map((entry) => expect.closeTo(entry / divisor, 12));

it("generates the known tables", () => {
  expect(linearWeights(2)).toEqual(close([1, 2], 3));
  expect(linearWeights(5)).toEqual(close([1, 20, 60, 40, 5], 126));
  expect(faceWeights(-3, 7)).toEqual(close([-3, 25, -101, 319, 214, -38, 4], 420));
  expect(faceWeights(-4, 9)).toEqual(close([4, -41, 199, -641, 1879, 1375, -305, 55, -5], 2520));
  const [a, b, c] = [0.3, -1.1, 2.5];
  const roughness = roughnessWeights(3)[0].reduce((sum, [p, q, r]) => sum + (p * a + q * b + r * c) ** 2, 0);
  expect(roughness).toBeCloseTo((13 / 12) * (a - 2 * b + c) ** 2 + (a - 4 * b + 3 * c) ** 2 / 4, 11);
});

/** A periodic line that starts from the given values. */
async function line(n, scheme, profile, velocity, time) {
  const simulation = await moving({
    cells: [n],
    mesh: { periodic: ["x"] },
    shape: "abs(x - 0.5) - 0.25",
    motion: { velocity: [velocity] },
    options: { reinitialise: "never", scheme },
    time,
  });
  const phi = simulation.field("distance");
  simulation.mesh.assignment(phi, { at: ([x]) => profile(x) })(0);
  await simulation.run();
  return phi;
}

const wave = (x) => Math.sin(2 * Math.PI * x + 0.3);

it.each([
  [{ type: "upwind" }, 0.9, 64],
  [{ type: "tvd", limiter: "minmod" }, 1.7, 64],
  [{ type: "tvd", limiter: "superbee" }, 1.6, 64],
  [{ type: "tvd", limiter: "van-leer" }, 1.8, 64],
  ...[2, 4, 6, 8].map((order) => [{ type: "centred", order }, order - 0.2, 16]),
  ...["flux", "hamilton-jacobi"].flatMap((form) => [
    [{ type: "weno", order: 3, form }, 1.9, 64],
    ...[5, 7, 9].map((order) => [{ type: "weno", order, form }, order - 0.9, 16]),
    ...[3, 4, 6, 9].map((order) => [{ type: "eno", order, form }, order - 0.7, 16]),
  ]),
])("%j converges at order %d or better, either way", async (scheme, least, n) => {
  const error = async (cells, u) => {
    const phi = await line(cells, scheme, wave, u, { end: 0.1, integrator: rk4(), cfl: 0.02 });
    return (
      phi.mesh.read(phi).reduce((sum, v, i) => sum + Math.abs(v - wave((i + 0.5) / cells - 0.1 * u)), 0) /
      cells
    );
  };
  for (const u of [1, -1])
    expect(Math.log2((await error(n, u)) / (await error(2 * n, u)))).toBeGreaterThan(least);
});

it.each(["minmod", "superbee", "van-leer"])(
  "%s conserves a square wave and adds no extremum",
  async (limiter) => {
    const phi = await line(50, { type: "tvd", limiter }, (x) => (x > 0.2 && x < 0.6 ? 1 : 0), -1, { end: 1 });
    const values = phi.mesh.read(phi);
    expect(phi.mesh.integrate(phi)).toBeCloseTo(0.4, 13);
    expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...values)).toBeLessThanOrEqual(1);
  },
);

it.each([
  { type: "weno", order: 3 },
  { type: "weno", order: 9 },
  { type: "weno", order: 7, form: "flux" },
  { type: "eno", order: 3 },
  { type: "eno", order: 9 },
])("%j serves every term of a motion at its own step, in a flow that expands", async (scheme) => {
  // dR/dt = R + 0.2 − 0.01/R, integrated from 0.15.
  let radius = 0.15;
  for (let n = 0; n < 3e4; n++) radius += 1e-5 * (radius + 0.2 - 0.01 / radius);
  const motion = { velocity: ["x - 0.5", "y - 0.5"], normalSpeed: 0.2, curvature: 0.01 };
  const { volume } = await measured({
    shape: circle(0.5, 0.5, 0.15),
    motion,
    time: { end: 0.3 },
    options: { scheme },
  });
  expect(Math.sqrt(volume / Math.PI) / radius).toBeCloseTo(1, 2);
});

it.each(["upwind", "centred", "tvd"])("%s carries a plane in 3D", async (scheme) => {
  const simulation = await moving({
    cells: [8, 6, 20],
    mesh: { periodic: ["x", "y"] },
    shape: "z - 0.4",
    motion: { velocity: [1, -1, 0.5] },
    time: { end: 0.02 },
    options: { scheme },
  });
  await simulation.run();
  expect(errorNearFront(simulation.field("distance"), (x, y, z) => z - 0.41, 0.05)).toBeLessThan(1e-6);
});

it.each([
  [{ scheme: "centred" }, "interface.scheme: this scheme cannot move a front along its normal"],
  [{ scheme: { type: "weno", order: 4 } }, "interface.scheme.order"],
  [{ scheme: "upwind", band: 6 }, "interface.band: there can be no band: a scheme in flux form"],
  [{ reinitialise: "never", band: 6 }, "interface.band: there can be no band: without reinitialisation"],
])("refuses %j", async (options, message) => {
  await expect(moving({ shape: circle(0.5, 0.5, 0.2), motion: { normalSpeed: 1 }, options })).rejects.toThrow(
    message,
  );
});

it("limits by superbee", () => {
  const limited = [
    [1, 3],
    [-1, -1.5],
    [4, 1],
    [1, -1],
    [0, 2],
  ].map(([a, b]) => superbee(a, b));
  expect(limited).toEqual([2, -1.5, 2, 0, 0]);
});
