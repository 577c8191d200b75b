import { component, createSimulation, SERVICE } from "@isofront/kernel";
import { GRID } from "@isofront/grid";
import { BODY_FORCE } from "@isofront/incompressible";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { errorOf, finished, flow, flowCase, fluid, measured } from "./support.js";

const { sin, cos, PI } = Math;
const parabola = (_, y) => 4 * y * (1 - y);
const channel = { cells: [6, 32], mesh: { periodic: ["x"] } };

describe("one fluid", () => {
  it.each(["gmres", "bicgstab"])("converges at second order, by %s", async (solver) => {
    const errors = async (n) => {
      const simulation = await flow({
        cells: [n, 1.5 * n],
        force: [
          "(2 * pi^2 - pi) * sin(pi * x) * cos(pi * y)",
          "(-2 * pi^2 - pi) * cos(pi * x) * sin(pi * y)",
        ],
        boundaries: {
          xmin: "slip",
          ymin: "slip",
          ymax: "slip",
          xmax: { type: "wall", velocity: [0, "sin(pi * y)"] },
        },
        solver,
      });
      return [
        errorOf(simulation, "velocityX", (x, y) => sin(PI * x) * cos(PI * y)),
        errorOf(simulation, "pressure", (x, y) => cos(PI * x) * cos(PI * y)),
      ];
    };
    const [coarse, fine] = [await errors(16), await errors(32)];
    for (const n of [0, 1]) expect(Math.log2(coarse[n] / fine[n])).toBeGreaterThan(1.8);
  });

  it("flows down a channel, driven by a force, by gravity or by the pressure at two outflows", async () => {
    const ends = { xmin: { type: "outflow", pressure: 8 }, xmax: "outflow" };
    for (const drive of [{ force: [8, 0] }, { gravity: [8, -3] }, { mesh: {}, boundaries: ends }])
      expect(errorOf(await flow({ ...channel, ...drive }), "velocityX", parabola)).toBeLessThan(1.1e-3);
  });

  it("carries an inflow to an outflow, whose pressure is that of the fluid at rest", async () => {
    const boundaries = { xmax: { type: "inflow", velocity: ["-4 * y * (1 - y)", 0] }, xmin: "outflow" };
    const simulation = await flow({ boundaries, gravity: [0, -5] });
    expect(errorOf(simulation, "velocityX", (x, y) => -parabola(x, y))).toBeLessThan(2e-3);
    // The inlet has the exact flow rate, which the grid's own profile carries under a gradient that is 2h² weaker.
    const gradient = 8 / (1 + 2 * simulation.mesh.spacing[1] ** 2);
    expect(errorOf(simulation, "pressure", (x, y) => gradient * x - 5 * y)).toBeLessThan(0.1);
  });

  it("flows down a pipe and out between two discs", async () => {
    const pipe = await flow({ mesh: { axisymmetric: true, periodic: ["y"] }, force: [0, 4] });
    expect(errorOf(pipe, "velocityY", (r) => 1 - r * r)).toBeLessThan(1e-3);
    const velocity = ["4 * y * (1 - y) / x", 0];
    const boundaries = { xmin: { type: "inflow", velocity }, xmax: { type: "inflow", velocity } };
    const discs = await flow({ mesh: { axisymmetric: true, min: [0.5, 0] }, boundaries });
    const fall = [0.6, 0.9].map((r) => discs.mesh.sample(discs.field("pressure"), [r, 0.5]));
    expect((fall[0] - fall[1]) / (8 * Math.log(1.5))).toBeCloseTo(1, 1);
  });

  it("takes the mean off a force that nothing could resist, and does not drift", async () => {
    const simulation = await flow({
      mesh: { periodic: ["x", "y"] },
      force: ["7 + 4 * pi^2 * sin(2 * pi * y)", 3],
    });
    expect(errorOf(simulation, "velocityX", (_, y) => sin(2 * PI * y))).toBeLessThan(4e-3);
    expect(errorOf(simulation, "velocityY", () => 0)).toBeLessThan(1e-6);
  });

  it("follows a wall whose speed varies, down to rest", async () => {
    const sliding = { ...channel, boundaries: { ymax: { type: "wall", velocity: ["1 - t", 0] } } };
    expect(
      errorOf(await finished({ ...sliding, time: { end: 0.5 } }), "velocityX", (_, y) => y / 2),
    ).toBeLessThan(1e-5);
    expect((await measured({ ...sliding, time: { end: 1, step: 0.25 } })).maxSpeed).toBe(0);
  });

  it("feels the force and the weight that another component adds", async () => {
    const pushing = component({
      kind: SERVICE,
      type: "pushing",
      description: "Pushes.",
      options: z.strictObject({}),
      needs: { grid: GRID },
      provides: { push: BODY_FORCE },
      create(_, { grid }) {
        const push = { force: grid.field("push", { location: "faces" }), extraWeight: grid.field("extra") };
        push.force.components[0].values.fill(2);
        return { push, afterMove: () => push.extraWeight.values.fill(0.5) };
      },
    });
    const simulation = await createSimulation(
      flowCase({ ...channel, gravity: [4, 0], services: [pushing()], time: { end: 1 } }),
    );
    await simulation.run();
    expect(errorOf(simulation, "velocityX", parabola)).toBeLessThan(1.1e-3);
  });

  it.each([
    [{ outside: { density: 1 } }, /outside\.viscosity.*above 0/s],
    [{ shape: "y - 0.5", inside: fluid(1e-13) }, /inside\.viscosity.*1e-12/s],
    [{ shape: "y - 0.5" }, /inside.*missing/s],
    [{ cells: [8] }, /2 or 3 dimensions/],
    [{ gravity: [1] }, /gravity/],
    [{ force: ["sqrt(x - 0.5)", 0] }, /force.*not finite/s],
    [{ boundaries: { xmin: { type: "inflow", velocity: [1, 0] } } }, /not balanced/],
  ])("refuses %j", (settings, message) => expect(flow(settings)).rejects.toThrow(message));
});
