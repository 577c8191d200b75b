import { navierStokes } from "@isofront/navier-stokes";
import { scalarTransport } from "@isofront/scalar-transport";
import { stokes } from "@isofront/stokes";
import { expect, it } from "vitest";
import { ball, finish, start } from "./support.js";

const fluid = { density: 1, viscosity: 0.1 };
const flow = (more) => navierStokes({ inside: fluid, outside: fluid, ...more });
const sessile = (contactAngle) => ({
  cells: [20, 20],
  shape: ball([0, 0], 0.45),
  physics: [flow({ surfaceTension: 1, boundaries: { xmin: "slip", ymin: { type: "slip", contactAngle } } })],
  end: 2.5,
});

it.each([50, 90, 130])("brings a drop to rest at a contact angle of %d degrees", async (degrees) => {
  const { columns, drift } = await finish(sessile(degrees));
  const angle = (degrees * Math.PI) / 180;
  const radius = 0.45 * Math.sqrt(Math.PI / (2 * angle - Math.sin(2 * angle)));
  expect(Math.abs(columns.maxY / (radius * (1 - Math.cos(angle))) - 1)).toBeLessThan(0.015);
  expect(drift).toBeLessThan(1e-5);
  if (degrees === 90) expect(columns.maxSpeed).toBeLessThan(1e-4);
});

it("takes in what an inflow brings through part of a face, lets it leave, and resumes bit for bit", async () => {
  const boundaries = {
    xmin: { type: "inflow", velocity: [1, 0], shape: "abs(y - 0.5) - 0.13" },
    xmax: "outflow",
    ymin: "slip",
    ymax: "slip",
  };
  const scene = { cells: [24, 16], shape: "1", physics: [flow({ boundaries, tolerance: 1e-11 })], end: 1.5 };
  const [first, second] = [await start(scene), await start(scene)];
  while (first.simulation.time < 0.5) first.simulation.step();
  expect(first.region.measures().volume).toBeCloseTo(0.26 * first.simulation.time, 7);
  second.simulation.restore(first.simulation.snapshot());
  for (const { simulation } of [first, second]) await simulation.run();
  const columns = first.simulation.diagnostics();
  expect(columns.inflowVolume).toBeCloseTo(0.26, 5);
  expect(columns.volume).toBeCloseTo(columns.inflowVolume, 9);
  expect(second.simulation.diagnostics()).toEqual(columns);
  expect(second.fractions()).toEqual(first.fractions());
});

it("raises a drop in creeping flow, with a scalar inside", async () => {
  const physics = [
    stokes({ inside: fluid, outside: { density: 2, viscosity: 0.1 }, gravity: [0, -10] }),
    scalarTransport({
      name: "dye",
      inside: { diffusivity: 1e-3, initial: 1 },
      outside: { diffusivity: 1e-4 },
    }),
  ];
  const { simulation, columns, drift } = await finish({
    cells: [24, 24],
    shape: ball([0.5, 0.35], 0.2),
    physics,
    end: 0.5,
  });
  expect(columns.centroidY).toBeGreaterThan(0.5);
  expect(drift).toBeLessThan(1e-5);
  expect(simulation.mesh.sample(simulation.field("dye"), [0.5, columns.centroidY])).toBeGreaterThan(0.9);
});
