/** What users stored with a release opens, whole, in every later one. The fixtures are never written again. */
import { openCase } from "@isofront/cli";
import { readCheckpoint } from "@isofront/io";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { RELEASES } from "../../../.ci/compatibility/fixtures.js";
import { readingsOf } from "../../../.ci/compatibility/readings.js";
import { folderWith, shrunk } from "./support.js";

const ROUND_OFF = 1e-9;

/**
 * The checkpoints that no longer go on as their release did, each with the reason as a comment.
 * - `tolerance`: the relative difference of readings, where a scheme has since been corrected.
 * - `upgraded`: the saved fields and values that a `state.upgrade` turns into others.
 * For example: `"release-0.1.0/stokes": { tolerance: 0.02, upgraded: ["solvedAt"] }`
 */
const CHANGED = {
  // Surface tension no longer leaves a net force on a closed front.
  "release-0.1.0/heated-bubble": { tolerance: 0.005 },
  "release-0.1.0/low-density-ratio": { tolerance: 0.005 },
  // Water and air have another default transport, which starts from the velocity and its rate.
  "release-0.1.0/water-and-air-level-set": { tolerance: 0.1, upgraded: ["acceleration"] },
  "release-0.1.0/water-and-air-front-tracking": { tolerance: 0.1, upgraded: ["acceleration"] },
  "release-0.1.0/water-and-air-conservative-level-set": { tolerance: 0.1, upgraded: ["acceleration"] },
  // They name no coupling, and the default is now front-flux.
  "release-0.1.0/amr": { tolerance: 0.02 },
  "release-0.1.0/two-gases": { tolerance: 0.02 },
  "release-0.1.0/water-and-gas": { tolerance: 0.02 },
};

/** The readings that are too far from a release's. Each component of a vector is measured by the largest. */
function departures(found, expected, tolerance) {
  const vectorOf = (name) => name.replace(/[XYZ]$/, "");
  const entries = Object.entries(expected);
  return entries.flatMap(([name, value]) => {
    const sizes = entries.map(([other, size]) => (vectorOf(other) === vectorOf(name) ? Math.abs(size) : 0));
    const isNear = Math.abs(found[name] - value) <= tolerance * Math.max(...sizes);
    return isNear ? [] : `${name} is ${found[name]}, and was ${value}`;
  });
}

/** The saved fields and values that a simulation does not hold bit for bit. Outputs are judged by their files. */
function lostState(saved, simulation, upgraded) {
  const { components } = simulation.snapshot();
  const bits = (value) =>
    value instanceof Float64Array ? Buffer.copyBytesFrom(value).toString("hex") : value;
  return Object.entries(saved.components).flatMap(([key, { fields, values }]) => {
    const held = { ...components[key]?.fields, ...components[key]?.values };
    return Object.entries(key.startsWith("output") ? {} : { ...fields, ...values })
      .filter(([name, value]) => !upgraded.includes(name) && !Object.is(bits(held[name]), bits(value)))
      .map(([name]) => `${key}: ${name}`);
  });
}

async function open(file, options) {
  const simulation = await openCase(file, { backend: "wasm", outputDirectory: folderWith(), ...options });
  onTestFinished(() => simulation.dispose());
  return simulation;
}

describe.each(RELEASES)("$name", ({ name: release, folder }) => {
  const cases = fs.readdirSync(join(folder, "cases")).filter((name) => name.endsWith(".yaml"));
  it.each(cases)("%s opens, on a smaller mesh", async (name) => {
    const file = join(folder, "cases", name);
    const readings = Object.values((await open(file, { set: shrunk(file) })).diagnostics());
    expect(readings.filter(Number.isNaN)).toEqual([]);
  });

  it.each(fs.readdirSync(join(folder, "checkpoints")))(
    "%s resumes whole, and goes on as it did",
    async (name) => {
      const { tolerance = ROUND_OFF, upgraded = [] } = CHANGED[`${release}/${name}`] ?? {};
      const copy = folderWith();
      fs.cpSync(join(folder, "checkpoints", name), copy, { recursive: true });
      const read = (file) => fs.readFileSync(join(copy, file), "utf8");
      const rows = () => read("diagnostics.csv").trimEnd().split("\n");
      const { end, resumed, reached } = JSON.parse(read("readings.json"));
      const [{ snapshot }, written, notes] = [readCheckpoint(copy), rows(), []];
      const simulation = await open(join(copy, "case.yaml"), {
        outputDirectory: copy,
        resume: true,
        set: [`time.end=${end}`],
        onNote: (note) => notes.push(note),
      });
      expect(notes[0]).toBe(`Resuming at t = ${snapshot.time}, step ${snapshot.steps}.`);
      expect(lostState(snapshot, simulation, upgraded)).toEqual([]);
      expect(departures(readingsOf(simulation), resumed, tolerance)).toEqual([]);
      await simulation.run();
      expect(departures(readingsOf(simulation), reached, tolerance)).toEqual([]);
      expect(written.map((row, i) => rows()[i].slice(0, row.length))).toEqual(written);
      expect(parseFloat(rows().at(-1))).toBe(end);
    },
  );
});

it("notices a run that has not taken up a checkpoint", async () => {
  const folder = join(RELEASES[0].folder, "checkpoints/dg");
  const fresh = await open(join(folder, "case.yaml"));
  const { resumed } = JSON.parse(fs.readFileSync(join(folder, "readings.json"), "utf8"));
  expect(lostState(readCheckpoint(folder).snapshot, fresh, [])).toContain(
    "interface dg-level-set: coefficients",
  );
  expect(departures(readingsOf(fresh), { ...resumed, gone: 1 }, 0.01)).toEqual(
    expect.arrayContaining([expect.stringMatching(/^centroidX is/), "gone is undefined, and was 1"]),
  );
});
