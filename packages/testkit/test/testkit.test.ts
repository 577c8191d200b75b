import { grid } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { convergenceOrder, representationConformance } from "@isofront/testkit";
import { expect, it } from "vitest";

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
  await expect(outcome(forgetful, "snapshot")).rejects.toThrow(/resumed run differs/);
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
