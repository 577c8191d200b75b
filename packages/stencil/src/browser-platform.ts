import type { Platform } from "./runtime/platform.js";

export const platform: Platform = {
  native: () => "a browser has no C compiler",
  threads: () => undefined,
};
