import fs from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { PACKAGES, ROOT } from "../../../.ci/packages.js";

/** The packages that some source files import, or load with `require`. */
function importsOf(folder) {
  const sources = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const specifiers = sources.flatMap((name) => {
    const text = fs.readFileSync(join(folder, name), "utf8");
    const required = [...text.matchAll(/require\w*\([^"]*?\)?\(?"([^"]+)"\)/gi)].map(
      ([, specifier]) => specifier,
    );
    return [...ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName), ...required];
  });
  const packages = specifiers.filter((each) => !/^([.#]|node:)/.test(each));
  return new Set(packages.map((each) => each.replace(/\/internal$/, "")));
}

it.each(PACKAGES)(
  "$name lists what it imports, and has a README with an example",
  ({ name, folder, manifest }) => {
    const imported = importsOf(join(ROOT, folder, "src"));
    for (const target of Object.values(manifest.imports ?? {}).flatMap(Object.values))
      if (!target.startsWith(".")) imported.add(target.split("/")[0]);
    const { dependencies = {}, optionalDependencies, peerDependencies = {} } = manifest;
    const listed = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    // The command also brings the plugins of the rising bubble, which it loads by name.
    const isBrought = (each) => name === "cli" && PACKAGES.some((p) => p.manifest.name === each && p.layer);
    expect(
      [...imported].filter((each) => !listed.includes(each)),
      "imported, but not listed",
    ).toEqual([]);
    expect(
      listed.filter((each) => !imported.has(each) && !isBrought(each)),
      "listed, but not imported",
    ).toEqual([]);
    expect("@isofront/kernel" in dependencies, "the kernel is a peer").toBe(name === "cli");
    expect(fs.readFileSync(join(ROOT, folder, "README.md"), "utf8")).toMatch(/^```(js|ts|sh|yaml)/m);
  },
);
