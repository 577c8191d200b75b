import fs from "node:fs";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "..");

/** The folders of `plugins`, lowest first. A plugin imports from its own layer and from those before it. */
export const LAYERS = ["meshes", "numerics", "representations", "physics", "combined", "outputs"];

export const readManifest = (folder) =>
  JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));

function workspacesIn(parent, layer) {
  return fs
    .readdirSync(path.join(ROOT, parent))
    .map((name) => ({ name, layer, folder: `${parent}/${name}` }))
    .filter(({ folder }) => fs.existsSync(path.join(ROOT, folder, "package.json")))
    .map((each) => ({ ...each, manifest: readManifest(path.join(ROOT, each.folder)) }));
}

const stray = fs
  .readdirSync(path.join(ROOT, "plugins"))
  .find((name) => !LAYERS.includes(name) && fs.existsSync(path.join(ROOT, "plugins", name, "package.json")));
if (stray) throw new Error(`Move plugins/${stray} into the folder of its layer: ${LAYERS.join(", ")}`);

/** The packages that are published, each with its folder as seen from the root. A plugin also has its layer. */
export const PACKAGES = [
  ...workspacesIn("packages"),
  ...LAYERS.flatMap((layer) => workspacesIn(`plugins/${layer}`, layer)),
];

/** Those, and the examples that are programs. */
export const WORKSPACES = [...PACKAGES, ...workspacesIn("examples")];

/** Leaves a file alone if it is up to date, so that neither the compiler nor a run that is loading it is disturbed. */
export function writeIfChanged(file, text) {
  if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === text) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
