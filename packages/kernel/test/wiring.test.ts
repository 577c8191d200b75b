import {
  all,
  createSimulation,
  kind,
  later,
  listOptions,
  MESH,
  optional,
  OPTIONS,
  part,
  serialCommunicator,
  token,
} from "@isofront/kernel";
import { inject, injectable } from "tsyringe";
import { expect, it } from "vitest";
import { z } from "zod";
import { declare, point, withPoint } from "./support.js";

const [A, B] = [token("a", { hint: "Add a source." }), token("b")];
const source = declare("source", { provides: { a: A }, create: () => ({ a: {} }) });
const user = declare("user", { needs: { a: A }, provides: { b: B }, create: (_, { a }) => ({ b: a }) });
const assemble = (services, environment = {}) => createSimulation(withPoint({ services }), environment);

it("creates components after what they need, and disposes of them in reverse", async () => {
  const log = [];
  const logging = (name, rest) =>
    declare(name, {
      ...rest,
      create: () => (log.push(name), { a: 1, dispose: () => log.push(`~${name}`) }),
    })();
  const simulation = await assemble([
    logging("second", { needs: { a: A } }),
    logging("first", { provides: { a: A } }),
  ]);
  await simulation.dispose();
  expect(log).toEqual(["first", "second", "~second", "~first"]);
  expect(() => simulation.step()).toThrow(/disposed/);
});

it("shares an instance within a simulation, and nothing between two", async () => {
  const services = [user(), source()];
  const [one, two] = await Promise.all([assemble(services), assemble(services)]);
  expect(one.get(B)).toBe(one.get(A));
  expect(one.get(A)).not.toBe(two.get(A));
});

it("names a missing provider, a clash and a cycle", async () => {
  await expect(assemble([user()])).rejects.toThrow(
    'services[0]: user needs "a", which nothing provides. Add a source.',
  );
  await expect(assemble([user(), source(), source()])).rejects.toThrow(
    /source \(services\[1\]\) and source \(services\[2\]\) each provide/,
  );
  const loop = declare("loop", { needs: { b: B }, provides: { a: A }, create: () => ({ a: 1 }) });
  await expect(assemble([user(), loop()])).rejects.toThrow(
    /user \(services\[0\]\) needs loop \(services\[1\]\) needs user.*later\(\)/,
  );
  await expect(
    assemble([], { plugins: [[source], [declare("source", { create: () => ({}) })]] }),
  ).rejects.toThrow(/two plugins declare/);
});

it("answers optional, plural, late and fallback needs", async () => {
  const C = token("c", {
    fallback: () => declare("spare", { provides: { c: C }, create: () => ({ c: 7 }) })(),
  });
  let seen;
  const asking = declare("asking", {
    needs: { none: optional(token("absent")), c: C, b: later(B), each: later(all(A)) },
    provides: { a: A },
    create: (_, { none, c, b, each }) => ({ a: 3, start: () => (seen = [none, c, b(), each()]) }),
  });
  await assemble([asking(), user()]);
  expect(seen).toEqual([undefined, 7, 3, [3]]);
});

it("builds an injectable class", async () => {
  @injectable()
  class Injected {
    b;
    constructor(@inject(OPTIONS.key) options, @inject(MESH.key) mesh) {
      this.b = options.n + mesh.dimension;
    }
  }
  const byClass = declare("class", {
    options: z.strictObject({ n: z.number() }),
    needs: { mesh: MESH },
    provides: { b: B },
    useClass: Injected,
  });
  expect((await assemble([byClass({ n: 4 })])).get(B)).toBe(5);
});

it("lets a plugin define a kind, whose components are chosen by name, by object or in code", async () => {
  const FLUX = kind("flux", "");
  const flux = declare(
    "linear",
    {
      options: z.strictObject({ slope: z.number().default(1) }),
      create:
        ({ slope }) =>
        (x) =>
          slope * x,
    },
    FLUX,
  );
  const options = z.strictObject({
    flux: part(FLUX, [flux])
      .prefault(flux({ slope: 2 }))
      .describe("The flux."),
  });
  const owner = declare("owner", { options, provides: { b: B }, create: ({ flux }) => ({ b: flux(10) }) });
  const result = async (given) => (await assemble([owner(given)])).get(B);
  expect(
    await Promise.all([{}, { flux: "linear" }, { flux: { type: "linear", slope: 3 } }].map(result)),
  ).toEqual([20, 10, 30]);
  await expect(result({ flux: "lineer" })).rejects.toThrow(
    'services[0].flux: there is no flux of type "lineer". Did you mean "linear"?',
  );
  await expect(result({ flux: point() })).rejects.toThrow(/expected kind flux/);
  expect(JSON.parse(JSON.stringify(listOptions(options)))).toMatchObject([
    { key: "flux", description: "The flux.", default: { type: "linear", slope: 2 } },
  ]);
});

it("lists a description that was given before the default", () => {
  const options = z.strictObject({ size: z.number().describe("How large.").default(1) });
  expect(listOptions(options)).toMatchObject([{ description: "How large.", default: 1 }]);
});

it("reports every mistake with its path, and reads text as a number where one is wanted", async () => {
  const options = z.strictObject({ size: z.number().positive(), name: z.string().optional() });
  const sized = declare("sized", { options, provides: { b: B }, create: (b) => ({ b }) });
  const error = await assemble([sized({ size: -1 }), sized({ sise: 1 })]).catch((e) => e);
  expect(error.message.split("\n")).toEqual([
    "services[0].size: expected greater than 0; got -1",
    "services[1].size: missing; expected a number > 0",
    'services[1].sise: unknown key "sise". Did you mean "size"? Accepted: size, name',
  ]);
  const simulation = await assemble([sized({ size: "2", name: "3" })], { readNumber: Number });
  expect(simulation.get(B)).toEqual({ size: 2, name: "3" });
});

it("delivers the serial communicator's messages by tag", () => {
  const message = (tag, value) => ({ rank: 0, tag, values: Float64Array.of(value) });
  const receives = [message(2, 0), message(1, 0)];
  serialCommunicator.exchange([message(1, 10), message(2, 20)], receives);
  expect(receives.map(({ values }) => values[0])).toEqual([20, 10]);
});
