import { ESLint } from "eslint";
import { expect, it } from "vitest";
import { ROOT } from "./support.js";

const eslint = new ESLint({ cwd: ROOT });

/** What the lint says to a source file that imports something. As JavaScript, the file need not be in a project. */
async function objections(folder, specifier) {
  const [{ messages }] = await eslint.lintText(`import "${specifier}";`, {
    filePath: `${folder}/src/trial.js`,
  });
  return messages.map(({ message }) => message);
}

it.each([
  ["plugins/physics/stokes", "@isofront/level-set", /in physics imports nothing from .*representations/],
  [
    "plugins/physics/stokes",
    "@isofront/level-set/internal",
    /in physics imports nothing from .*representations/,
  ],
  ["plugins/representations/dg", "@isofront/stokes", /in representations imports nothing from physics/],
  ["plugins/meshes/grid", "@isofront/distance", /in meshes imports nothing from numerics/],
  ["plugins/meshes/grid", "@isofront/distance/internal", /in meshes imports nothing from numerics/],
  ["plugins/outputs/io", "@isofront/cli", /imports nothing from the command/],
  ["packages/geometry", "@isofront/grid/internal", /does not import a plugin/],
  ["packages/kernel", "@isofront/stencil/internal", /imports no other part/],
  ["plugins/physics/stokes", "../../../representations/dg/src/index.js", /through its main entry/],
  ["examples/plugin-phase-field", "@isofront/distance/internal", /only what a third party may/],
  ["plugins/physics/stokes", "node:fs", /runs in browsers too/],
])("%s may not import %s", async (folder, specifier, message) => {
  expect(await objections(folder, specifier)).toEqual([expect.stringMatching(message)]);
});

it.each([
  ["plugins/physics/stokes", "@isofront/distance/internal"],
  ["plugins/physics/stokes", "@isofront/euler"],
  ["plugins/combined/combustion", "@isofront/level-set"],
])("%s may import %s", async (folder, specifier) => {
  expect(await objections(folder, specifier)).toEqual([]);
});
