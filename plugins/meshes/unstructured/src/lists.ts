import type { Lists } from "@isofront/kernel";

/** Lists that all have the same length. */
export function equalLists(items: Int32Array, length: number): Lists {
  const starts = new Int32Array(items.length / length + 1);
  for (let n = 0; n < starts.length; n++) starts[n] = n * length;
  return { starts, items };
}

/** One list, as a view. */
export function listAt({ starts, items }: Lists, n: number): Int32Array {
  return items.subarray(starts[n], starts[n + 1]);
}

/** For each number under `count`, the lists that hold it, in rising order. Negative items are passed over. */
export function invert({ starts, items }: Lists, count: number): Lists {
  const firsts = new Int32Array(count + 1);
  for (let at = 0; at < items.length; at++) if (items[at] >= 0) firsts[items[at] + 1]++;
  for (let n = 0; n < count; n++) firsts[n + 1] += firsts[n];
  const [holders, next] = [new Int32Array(firsts[count]), firsts.slice()];
  for (let n = 0; n < starts.length - 1; n++) {
    for (let at = starts[n]; at < starts[n + 1]; at++) if (items[at] >= 0) holders[next[items[at]]++] = n;
  }
  return { starts: firsts, items: holders };
}

/** For items in groups of one size: the groups that hold each number under `count`. Negative items are passed over. */
export function groupsHolding(items: Int32Array, groupSize: number, count: number): Lists {
  return invert(equalLists(items, groupSize), count);
}

/** Makes a function that computes its value when it is first called. */
export function lazy<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}
