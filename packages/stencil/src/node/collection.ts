import v8 from "node:v8";
import vm from "node:vm";

/** Less than this is not worth the pause of a collection. */
const WORTH_COLLECTING = 2 ** 25;

let abandoned = 0;
let collect: (() => void) | undefined;

function collector(): () => void {
  if (globalThis.gc) return () => globalThis.gc!();
  v8.setFlagsFromString("--expose-gc");
  const gc = vm.runInNewContext("gc") as () => void;
  v8.setFlagsFromString("--no-expose-gc");
  return gc;
}

/** V8 does not count shared memories when it decides whether to collect, so they would pile up. */
export const garbage = {
  add: (bytes: number): void => void (abandoned += bytes),
  collect(): void {
    if (abandoned < WORTH_COLLECTING) return;
    abandoned = 0;
    (collect ??= collector())();
  },
};
