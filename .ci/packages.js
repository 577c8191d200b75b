import fs from "node:fs";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "..");

export const readManifest = (folder) =>
  JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));

/** The packages that are published, each with its folder as seen from the root. */
export const PACKAGES = ["packages", "plugins"]
  .flatMap((parent) =>
    fs.readdirSync(path.join(ROOT, parent)).map((name) => ({ name, folder: `${parent}/${name}` })),
  )
  .filter(({ folder }) => fs.existsSync(path.join(ROOT, folder, "package.json")))
  .map((each) => ({ ...each, manifest: readManifest(path.join(ROOT, each.folder)) }));
