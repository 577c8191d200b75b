import { checksum, decodeCheckpoint, differences, encodeCheckpoint, plainCase } from "@isofront/checkpoint";
import { InputError } from "@isofront/kernel";
import fc from "fast-check";
import { expect, it } from "vitest";

const bytesOf = (checkpoint) => Buffer.concat([...encodeCheckpoint(checkpoint)]);
const named = (value) =>
  fc.dictionary(fc.string({ unit: "grapheme" }), value, { maxKeys: 3, noNullPrototype: true });
const sample = bytesOf({
  snapshot: {
    time: 0.5,
    steps: 3,
    components: { a: { fields: { f: Float64Array.of(1, 2) }, values: { n: 4, s: "é" } } },
  },
});
/** The same bytes with the checksum that fits them. */
function resealed(bytes) {
  const copy = Buffer.from(bytes);
  copy.writeUInt32LE(checksum(copy.subarray(0, -4)), copy.length - 4);
  return copy;
}

it("gives back any state to the bit", () => {
  const state = fc.record(
    {
      fields: named(fc.float64Array()),
      values: named(fc.oneof(fc.double(), fc.string(), fc.float64Array())),
    },
    { noNullPrototype: true },
  );
  const roundTrip = (components, time) => {
    const checkpoint = { snapshot: { time, steps: 7, components }, backend: "wasm" };
    expect(decodeCheckpoint(bytesOf(checkpoint))).toEqual(checkpoint);
  };
  fc.assert(fc.property(named(state), fc.double({ min: 0, max: 1e9, noNaN: true }), roundTrip), { seed: 1 });
});

it("is laid out as documented", () => {
  expect(checksum(Buffer.from("123456789"))).toBe(0xcbf43926);
  const data = 16 + sample.readUInt32LE(12);
  const { fields, values } = JSON.parse(sample.subarray(16, data).toString()).components.a;
  expect([sample.toString("latin1", 0, 8), sample.readUInt32LE(8), data % 8]).toEqual(["ISOFRONT", 1, 0]);
  expect([fields.f.at + 1, values.n.at].map((at) => sample.readDoubleLE(data + 8 * at))).toEqual([2, 4]);
  expect(resealed(sample)).toEqual(sample);
});

it("finds every flipped bit and every cut", () => {
  for (let at = 0; at < sample.length; at++) {
    expect(() => decodeCheckpoint(sample.subarray(0, at))).toThrow(/damaged/);
    expect(() => decodeCheckpoint(sample.with(at, sample[at] ^ (1 << (at % 8))))).toThrow(/damaged/);
  }
});

it("answers malformed bytes under a right checksum with a state or an InputError", () => {
  const survives = (at, byte) => {
    try {
      decodeCheckpoint(resealed(sample.with(at, byte)));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  };
  fc.assert(fc.property(fc.nat(sample.length - 5), fc.nat(255), survives), { seed: 1, numRuns: 2000 });
});

it("tells a later version from damage", () => {
  expect(() => decodeCheckpoint(resealed(sample.with(8, 2)))).toThrow(/has version 2.*Update Isofront/);
});

it("tells the cases of scripts apart by their functions and arrays", () => {
  const written = (shape, speed) => plainCase({ interface: { shape }, physics: [{ type: "p", speed }] });
  const saved = written(new Float32Array(100), (x) => x);
  const differing = (...given) => differences(saved, written(...given)).map(({ path }) => path.join("."));
  expect(differing(Array(100).fill(0), (x) => x)).toEqual([]);
  expect(differing(new Float32Array(100).fill(1, 99), (x) => -x)).toEqual([
    "interface.shape",
    "physics.0.speed",
  ]);
});
