// Writes the JavaScript of every workspace, in one process. A package becomes one unminified file for each entry: Node
// loads a module in about 2 ms, so a hundred small ones would take longer than a short simulation.
import fs from "node:fs";
import path from "node:path";
import { rolldown } from "rolldown";
import { ROOT, WORKSPACES, writeIfChanged } from "./packages.js";

/** Files that are loaded by their own path: the two entries of a package, and the stencil engine's platforms and worker. */
const ENTRIES = ["index", "internal", "browser-platform", "node/platform", "node/worker"];

function filesIn(folder, extension) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => name.replaceAll(path.sep, "/"));
}

async function bundle({ folder, manifest }) {
  const cwd = path.join(ROOT, folder);
  const sources = filesIn(path.join(cwd, "src"), ".ts").map((name) => name.slice(0, -3));
  // The examples find their modules and data by path, so each of their files stays one.
  const entries = manifest.private ? sources : ENTRIES.filter((name) => sources.includes(name));
  const build = await rolldown({
    cwd,
    input: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
    external: (id) => /^[@#a-z]/.test(id) && !id.startsWith("src/"),
    logLevel: "warn",
  });
  const { output } = await build.generate({
    chunkFileNames: "shared-[name].js",
    comments: { jsdoc: false },
    minifyInternalExports: false,
    ...(manifest.private && { preserveModules: true, preserveModulesRoot: "src" }),
  });
  await build.close();
  const dist = path.join(cwd, "dist");
  for (const name of filesIn(dist, ".js"))
    if (!output.some(({ fileName }) => fileName === name)) fs.rmSync(path.join(dist, name));
  for (const { fileName, code } of output) writeIfChanged(path.join(dist, fileName), code);
}

// The playground is bundled for browsers, by its own script.
await Promise.all(WORKSPACES.filter(({ name }) => name !== "playground").map(bundle));
