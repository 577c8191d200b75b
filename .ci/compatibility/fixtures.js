import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { readManifest, ROOT } from "../packages.js";

export const FIXTURES = path.join(ROOT, "packages/cli/test/fixtures");

/** The releases that are kept as fixtures. */
export const RELEASES = fs
  .readdirSync(FIXTURES)
  .filter((name) => name.startsWith("release-"))
  .map((name) => ({ name, folder: path.join(FIXTURES, name) }));

/** The names of the published packages of an installed checkout, wherever it keeps them. */
export function packagesIn(checkout) {
  const scope = path.join(checkout, "node_modules/@isofront");
  return fs
    .readdirSync(scope)
    .filter((name) => fs.existsSync(path.join(scope, name, "package.json")))
    .map((name) => readManifest(path.join(scope, name)))
    .flatMap((manifest) => (manifest.private ? [] : [manifest.name]));
}

export const loadPackage = (checkout, name) =>
  import(pathToFileURL(createRequire(path.join(checkout, "package.json")).resolve(name)).href);
