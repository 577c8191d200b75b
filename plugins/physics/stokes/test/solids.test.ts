import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { solids } from "@isofront/solids";
import { stokes } from "@isofront/stokes";
import { physicsConformance } from "@isofront/testkit";
import { describe, expect, it } from "vitest";

const syrup = { density: 1, viscosity: 1 };
const environment = { backend: "wasm" };
const unitBox = (cells, more = {}) =>
  grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...more });
const first = async (description) =>
  (await createSimulation({ ...description, time: { end: 0 } }, environment)).diagnostics();

it("finds the torque between two circles", async () => {
  const row = await first({
    mesh: unitBox([32, 32]),
    solids: solids({
      rotor: { shape: "hypot(x - 0.51, y - 0.5) - 0.2", angularVelocity: 1 },
      casing: { shape: "0.4 - hypot(x - 0.51, y - 0.5)", center: [0.51, 0.5] },
    }),
    physics: [stokes({ outside: syrup })],
  });
  const exact = (4 * Math.PI * 0.04 * 0.16) / 0.12;
  expect([row["rotor.torqueZ"] / -exact, row["casing.torqueZ"] / exact]).toEqual(
    [1, 1].map((one) => expect.closeTo(one, 2)),
  );
});

it("finds the drag and the buoyancy of a sphere within a sphere", async () => {
  const row = await first({
    mesh: grid({ min: [0, -0.6], max: [0.6, 0.6], cells: [32, 64], axisymmetric: true }),
    solids: solids({
      ball: { shape: "hypot(x, y - 0.007) - 0.25", velocity: [0, 1] },
      shell: { shape: "0.5 - hypot(x, y - 0.007)" },
    }),
    physics: [stokes({ outside: syrup, gravity: [0, -100] })],
  });
  // Haberman and Sayre's factor, at a ratio of the radii of 1/2.
  const factor = (1 - 1 / 32) / (1 - 9 / 8 + 5 / 16 - 9 / 128 + 1 / 64);
  expect(row["ball.forceY"] / ((100 * 4 * Math.PI) / 3 / 64 - 1.5 * Math.PI * factor)).toBeCloseTo(1, 1.7);
});

it("passes all of an inflow round a post", async () => {
  const simulation = await createSimulation(
    {
      mesh: unitBox([32, 32]),
      solids: solids({ post: { shape: "hypot(x - 0.4, y - 0.45) - 0.17" } }),
      physics: [
        stokes({
          outside: syrup,
          boundaries: { xmin: { type: "inflow", velocity: [1, 0] }, xmax: "outflow" },
        }),
      ],
      time: { end: 0 },
    },
    environment,
  );
  const leaving = simulation.mesh.read(simulation.field("velocityX")).filter((_, n) => n % 33 === 32);
  expect(leaving.reduce((sum, u) => sum + u / 32, 0)).toBeCloseTo(1, 4);
});

it("refuses a free body", async () => {
  const ball = { shape: "hypot(x - 0.5, y - 0.5) - 0.2", density: 2 };
  await expect(
    first({ mesh: unitBox([16, 16]), solids: solids({ ball }), physics: [stokes({ outside: syrup })] }),
  ).rejects.toThrow("no free body");
});

describe("conformance among solids", () => {
  const description = {
    mesh: unitBox([24, 24]),
    interface: levelSet({ shape: "hypot(x - 0.5, y - 0.3) - 0.22" }),
    solids: solids({
      slope: { shape: "y - 0.1 - 0.2*x", contactAngle: 60 },
      rod: { shape: "hypot(x - 0.3, y - 0.75) - 0.12", velocity: [0.2, 0] },
    }),
    physics: [
      stokes({ inside: { density: 2, viscosity: 20 }, outside: syrup, surfaceTension: 1, gravity: [0, -1] }),
    ],
    time: { end: 2 },
  };
  for (const { name, run } of physicsConformance({ case: description, environment })) it(name, run);
});
