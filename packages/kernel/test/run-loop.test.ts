import { createSimulation, INTERFACE, MESH, OUTPUT } from "@isofront/kernel";
import fc from "fast-check";
import { expect, it } from "vitest";
import { declare, physics, withPoint } from "./support.js";

const limited = (name, step, stable = undefined) =>
  physics(() => ({ stepLimits: () => [{ name, step, stable }] }));
const recorder = (log, every) =>
  declare(
    "recorder",
    {
      create: () => ({
        every,
        write: ({ time }) => log.push(time),
        flush: (e) => log.push(e ? "failed" : "flush"),
      }),
    },
    OUTPUT,
  )();
const growing = (factor) =>
  physics(
    (_, { mesh }) => {
      const field = mesh.field("amount");
      const diagnostics = () => ({ amount: field.values[0] });
      return {
        start: () => field.values.fill(1),
        afterMove: () => (field.values[0] *= factor),
        diagnostics,
        state: { fields: [field] },
      };
    },
    { needs: { mesh: MESH } },
  );

it("hits each output's times exactly, and never exceeds a limit", async () => {
  const hundredths = fc.integer({ min: 1, max: 150 });
  const property = fc.asyncProperty(
    hundredths,
    hundredths,
    hundredths,
    fc.double({ min: 0.003, max: 2, noNaN: true }),
    async (a, b, end, step) => {
      const logs = [[], []];
      const output = [a, b].map((every, i) => recorder(logs[i], every / 100));
      const simulation = await createSimulation(
        withPoint({ physics: [limited("test", step)], time: { end: end / 100 }, output }),
      );
      await simulation.run({ onProgress: ({ dt }) => expect(dt).toBeLessThanOrEqual(step * (1 + 2e-6)) });
      [a, b].forEach((every, i) => {
        const times = Array.from({ length: Math.ceil(end / every) }, (_, k) => (k * every) / 100);
        expect(logs[i]).toEqual([...times, end / 100, "flush"]);
      });
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 100 });
});

it("names the limit that binds, and takes equal steps up to the end", async () => {
  const simulation = await createSimulation(
    withPoint({ physics: [limited("slow", 0.9), limited("fast", 0.3)] }),
  );
  expect(simulation.step()).toEqual({ time: 0.25, steps: 1, dt: 0.25, limit: "fast", share: 0.25 });
});

it("runs the stages in order, around the move of the interface", async () => {
  const log = [];
  const stages = (who) =>
    Object.fromEntries(
      ["start", "beforeMove", "afterMove", "afterStep"].map((s) => [s, () => log.push(`${who}.${s}`)]),
    );
  const moveBy = (motions) => ({
    stepLimits: () => [],
    advance: () => log.push(`move by ${motions.length}`),
  });
  const front = declare("front", { create: () => ({ regions: [], moveBy }) }, INTERFACE);
  const both = ["a", "b"].map((who) => physics(() => ({ ...stages(who), motion: {} })));
  await (await createSimulation(withPoint({ interface: front(), physics: both }))).run();
  expect(log.join()).toBe(
    "a.start,b.start,a.beforeMove,b.beforeMove,move by 2,a.afterMove,b.afterMove,a.afterStep,b.afterStep",
  );
});

it("takes fixed steps without a sliver, and refuses an unstable one", async () => {
  const simulation = await createSimulation(
    withPoint({ physics: [limited("wave", 0.05, 0.2)], time: { end: 1, step: 0.1 } }),
  );
  await simulation.run();
  expect([simulation.steps, simulation.time]).toEqual([10, 1]);
  const unstable = createSimulation(
    withPoint({ physics: [limited("wave", 0.05, 0.2)], time: { end: 1, step: 0.5 } }),
  );
  await expect(unstable).rejects.toThrow("time.step: a step of 0.5 is above the wave limit, 0.2");
});

it("stops on abort, flushes, and can go on", async () => {
  const [log, controller] = [[], new AbortController()];
  const simulation = await createSimulation(
    withPoint({ time: { end: 1, step: 0.25 }, output: [recorder(log, undefined)] }),
  );
  const onProgress = ({ steps }) => steps === 2 && controller.abort(new Error("enough"));
  await expect(simulation.run({ signal: controller.signal, onProgress })).rejects.toThrow("enough");
  await simulation.run();
  expect(log).toEqual([0, 0.25, 0.5, "flush", 0.75, 1, "flush"]);
});

it("stops at a value that is not finite, before any output sees it", async () => {
  const log = [];
  const simulation = await createSimulation(
    withPoint({
      physics: [growing(1e200)],
      time: { end: 1, step: 0.25 },
      output: [recorder(log, undefined)],
    }),
  );
  await expect(simulation.run()).rejects.toThrow("amount: the value is not finite at (0.5), t = 0.5.");
  expect(log).toEqual([0, 0.25, "failed"]);
});

it("stops when a limit collapses", async () => {
  for (const step of [0, 1e-300, NaN]) {
    await expect(
      (await createSimulation(withPoint({ physics: [limited("sound", step)] }))).run(),
    ).rejects.toThrow(/the sound limit shrank/);
  }
});

it("restores a snapshot, and refuses one of another case", async () => {
  const make = () => createSimulation(withPoint({ physics: [growing(3)], time: { end: 1, step: 0.25 } }));
  const [first, second] = [await make(), await make()];
  first.step();
  second.restore(first.snapshot());
  await second.run();
  expect(second.diagnostics()).toEqual({ time: 1, amount: 81 });
  const other = await createSimulation(withPoint({}));
  expect(() => first.restore(other.snapshot())).toThrow(/another case/);
});

it("lets a component upgrade the state that an earlier release saved, or that it did not have", async () => {
  const counter = physics(() => {
    let total = 0;
    const state = {
      save: () => ({ total }),
      restore: (saved) => (total = saved.total),
      upgrade: ({ fields, values }) => ({ fields, values: { total: values.total ?? values.count ?? -1 } }),
    };
    return { state, diagnostics: () => ({ total }) };
  });
  const simulation = await createSimulation(withPoint({ physics: [counter] }));
  const totalAfter = (components) => (
    simulation.restore({ time: 0.5, steps: 1, components }),
    simulation.diagnostics().total
  );
  expect([totalAfter({ "physics[0] test": { fields: {}, values: { count: 7 } } }), totalAfter({})]).toEqual([
    7, -1,
  ]);
});
