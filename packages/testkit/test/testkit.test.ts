import { grid } from "@isofront/grid";
import { component, MESH, PHYSICS } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { convergenceOrder, physicsConformance, representationConformance } from "@isofront/testkit";
import { expect, it } from "vitest";
import { z } from "zod";

it("fits an order of convergence", () => {
  expect(convergenceOrder([10, 20, 50], [1e-3, 1.25e-4, 8e-6])).toBeCloseTo(3, 10);
});

/** The level set, with one fault put in. */
function faulty(spoil) {
  const { declaration } = levelSet;
  const spoilt = component({
    ...declaration,
    create: (options, needs) => spoil(declaration.create(options, needs)),
  });
  return { mesh: grid, representation: (shape) => spoilt({ shape }), environment: { backend: "wasm" } };
}
const outcome = (subject, name) =>
  representationConformance(subject)
    .find((check) => check.name.includes(name))
    .run();

it("catches a representation that forgets its state, ignores a motion, or claims a refusal that it does not make", async () => {
  const forgetful = faulty((made) => Object.assign(made, { state: {} }));
  await expect(outcome(forgetful, "checkpoint")).rejects.toThrow(/resumed run differs/);
  const deaf = faulty((made) => {
    const moveBy = made.moveBy.bind(made);
    return Object.assign(made, {
      moveBy: (motions) => moveBy(motions.map((motion) => ({ ...motion, normalSpeed: undefined }))),
    });
  });
  await expect(outcome(deaf, "along the normal")).rejects.toThrow(/the volume is/);
  await expect(outcome({ ...deaf, refuses: ["normalSpeed"] }, "along the normal")).rejects.toThrow(
    /expected an InputError/,
  );
});

/** Heat that grows by a rising amount at each step. A fault replaces some of its parts. */
async function failuresOfHeater(fault) {
  const heater = component({
    kind: PHYSICS,
    type: "heater",
    description: "",
    options: z.strictObject({}),
    needs: { mesh: MESH },
    create(_, { mesh }) {
      const [heat, own] = [mesh.field("heat"), { power: 0 }];
      const warm = (by) =>
        mesh.write(
          heat,
          mesh.read(heat).map((value) => value + by),
        );
      return {
        fields: { heat: () => heat },
        state: { fields: [heat], save: () => own, restore: (saved) => Object.assign(own, saved) },
        afterMove: () => warm(++own.power),
        ...fault({ mesh, heat, own, warm }),
      };
    },
  });
  const description = {
    mesh: grid({ min: [0], max: [1], cells: [4] }),
    physics: [heater()],
    time: { end: 1, step: 0.1 },
  };
  const failures = [];
  for (const { run } of physicsConformance({ case: description }))
    await run().catch((error) => failures.push(error.message));
  return failures;
}

let latest;
it.each([
  ["nothing wrong", () => ({}), undefined],
  [
    "state that it keeps to itself",
    ({ heat }) => ({ state: { fields: [heat] } }),
    /resumed run differs.*heat/,
  ],
  [
    "a value that no checkpoint holds",
    ({ heat }) => ({ state: { fields: [heat], save: () => ({ on: true }) } }),
    /saved value on must be/,
  ],
  [
    "a field made in a step",
    ({ mesh }) => ({ afterStep: () => mesh.field("spare") }),
    /make the fields spare/,
  ],
  ["state in its module", ({ warm }) => ((latest = warm), { afterMove: () => latest(1) }), /beside another/],
  [
    "diagnostics that change it",
    ({ own }) => ({ diagnostics: () => (own.power++, {}) }),
    /the two runs differ/,
  ],
  [
    "a value kept in a workspace from one stage to the next",
    ({ mesh, warm }) => {
      const { values } = mesh.workspace().field("kept");
      return { beforeMove: () => values.fill(2), afterMove: () => warm(values[0] > 0 ? 2 : 1) };
    },
    /workspaces are filled with NaN.*heat/,
  ],
  ["no effect", () => ({ afterMove: undefined }), /would prove nothing/],
])("judges a physics with %s", async (_, fault, complaint) => {
  expect(await failuresOfHeater(fault)).toEqual(
    complaint ? expect.arrayContaining([expect.stringMatching(complaint)]) : [],
  );
});
