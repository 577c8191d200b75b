import { box, denseLayout, Engine, fixed, helper, input, output, stencil, sum } from "@isofront/stencil";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, truncateSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { BACKENDS, bench, expectAgreement } from "./support.js";

const smooth = stencil("smooth", { a: input, b: output, total: sum }, ({ axes, a, b, total }) => {
  b.set(axes.reduce((value, axis) => value + Math.sin(a.at(axis, 1) - a.at(axis, -1)), a.here) / 3);
  total.add(b.here);
});

describe.each(BACKENDS)("threads on %s", (backend) => {
  it.each([[[301, 203]], [[37, 41, 43]], [[70001]]])("change no bit on %j", async (cells) => {
    const runs = [];
    for (const threads of [1, 2, 3]) {
      const { engine, random, all } = bench(backend, cells, 5, threads);
      const [a, b] = [random(), random()];
      const calls = [engine.bind(smooth, { a, b }, all), engine.bind(smooth, { a: b, b: a }, all)];
      await engine.ready();
      const totals = Array.from({ length: 200 }, (_, i) => calls[i % 2].run().total);
      expect(engine.sharedTiles > 0).toBe(threads > 1);
      runs.push({ totals, bytes: Buffer.from(a.values.slice().buffer).toString("base64") });
      await engine.dispose();
    }
    expect(runs[1]).toEqual(runs[0]);
    expect(runs[2]).toEqual(runs[0]);
  });
});

describe("a stencil that cannot be compiled is refused by name", () => {
  const outside = 2;
  it.each([
    [({ b }) => b.set(outside * b.here), /Stencil wrong: "outside" comes from outside/],
    [({ a, b }) => b.set(a.at(0, a.here)), /an offset must be known at set-up, in `b.set/],
    [({ a, b }) => b.set(a.at(2, 1)), /there is no axis 2/],
    [({ a, b }) => b.set(2 * a), /is `.here` missing/],
    [({ a, b }) => b.set([1, 2][a.here]), /an index into a list must be known/],
    [({ a, b }) => b.set([a.here].filter((x) => x > 0).length), /filter\(\) is given must be known/],
    [({ b }) => b.set(Math.random()), /built-in function random/],
    [({ a }) => a.set(1), /an input cannot be set/],
    [({ b }) => b.set(new Date().getTime()), /NewExpression is not supported/],
    [
      ({ b }) => {
        while (b.here > 1) b.set(b.here / 2);
      },
      /a loop must end within/,
    ],
    [({ a, b }) => b.set(a.at(1, -4)), /a is used from index -4 to 0 along axis 1, but holds -3 to 7/],
    [({ b }) => b.set(b.at(0, 1)), /b is written where a neighbouring cell along axis 0 uses it/],
  ])("%#", (body, message) => {
    const { engine, random, all } = bench("wasm", [5, 5]);
    expect(() =>
      engine.bind(stencil("wrong", { a: input, b: output }, body), { a: random(), b: random() }, all),
    ).toThrow(message);
  });
});

it("compiles what a minifier leaves", () => {
  const minified = (0, eval)(
    "({a:t,b:e})=>{let r;t.here>0&&e.set(1),r=t.here<.5||!1?void 0??2:3;for(var n=0;n<2;)r+=n++;e.set(e.here+r)}",
  );
  expectAgreement("wasm", [9], 1, ({ engine, random, all }) =>
    engine
      .bind(stencil("minified", { a: input, b: output }, minified), { a: random(), b: random() }, all)
      .run(),
  );
});

it("refuses a missing argument, another engine's block, and more memory than there can be", () => {
  const { engine, random, all } = bench("wasm", [5]);
  expect(() => engine.bind(smooth, { a: random() }, all)).toThrow(/the argument b must be a block/);
  expect(() => engine.bind(smooth, { a: bench("wasm", [5]).random(), b: random() }, all)).toThrow(
    /a was not made by this engine/,
  );
  expect(() => new Engine().block(denseLayout(box([1000, 1000, 1000])))).toThrow(/7.45 GiB/);
});

describe("in a process of its own", () => {
  const cache = mkdtempSync(join(tmpdir(), "isofront-test-"));
  afterAll(() => rmSync(cache, { recursive: true }));
  const script = (backend, before) => `
    import Module from "node:module";
    import { box, BoxList, denseLayout, Engine, output, stencil, sum } from "@isofront/stencil";
    ${before}
    const engine = new Engine({ backend: "${backend}" });
    const cells = box([701, 700]);
    const count = stencil("count", { a: output, n: sum }, ({ a, n, index }) => {
      a.set(index[0] > 1 ? Math.floor(Math.log(Math.sqrt(Math.max(index[0], 600)))) : 0);
      n.add(a.here);
    });
    const { n } = engine.bind(count, { a: engine.block(denseLayout(cells)) }, new BoxList(2, [cells])).run();
    console.log(engine.backend, n);`;
  const run = (backend, env, before = "") => {
    const options = {
      cwd: import.meta.dirname,
      encoding: "utf8",
      env: { ...process.env, ISOFRONT_CACHE: cache, ...env },
    };
    const { stdout, stderr } = spawnSync(
      process.execPath,
      ["--input-type=module", "-e", script(backend, before)],
      options,
    );
    return stdout.trim() || stderr;
  };
  const total = 3 * 699 * 700;
  const hideKoffi = `const load = Module._load; Module._load = (name, ...rest) => load(name === "koffi" ? "absent" : name, ...rest);`;

  it("auto falls back to wasm with no compiler, a broken one, or no koffi", () => {
    expect(run("auto", { PATH: "", CC: "" })).toBe(`wasm ${total}`);
    expect(run("auto", { CC: "false" })).toBe(`wasm ${total}`);
    expect(run("auto", {}, hideKoffi)).toBe(`wasm ${total}`);
    expect(run("native", { PATH: "", CC: "" })).toMatch(
      /native back end is not available: (no C compiler|the optional)/,
    );
  });

  it.runIf(BACKENDS.includes("native"))("auto compiles once and then reads its cache", () => {
    expect(run("auto", {})).toBe(`native ${total}`);
    const files = readdirSync(cache);
    const forbidCompiling = `const cp = Module.createRequire(process.cwd() + "/")("child_process"); cp.spawnSync = () => ({}); Module.syncBuiltinESMExports();`;
    expect(run("auto", {}, forbidCompiling)).toBe(`native ${total}`);
    expect(readdirSync(cache)).toEqual(files);
  });

  it("traces again what is damaged in the cache, or whose helper has other values", () => {
    expect(run("wasm", {})).toBe(`wasm ${total}`);
    const programs = readdirSync(cache).filter((name) => name.startsWith("program_"));
    expect(programs).toHaveLength(1);
    truncateSync(join(cache, programs[0]), 100);
    expect(run("wasm", {})).toBe(`wasm ${total}`);
    const { engine, random, all } = bench("wasm", [3]);
    const sumWith = (table) => {
      const value = helper(
        { table },
        ({ table }) =>
          () =>
            table[0],
      );
      return engine
        .bind(
          stencil("table", { value, a: input, n: sum }, ({ value, n }) => n.add(value())),
          { a: random() },
          all,
        )
        .run().n;
    };
    expect([sumWith([1]), sumWith([2]), sumWith([1])]).toEqual([3, 6, 3]);
  });

  it.runIf(BACKENDS.includes("native") && process.arch === "x64")("narrower vectors give the same", () => {
    for (const flags of ["-mno-avx512f", "-mno-avx"])
      expect(run("native", { ISOFRONT_CFLAGS: flags })).toBe(`native ${total}`);
  });
});

it.each(BACKENDS)("keeps names that are C out of the code for %s", (backend) => {
  const { engine, all } = bench(backend, [3]);
  const name = '*/ "); \n#error name\n';
  const named = stencil(name, { [name]: input, key: fixed(), total: sum }, (given) =>
    given.total.add(given[given.key].here * 7),
  );
  expect(engine.bind(named, { [name]: 2, key: name }, all).run().total).toBe(42);
});
