/**
 * Whether a checkpoint belongs to a case. Cases are compared as users wrote them, so a default that a later release adds
 * does not part them. Checkpoints hold the case itself and not its hash, so later releases can also allow more to differ.
 */
import { formatPath, type Path, type Problem } from "@isofront/kernel";
import { checksum } from "./format.js";

/** A case as JSON can hold it. */
export type PlainCase = Readonly<Record<string, unknown>>;

/** Keys of `time` that set how far and in what steps the same problem is solved. */
const FREE_TIME_KEYS = ["end", "cfl", "maxStep", "step"];
/** Lists of more numbers than this are data, and are kept as a checksum. */
const LONGEST_LIST = 64;

const isMap = (value: unknown): value is PlainCase =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const without = (map: unknown, keys: readonly string[]): PlainCase =>
  Object.fromEntries(Object.entries(isMap(map) ? map : {}).filter(([key]) => !keys.includes(key)));

/** Turns a case from a script or a file into plain data. A function becomes its source text. */
export function plainCase(written: object): PlainCase {
  const plain = (_: string, value: unknown): unknown => {
    if (typeof value === "function") return String(value);
    const isData =
      ArrayBuffer.isView(value) ||
      (Array.isArray(value) &&
        value.length > LONGEST_LIST &&
        value.every((each) => typeof each === "number"));
    if (!isData) return value;
    const numbers = Float64Array.from(value as ArrayLike<number>);
    return `${numbers.length} values with checksum ${checksum(new Uint8Array(numbers.buffer))}`;
  };
  return JSON.parse(JSON.stringify(written, plain)) as PlainCase;
}

/** One spelling for what means the same: `"2"` and 2, `{ type: CSV }` and `csv`, `a + b` and `a+b`, `[]` and nothing. */
function canonical(value: unknown): unknown {
  if (typeof value === "string")
    return Number.isNaN(Number(value)) ? value.replace(/\s/g, "") : Number(value);
  if (Array.isArray(value)) return value.length > 0 ? value.map(canonical) : undefined;
  if (!isMap(value)) return value;
  const entries = Object.entries(value).map(([key, entry]) => [key, canonical(entry)]);
  const map = Object.fromEntries(entries.filter(([, entry]) => entry !== undefined)) as Record<
    string,
    unknown
  >;
  if (typeof map.type === "string") map.type = map.type.toLowerCase();
  return Object.keys(map).join() === "type" ? map.type : map;
}

/** A component that is named alone, as `{ type }`. */
const spelledOut = (value: unknown): unknown =>
  typeof value === "string" ? { type: value.toLowerCase() } : value;

function compare(saved: unknown, present: unknown, path: Path): Problem[] {
  if (saved === present) return [];
  const [then, now] = [spelledOut(saved), spelledOut(present)];
  const areTexts = typeof saved === "string" && typeof present === "string";
  // A name alone may be a type in another letter case. If it is a parameter, the values are compared as well.
  if (areTexts && /^[\w-]{3,}$/.test(saved) && saved.toLowerCase() === present.toLowerCase()) return [];
  if (!areTexts && isMap(then) && isMap(now)) {
    if (then.type && now.type && then.type !== now.type)
      return compare(then.type, now.type, [...path, "type"]);
    const keys = new Set([...Object.keys(then), ...Object.keys(now)]);
    return [...keys].flatMap((key) => compare(then[key], now[key], [...path, key]));
  }
  if (Array.isArray(then) && Array.isArray(now) && then.length === now.length)
    return then.flatMap((entry, i) => compare(entry, now[i], [...path, i]));
  const shown = saved === undefined ? "left out" : JSON.stringify(saved).replace(/(?<=^.{70}).+/, "...");
  return [{ path, message: `the checkpoint is of another case, in which this was ${shown}` }];
}

/** What defines the problem: all but the title, the outputs, the steps, and the parameters that only those use. */
function problemOf(written: PlainCase): unknown {
  const problem = {
    ...without(written, ["title", "parameters", "output"]),
    time: without(written.time, FREE_TIME_KEYS),
  };
  const texts: string[] = [];
  JSON.stringify(problem, (_, value: unknown) => (typeof value === "string" && texts.push(value), value));
  const names = new Set(texts.join(" ").match(/[\p{L}_][\p{L}\p{N}_]*/gu));
  const used = Object.entries(written.parameters ?? {}).filter(([name]) => names.has(name));
  return canonical({ ...problem, parameters: Object.fromEntries(used) });
}

function outputsOf({ output }: PlainCase): unknown[] {
  const entries: unknown[] = Array.isArray(output) ? output : [];
  return entries.map((entry) => canonical(without(spelledOut(entry), ["every"])));
}

/** For each saved output, its place in the present list, or −1. Its `every` may differ. */
export function outputPlaces(saved: PlainCase, present: PlainCase): number[] {
  const outputs = outputsOf(present);
  const places: number[] = [];
  for (const output of outputsOf(saved))
    places.push(
      outputs.findIndex((each, i) => !places.includes(i) && compare(output, each, []).length === 0),
    );
  return places;
}

/** Why a run of the present case cannot go on from a checkpoint of the saved one. */
export function differences(saved: PlainCase, present: PlainCase): Problem[] {
  const outputs = outputsOf(saved).map((output) => spelledOut(output) as PlainCase);
  const dropped = outputPlaces(saved, present).flatMap((place, i) => {
    if (place >= 0 || outputs[i].type === "checkpoint") return [];
    const had = `${formatPath(["output", i])} was ${JSON.stringify(outputs[i])}`;
    return {
      path: ["output"],
      message: `in the checkpoint's case, ${had}. Keep it; only its every may change`,
    };
  });
  return [...compare(problemOf(saved), problemOf(present), []), ...dropped];
}
