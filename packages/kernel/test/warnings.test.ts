import { all, createSimulation, includesSolvedFlow, token, WARNINGS } from "@isofront/kernel";
import { expect, it } from "vitest";
import { declare, physics, withPoint } from "./support.js";

async function listening(rest) {
  const heard = [];
  const onWarning = ({ message }) => heard.push(message);
  return { heard, simulation: await createSimulation(withPoint(rest), { onWarning }) };
}

it("gives each warning once, with its time, and takes it back with an earlier state", async () => {
  const worrier = physics(
    (_, { warnings }) => ({
      start: () => warnings.raise({ id: "early", what: "it is cold", cure: "Heat it." }),
      afterStep: ({ time }) =>
        time > 0.3 && warnings.raise({ id: "late", what: "it is hot", cure: "Cool it." }),
    }),
    { needs: { warnings: WARNINGS } },
  );
  const description = { physics: [worrier], time: { end: 1, step: 0.25 } };
  const { heard, simulation } = await listening(description);
  const before = simulation.snapshot();
  await simulation.run();
  expect(heard).toEqual(["it is cold. Heat it.", "it is hot, by t = 0.75. Cool it."]);

  const resumed = await listening(description);
  resumed.simulation.restore(simulation.snapshot());
  expect([resumed.heard, resumed.simulation.warnings]).toEqual([heard, simulation.warnings]);
  simulation.restore(before);
  expect(simulation.warnings.map(({ id }) => id)).toEqual(["early"]);
});

it("refuses a contribution that nothing takes, unless it is empty", async () => {
  const HEAT = token("heat source", { ifUntaken: "Add an oven." });
  const giver = (heat) => declare("flame", { provides: { heat: HEAT }, create: () => ({ heat }) })();
  const oven = declare("oven", { needs: { heats: all(HEAT) }, create: () => ({}) })();
  await expect(listening({ services: [giver({ power: 1 })] })).rejects.toThrow(
    "services[0]: flame gives a heat source, which no component of this case takes. Add an oven.",
  );
  for (const services of [[giver({ power: 1 }), oven], [giver({ power: undefined })]])
    expect((await listening({ services })).heard).toEqual([]);
});

it("warns of a normal speed with no front to move", async () => {
  const { heard } = await listening({ physics: [physics(() => ({ motion: { normalSpeed: 1 } }))] });
  expect(heard).toEqual([expect.stringMatching(/^test \(physics\[0\]\) moves a front by normalSpeed/)]);
});

it("puts appended columns last, where they replace no other", async () => {
  const { heard, simulation } = await listening({
    physics: [
      physics(() => ({ diagnostics: () => ({ a: 1 }), appendedDiagnostics: () => ({ b: 0, c: 3 }) })),
      physics(() => ({ diagnostics: () => ({ b: 2 }) })),
    ],
  });
  expect(Object.entries(simulation.diagnostics()).join(" ")).toBe("time,0 a,1 b,2 c,3");
  expect(heard).toEqual([]);
});

it("takes a motion at its word on being a solved flow, and else goes by where its velocity sits", () => {
  const velocity = { location: "faces", components: [] };
  const motions = [
    { velocity },
    { velocity, isSolvedFlow: false },
    { velocity: [1], isSolvedFlow: true },
    { velocity: [1] },
  ];
  expect(motions.map((motion) => includesSolvedFlow([motion]))).toEqual([true, false, true, false]);
});
