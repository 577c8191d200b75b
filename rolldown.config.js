// Builds the package in the current folder as one unminified file. Node loads a module in about 2 ms, so a hundred
// small ones would take longer than a short simulation.
import { existsSync } from "node:fs";
import { defineConfig } from "rolldown";

/** Files that are loaded by their own path: the package itself, and the stencil engine's platforms and worker. */
const ENTRIES = ["index", "browser-platform", "node/platform", "node/worker"].filter((name) =>
  existsSync(`src/${name}.ts`),
);

export default defineConfig({
  input: Object.fromEntries(ENTRIES.map((name) => [name, `src/${name}.ts`])),
  external: (id) => /^[@#a-z]/.test(id) && !id.startsWith("src/"),
  logLevel: "warn",
  output: { dir: "dist", chunkFileNames: "shared-[name].js", comments: { jsdoc: false } },
});
