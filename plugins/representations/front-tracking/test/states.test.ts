import { FRONT_POINTS } from "@isofront/front-tracking";
import { component, SERVICE } from "@isofront/kernel";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ball, chunks, surfaceOf, tracked } from "./support.js";

/** A simulation whose points carry their first place on the inside, and 7 less that on the outside. */
async function carrying(settings) {
  let states;
  const carrier = component({
    kind: SERVICE,
    type: "carrier",
    description: "Puts states on the front.",
    options: z.strictObject({}),
    needs: { front: FRONT_POINTS },
    create(_, { front }) {
      front.carry(1);
      states = front.carry(settings.cells.length);
      const start = () => {
        states.write("inside", front.surface().points);
        states.write(
          "outside",
          front.surface().points.map((x) => 7 - x),
        );
      };
      return { start };
    },
  });
  const simulation = await tracked({ ...settings, services: [carrier()] });
  return { simulation, states };
}

const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

describe.each([1, 2, 3])("in %iD", (dimension) => {
  const each = (value) => Array(dimension).fill(value);
  const at = (x) => each(0.5).with(0, x);
  const n = dimension === 3 ? 20 : 50;

  it("states follow their points through redistribution, and through a snapshot", async () => {
    const velocity = ["x - 0.5", "0.5 - y", 0].slice(0, dimension);
    const settings = { cells: each(n), shape: ball(each(0.5), 0.22), motion: { velocity }, end: Math.LN2 };
    const { simulation, states } = await carrying(settings);
    const first = surfaceOf(simulation).facets;
    await simulation.run();
    const { points, facets } = surfaceOf(simulation);
    if (dimension > 1) expect(facets.length).not.toBe(first.length);
    const origins = points.map((x, i) => 0.5 + (x - 0.5) / [2, 0.5, 1][i % dimension]);
    expect(largest(states.read("inside").map((x, i) => x - origins[i]))).toBeLessThan(0.2 / n);
    expect(largest(states.read("outside").map((x, i) => 7 - x - origins[i]))).toBeLessThan(0.2 / n);

    const other = await carrying(settings);
    other.simulation.restore(simulation.snapshot());
    expect(other.states.read("outside")).toEqual(states.read("outside"));
  });

  it("states outlive a merger", async () => {
    const shape = { union: [ball(at(0.32), 0.14), ball(at(0.68), 0.14)] };
    const { simulation, states } = await carrying({
      cells: each(n),
      shape,
      motion: { normalSpeed: 1 },
      end: 0.1,
    });
    await simulation.run();
    expect(simulation.diagnostics().pieces).toBe(1);
    const [inside, outside] = [states.read("inside"), states.read("outside")];
    expect(largest(inside.map((x, i) => x + outside[i] - 7))).toBeLessThan(1e-12);
    const errors = chunks(surfaceOf(simulation).points, dimension).flatMap((point, p) => {
      const centre = at(point[0] < 0.5 ? 0.32 : 0.68);
      if (Math.abs(point[0] - 0.5) < 2 / n) return [];
      return centre.map((c, a) => c + ((point[a] - c) * 0.14) / 0.24 - inside[dimension * p + a]);
    });
    expect(errors.length).toBeGreaterThan(1);
    expect(largest(errors)).toBeLessThan(0.2 / n);
  });

  it("the front tells sides, normals and nearest places", async () => {
    const { simulation, states } = await carrying({ cells: each(n), shape: ball(each(0.5), 0.3) });
    const front = simulation.get(FRONT_POINTS);
    expect([0.79, 0.81].map((x) => front.sideOf(at(x)))).toEqual(["inside", "outside"]);
    const { points } = front.surface();
    expect(largest(front.normals().map((x, i) => x - (points[i] - 0.5) / 0.3))).toBeLessThan(1e-6);
    const { distance, points: corners, weights } = front.nearest(at(0.9));
    expect(distance).toBeCloseTo(0.1, 2);
    expect(corners.reduce((x, p, c) => x + weights[c] * states.read("inside")[dimension * p], 0)).toBeCloseTo(
      0.8,
      2,
    );
    expect(() => states.write("inside", [1])).toThrow(/for each of \d+ points/);
  });
});
