import { platform } from "#platform";
import type { NativeLibrary } from "./runtime/platform.js";

/** Builds C source with a compiler on the `PATH`, unless it is in the cache, and loads it. Throws where that cannot be done. */
export function nativeLibrary(source: string, compiler: string): NativeLibrary {
  if (!platform.library) throw new Error("native code needs Node");
  return platform.library(source, compiler);
}
