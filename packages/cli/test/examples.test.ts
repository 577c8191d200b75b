import { openCase } from "@isofront/cli";
import { saveCheckpoint } from "@isofront/io";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, ROOT, shrunk } from "./support.js";

const CASES = join(ROOT, "examples/cases");

/** Goes on to a step, stops as Ctrl-C does, and returns the state. */
async function runTo(steps, file, options) {
  const simulation = await openCase(file, { set: shrunk(file), backend: "wasm", ...options });
  const [stop, first] = [new AbortController(), simulation.steps];
  const onProgress = (progress) => progress.steps >= steps && stop.abort("enough");
  await simulation.run({ signal: stop.signal, onProgress }).catch((error) => expect(error).toBe("enough"));
  saveCheckpoint(simulation);
  const layout = Object.entries(simulation.snapshot().components).map(
    ([key, { fields = {}, values = {} }]) =>
      `${key}: ${[...Object.keys(fields), ...Object.keys(values)].join(" ")}`,
  );
  const reached = { first, last: simulation.steps, layout };
  await simulation.dispose();
  return reached;
}

/** Every file by name. The checkpoint among them holds the whole state. */
function contents(folder) {
  const names = fs.readdirSync(folder).filter((name) => !/^\.|^checkpoint-before/.test(name));
  return new Map(names.map((name) => [name, fs.readFileSync(join(folder, name))]));
}

it.each(fs.readdirSync(CASES).filter((name) => /\.(yaml|json)$/.test(name)))(
  "%s takes a few steps, and writes the same bytes when it is stopped and resumed",
  async (name) => {
    const [file, unbroken, broken] = [join(CASES, name), folderWith(), folderWith()];
    await runTo(5, file, { outputDirectory: unbroken });
    // The broken run also has NaN in its workspaces before each use, so a difference may come from that too.
    const poisoned = { outputDirectory: broken, poisonWorkspaces: true };
    const { last, layout } = await runTo(2, file, poisoned);
    // Users' checkpoints hold these names. A component that changes its own needs a `state.upgrade`, and a test of that.
    expect(layout).toMatchSnapshot();
    expect((await runTo(5, file, { ...poisoned, resume: true })).first).toBe(last);
    const [expected, found] = [contents(unbroken), contents(broken)];
    expect([...found.keys()]).toEqual([...expected.keys()]);
    expect([...expected.keys()].filter((each) => !expected.get(each).equals(found.get(each)))).toEqual([]);
  },
);
