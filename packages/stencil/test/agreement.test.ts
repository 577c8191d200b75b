import {
  box,
  BoxList,
  Computed,
  Constant,
  Engine,
  denseLayout,
  fixed,
  helper,
  input,
  lineLayout,
  maximum,
  minimum,
  optional,
  output,
  reversed,
  scalar,
  scaled,
  stencil,
  sum,
  transposed,
  Variable,
} from "@isofront/stencil";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BACKENDS, expectAgreement } from "./support.js";

const sizes = (minLength = 1) => fc.array(fc.integer({ min: 1, max: 19 }), { minLength, maxLength: 3 });

const square = (x) => x * x;
const limited = helper({ square, weights: [0.25, 0.75] }, ({ square, weights }) => (a, b) => {
  if (a * b <= 0) return { slope: 0, parts: [a, b] };
  return { slope: (weights[0] * a + weights[1] * b) / (1 + square(a - b)), parts: [b, a] };
});

const upwind = stencil(
  "upwind",
  {
    limited,
    phi: input,
    velocity: [input],
    h: [scalar],
    rate: output,
    total: sum,
    low: minimum,
    high: maximum,
  },
  ({ axes, index, limited, phi, velocity, h, rate, total, low, high }) => {
    let change = 0;
    for (const axis of axes) {
      const v = velocity[axis].here;
      const slope = (k) =>
        v > 0 ? phi.at(axis, k) - phi.at(axis, k - 1) : phi.at(axis, 1 - k) - phi.at(axis, -k);
      const {
        slope: s,
        parts: [first],
      } = limited(slope(-2), slope(2));
      change -= (v * s + first * index[axis]) / h[axis] + phi.shifted(axis, 1).at(0, -1);
    }
    rate.set(change);
    total.add(rate.here);
    low.add(change);
    if (phi.here > 0) high.add(change);
  },
);

const branching = stencil(
  "branching",
  { a: input, b: scalar, root: output, sparse: output },
  ({ a, b, root, sparse }) => {
    let x = 1 + Math.abs(b);
    let turns = 0;
    for (let i = 0; i < 30 && Math.abs(x * x - 2 - a.here) > 1e-3; i++) {
      x -= (x * x - 2 - a.here) / (2 * x);
      if (i % 2 === 0 && b > 0) continue;
      turns++;
      if (turns > 2) break;
    }
    const pair = [x, turns];
    if (a.here > b) [pair[0], pair[1]] = [pair[1], pair[0]];
    else if (!(a.here < -0.5) || b === 0) pair[1] *= 3;
    root.set(pair[0] - 2 * pair[1] + ((7 * a.here) % 2));
    if (a.here < 0.9) return;
    const costly = Math.exp(b) + Math.sin(a.at(0, 1));
    if (b > 0.5) sparse.set(costly + Math.log(b));
    sparse.set(sparse.here + costly);
  },
);

const evaluate = function evaluate(tree, leaves) {
  if (typeof tree === "number") return leaves[tree];
  const [a, b, c] = tree.args.map((arg) => evaluate(arg, leaves));
  switch (tree.op) {
    case "+":
      return a + b;
    case "*":
      return a * b;
    case "/":
      return a / (1 + b * b);
    case "min":
      return Math.min(a, b, c);
    case "costly":
      return Math.sin(a) - Math.sqrt(Math.abs(b));
    default:
      return leaves[tree.test] < 0.2 ? a - c : b * c;
  }
};
const formula = stencil(
  "formula",
  { evaluate, tree: fixed(), leaves: [scalar], result: output },
  ({ evaluate, tree, leaves, result }) => result.set(evaluate(tree, leaves)),
);
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof({ maxDepth: 4, depthSize: "max" }, fc.nat(5), {
    weight: 4,
    arbitrary: fc.record({
      op: fc.constantFrom("+", "*", "/", "min", "costly", "?", "?"),
      test: fc.nat(5),
      args: fc.tuple(tie("tree"), tie("tree"), tie("tree")),
    }),
  }),
}));

/** Two results of a loop that ends early, each used under a condition of its own. */
const iterated = stencil(
  "iterated",
  { a: input, b: scalar, first: output, second: output },
  ({ a, b, first, second }) => {
    let [x, y] = [a.here, 0];
    for (let turn = 0; turn < 8; turn++) {
      const next = 0.5 * Math.cos(x);
      [x, y] = [next, next - x];
      if (Math.abs(y) < 1e-2) break;
    }
    if (b > 0) first.set(x);
    if (a.here > b) second.set(y);
  },
);

it("skips the later turns of a loop, wherever its results are used", () => {
  const [engine, cells] = [new Engine(), box([8])];
  const [a, b, first, second] = engine.blocks(denseLayout(cells), 4).blocks;
  const { perCell, nodes } = engine.bind(iterated, { a, b, first, second }, new BoxList(1, [cells])).program;
  expect(perCell.filter((step) => "operation" in step).length).toBeLessThan(nodes.length / 4);
});

// Each trial of the native back end runs the C compiler.
const TITLED = BACKENDS.map((backend) => [backend === "native" ? "native [long]" : backend, backend]);

describe.each(TITLED)("%s agrees with the function as written", (_, backend) => {
  const holds = (cells, scenario, numRuns = 25) =>
    fc.assert(
      fc.property(cells, fc.nat(), (counts, seed) => expectAgreement(backend, counts, seed, scenario)),
      { seed: 1, numRuns },
    );

  it("on an upwind scheme with helpers and reductions, and writes nothing past a row's end", () =>
    holds(sizes(), ({ engine, random, cells, all }) =>
      engine
        .bind(
          upwind,
          { phi: random(), velocity: cells.map(() => random()), h: [0.1, 0.2, 0.3], rate: random() },
          all,
        )
        .run(),
    ));

  it("on a source that is computed from others", () =>
    holds(
      sizes(),
      ({ engine, random, all }) => {
        const inner = new Computed(([x, y]) => x * y, [random(), new Variable(3)]);
        const b = new Computed(([x, y, z]) => (x > 0 ? y : z - x), [random(), inner, 0.5]);
        return engine.bind(branching, { a: random(), b, root: random(), sparse: random() }, all).run();
      },
      4,
    ));

  it("on a choice between offsets or between cells, as a minifier writes it", () => {
    const chosen = stencil("chosen", { a: input, b: output }, ({ a, b }) => {
      const slope = (k) => a.at(0, k + 1) - a.at(0, k);
      const square = (cell) => cell.here ** 2;
      b.set(slope(a.here > 0 ? -1 : a.here < -0.2 ? 1 : 0) + square(b.here > 0 ? a.shifted(0, 1) : a));
    });
    holds(
      sizes(),
      ({ engine, random, all }) => engine.bind(chosen, { a: random(), b: random() }, all).run(),
      3,
    );
  });

  it("on choices that stand as statements, and on optional chains", () => {
    const unused = stencil("unused", { a: input, b: output }, ({ a, b }) => {
      const absent = [][0];
      let pair = [0, 1];
      // eslint-disable-next-line @typescript-eslint/no-unused-expressions
      a.here > 0 ? (pair = [a.here, 2]) : a.here < -0.2 && (pair = [3, a.here]);
      absent?.[0].set(1);
      b.set(pair[0] * pair[1] + (absent?.first.second ?? 4));
    });
    holds(
      sizes(),
      ({ engine, random, all }) => engine.bind(unused, { a: random(), b: random() }, all).run(),
      3,
    );
  });

  it("on masked loops, early returns and masked writes", () =>
    holds(
      sizes(),
      ({ engine, random, all }) =>
        engine.bind(branching, { a: random(), b: random(), root: random(), sparse: random() }, all).run(),
      12,
    ));

  it("on a loop whose results are used under different conditions", () =>
    holds(
      sizes(),
      ({ engine, random, all }) =>
        engine.bind(iterated, { a: random(), b: random(), first: random(), second: random() }, all).run(),
      12,
    ));

  it("on a box list that changes between runs", () =>
    holds(sizes(), ({ engine, random, cells }) => {
      const list = new BoxList(cells.length, []);
      const call = engine.bind(
        upwind,
        { phi: random(), velocity: cells.map(() => 0.5), h: cells, rate: random() },
        list,
      );
      const empty = call.run().total;
      const middle = cells.map((n) => n >> 1);
      list.boxes = [box(middle), box(cells, middle)];
      return { empty, ...call.run() };
    }));

  it("on coarser and finer views", () => {
    const transfer = stencil("transfer", { from: input, to: output }, ({ axes, from, to }) =>
      to.set(to.here + from.here + 2 * from.at(axes.at(-1), 1) + from.at(0, -1)),
    );
    for (const scale of [2, 0.5, 4, 0.25]) {
      holds(
        sizes().filter((cells) => cells.length < 3 || cells[2] < 4),
        ({ engine, random, cells, all }) => {
          const other = scaled(
            random(cells.map((n) => Math.ceil(n * scale))),
            cells.map(() => scale),
          );
          const inner = new BoxList(cells.length, [box(cells, [1])]);
          engine.bind(transfer, { from: other, to: random() }, inner).run();
          if (scale > 1) engine.bind(transfer, { from: random(), to: other }, all).run();
        },
        8,
      );
    }
  });

  it("on a recurrence along x, backwards", () => {
    const sweep = stencil("sweep", { x: output }, ({ x }) => x.set(x.here - 0.5 * x.at(1, -1)));
    holds(sizes(2), ({ engine, random, cells: [nx, ny, ...rest] }) => {
      const lines = new BoxList(2 + rest.length, [box([ny, 1, ...rest], [0, 1 - nx])]);
      engine.bind(sweep, { x: transposed(reversed(random(), 0), 0, 1) }, lines, { sweepAxis: 1 }).run();
    });
  });

  it("on variables, constants, optional arguments and a block that is both read and written", () => {
    const update = stencil(
      "update",
      { x: input, y: output, factor: scalar, extra: optional(input) },
      ({ x, y, factor, extra }) => {
        y.set(factor * x.here + (extra?.at(0, 1) ?? 1));
        y.set(y.here + x.here);
      },
    );
    holds(
      sizes(),
      ({ engine, random, all }) => {
        const [x, factor] = [random(), new Variable(2)];
        const call = engine.bind(update, { x, y: x, factor, extra: undefined }, all);
        call.run();
        factor.value = -0.25;
        call.run();
        engine.bind(update, { x, y: random(), factor: new Constant(1), extra: random() }, all).run();
      },
      10,
    );
  });

  it("on random expression trees", () => {
    const property = fc.property(tree, sizes(2), fc.nat(), (tree, counts, seed) =>
      expectAgreement(backend, counts.slice(0, 2), seed, ({ engine, random, cells, all }) => {
        const line = engine.block(lineLayout(1, 0, cells[1]));
        line.values.forEach((_, j) => (line.values[j] = Math.cos(j)));
        const leaves = [random(), random(), random(), line, 0.7, new Constant(0)];
        engine.bind(formula, { tree, leaves, result: random() }, all).run();
      }),
    );
    fc.assert(property, { seed: 2, numRuns: backend === "wasm" ? 150 : 25 });
  });
});
