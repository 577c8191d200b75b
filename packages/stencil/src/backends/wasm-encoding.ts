/** The few parts of the WebAssembly binary format that a kernel needs. Code is a nested list of bytes. */
export type Code = number | readonly Code[];

export const I32 = 0x7f;
export const V128 = 0x7b;
/** The pages of 64 KiB that a 32-bit memory can have. */
export const MOST_PAGES = 65536;

function unsigned(n: number): Code {
  return n < 0x80 ? n : [(n & 0x7f) | 0x80, unsigned(n >>> 7)];
}

function signed(n: number): Code {
  return n >= -0x40 && n < 0x40 ? n & 0x7f : [(n & 0x7f) | 0x80, signed(n >> 7)];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const operator =
  (opcode: Code) =>
  (...operands: Code[]): Code => [operands, opcode];
const access =
  (opcode: Code, alignment: number) =>
  (offset: number, ...operands: Code[]): Code => [operands, opcode, alignment, unsigned(offset)];
const bytesOf = (array: Float64Array | BigUint64Array): Code => [...new Uint8Array(array.buffer)];

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const select = (condition: Code, yes: Code, no: Code): Code => [yes, no, condition, 0x1b];
export const when = (condition: Code, yes: Code, no?: Code): Code => [
  condition,
  0x04,
  0x40,
  yes,
  no ? [0x05, no] : [],
  0x0b,
];
export const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];

export const i32 = {
  constant: (n: number): Code => [0x41, signed(n)],
  load: access(0x28, 2),
  isZero: operator(0x45),
  less: operator(0x48),
  add: operator(0x6a),
  sub: operator(0x6b),
  mul: operator(0x6c),
  shiftLeft: operator(0x74),
  shiftRight: operator(0x75),
  toDouble: operator(0xb7),
};

export const v128 = {
  doubles: (a: number, b = a): Code => [simd(12), bytesOf(Float64Array.of(a, b))],
  bits: (a: bigint, b = a): Code => [simd(12), bytesOf(BigUint64Array.of(a, b))],
  load: access(simd(0), 3),
  loadBoth: access(simd(10), 3),
  store: access(simd(11), 3),
  loadLane: (lane: number, offset: number, address: Code, vector: Code): Code => [
    access(simd(87), 3)(offset, address, vector),
    lane,
  ],
  storeLane: (lane: number, offset: number, address: Code, vector: Code): Code => [
    access(simd(91), 3)(offset, address, vector),
    lane,
  ],
  splat: operator(simd(20)),
  not: operator(simd(77)),
  and: operator(simd(78)),
  or: operator(simd(80)),
  /** Takes the first operand where the third has ones, and the second elsewhere. */
  blend: operator(simd(82)),
  any: operator(simd(83)),
  shiftLeft: operator(simd(203)),
  shiftRight: operator(simd(205)),
};

export const f64x2 = {
  equal: operator(simd(71)),
  less: operator(simd(73)),
  lessOrEqual: operator(simd(75)),
  floor: operator(simd(117)),
  abs: operator(simd(236)),
  neg: operator(simd(237)),
  sqrt: operator(simd(239)),
  add: operator(simd(240)),
  sub: operator(simd(241)),
  mul: operator(simd(242)),
  div: operator(simd(243)),
  /** pmin and pmax, which are one machine instruction each. */
  min: operator(simd(246)),
  max: operator(simd(247)),
};

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const inner of code) flatten(inner, bytes);
  return bytes;
}

function sized(content: Code): Code {
  const bytes = flatten(content);
  return [unsigned(bytes.length), bytes];
}

const text = (name: string): Code => sized([...new TextEncoder().encode(name)]);

/** A module that imports the shared memory `heap.memory` and exports `run(i32, i32, i32)`. */
export function encodeModule(name: string, locals: readonly number[], body: Code): Uint8Array<ArrayBuffer> {
  const sections = {
    types: [1, sized([1, 0x60, 3, I32, I32, I32, 0])],
    imports: [2, sized([1, text("heap"), text("memory"), 0x02, 0x03, 0, unsigned(MOST_PAGES)])],
    functions: [3, sized([1, 0])],
    exports: [7, sized([1, text("run"), 0, 0])],
    code: [10, sized([1, sized([unsigned(locals.length), locals.map((type) => [1, type]), body, 0x0b])])],
    nameForProfilers: [0, sized([text("name"), 1, sized([1, 0, text(name)])])],
  };
  return Uint8Array.from(flatten([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0, Object.values(sections)]));
}
