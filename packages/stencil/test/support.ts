import { box, BoxList, denseLayout, Engine } from "@isofront/stencil";
import { expect } from "vitest";

function hasNative() {
  try {
    return new Engine({ backend: "native" }).backend === "native";
  } catch (error) {
    if (process.env.CI) throw error;
    return false;
  }
}

/** CI insists on both. Elsewhere the native one is tested if the machine has a C compiler. */
export const BACKENDS = hasNative() ? ["wasm", "native"] : ["wasm"];

export function randomNumbers(seed) {
  let state = (seed >>> 0) + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** An engine with blocks of seeded values in [-1, 1), ghosts included. */
export function bench(backend, cells, seed = 1, threads = 1) {
  const engine = new Engine({ backend, threads });
  const next = randomNumbers(seed);
  const layoutFor = (counts) =>
    denseLayout(
      box(
        counts.map((n) => n + 3),
        counts.map(() => -3),
      ),
    );
  const layout = layoutFor(cells);
  const blocks = [];
  const random = (counts = undefined) => {
    const block = engine.block(counts ? layoutFor(counts) : layout);
    for (let i = 0; i < block.values.length; i++) block.values[i] = 2 * next() - 1;
    blocks.push(block);
    return block;
  };
  return { engine, random, blocks, cells, all: new BoxList(cells.length, [box(cells)]) };
}

/** Runs a scenario compiled and as written, and compares its results and every value of every block. */
export function expectAgreement(backend, cells, seed, scenario) {
  const [actual, expected] = [backend, "javascript"].map((each) => {
    const made = bench(each, cells, seed);
    const results = scenario(made);
    return [...Object.values(results ?? {}), ...made.blocks.flatMap((block) => [...block.values])];
  });
  const differs = (value, i) =>
    value !== expected[i] && !(Math.abs(value - expected[i]) <= 1e-11 * (1 + Math.abs(value)));
  const at = actual.findIndex(differs);
  expect(at < 0 ? "the same" : `entry ${at} is ${actual[at]}, not ${expected[at]}`).toBe("the same");
}
