import { InputError } from "@isofront/kernel";
import { checkRasterSize, type Raster } from "../raster.js";

const MAGIC = "\x93NUMPY";
const LONGEST_HEADER = 10_000;

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

/** By NumPy's letter for a kind of number and its bytes. */
const READERS: Record<string, ((view: DataView, at: number, isLittle: boolean) => number) | undefined> = {
  b1: (view, at) => Number(view.getUint8(at) > 0),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u8: (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)),
  i8: (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)),
  f2: (view, at, isLittle) => halfFloat(view.getUint16(at, isLittle)),
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
};

/**
 * Reads an array that `numpy.save` wrote.
 * @param isXFirst - Whether it is indexed [x, y, z], and not [z, y, x].
 */
export function parseNpy(bytes: Uint8Array, file: string, isXFirst = false): Raster {
  const refuse = (message: string): never => {
    throw new InputError(`${file}: ${message}`);
  };
  const textAt = (from: number, to: number): string => String.fromCharCode(...bytes.subarray(from, to));
  if (bytes.length < 12 || textAt(0, 6) !== MAGIC) refuse("this is no .npy file. Write it with numpy.save");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [first, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = length > LONGEST_HEADER ? "" : textAt(first, first + length);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header)?.[1];
  const sizes = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (!order || sizes === undefined) return refuse("its header is damaged");
  const [, endian, type = "record"] = /['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)/.exec(header) ?? [];
  const read = Object.hasOwn(READERS, type) && READERS[type];
  if (!read)
    return refuse(`expected booleans, integers or floats; got the type ${type}. Save array.astype(float)`);
  const shape = (sizes.match(/\d+/g) ?? []).map(Number).filter((size) => size !== 1);
  if (shape.length < 1 || shape.length > 3)
    refuse(`expected an array of 1 to 3 dimensions; got the shape (${sizes})`);
  checkRasterSize(file, shape);

  const product = (some: number[]): number => some.reduce((all, size) => all * size, 1);
  const width = Number(type[1]);
  const [needed, present] = [width * product(shape), bytes.length - first - length];
  if (present < needed)
    refuse(`it is cut short: its values need ${needed} bytes, and it has ${Math.max(present, 0)}`);
  const steps = shape.map(
    (_, n) => width * product(order === "True" ? shape.slice(0, n) : shape.slice(n + 1)),
  );
  const [counts, [sx, sy = 0, sz = 0]] = [shape, steps].map((each) => (isXFirst ? each : each.toReversed()));
  const [nx, ny = 1, nz = 1] = counts;
  const values = new Float64Array(nx * ny * nz);
  for (let k = 0, n = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, n++) {
        values[n] = read(view, first + length + i * sx + j * sy + k * sz, endian !== ">");
        if (!Number.isFinite(values[n]))
          refuse(`expected finite values; that at x, y, z = ${i}, ${j}, ${k} is ${values[n]}`);
      }
    }
  }
  return { counts, values };
}
