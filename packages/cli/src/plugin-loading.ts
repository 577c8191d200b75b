import { InputError, type Plugin } from "@isofront/kernel";
import fs from "node:fs";
import { createRequire, register } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** A module hook: where a plugin has no Isofront or zod of its own to import, it gets those of the command. */
const LEND_PACKAGES = `export async function resolve(specifier, context, next) {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (error.code !== "ERR_MODULE_NOT_FOUND" || !/^(@isofront\\/|zod$)/.test(specifier)) throw error;
    return next(specifier, { ...context, parentURL: ${JSON.stringify(import.meta.url)} });
  }
}`;
let lending = false;

/** The entry file of one of our packages, beside the command or else as seen from a folder. */
export function locateOwn(name: string, folder = "."): string | undefined {
  for (const base of [import.meta.url, path.resolve(folder, "case"), path.resolve("case")]) {
    try {
      return createRequire(base).resolve(name);
    } catch {
      // The next place may have it.
    }
  }
  return undefined;
}

/** The URL of anyone's module: a file, the folder of a package, or the name of one. */
async function locateOther(specifier: string, folder: string, isPath: boolean): Promise<URL | undefined> {
  // Node can resolve an import from another place than the caller's own only behind a flag.
  const { moduleResolve } = await import("import-meta-resolve");
  const from = (base: string | URL, name: string): URL | undefined => {
    try {
      return moduleResolve(name, base instanceof URL ? base : pathToFileURL(path.resolve(base, "case")));
    } catch {
      return undefined;
    }
  };
  if (!isPath)
    return from(folder, specifier) ?? from(".", specifier) ?? from(new URL(import.meta.url), specifier);
  const target = path.resolve(folder, specifier);
  const manifest = path.join(target, "package.json");
  if (!fs.existsSync(manifest)) return from(folder, pathToFileURL(target).href);
  const { name = "", main = "index.js" } = JSON.parse(fs.readFileSync(manifest, "utf8")) as Record<
    string,
    string
  >;
  return from(target, name) ?? from(target, `./${main}`);
}

async function importPlugin(specifier: string, folder: string): Promise<unknown> {
  const refuseOtherSource = (source: string): void => {
    if (!/^\s*(?!file:)[a-z][a-z\d+.-]+:/i.test(source)) return;
    throw new InputError(
      `expected the name of a package or the path of a file; a ${source.trim().split(":")[0]}: address is not run`,
    );
  };
  refuseOtherSource(specifier);
  const isPath = specifier.startsWith(".") || path.isAbsolute(specifier) || /\.[cm]js$/.test(specifier);
  const isOwn = specifier.startsWith("@isofront/");
  const own = isOwn && locateOwn(specifier, folder);
  const url = own ? pathToFileURL(own) : await locateOther(specifier, folder, isPath);
  if (!url) {
    const cure =
      isPath || specifier.endsWith(".js")
        ? "A path starts with ./ and is relative to the case file, and a package must be built"
        : `Install it with: npm install ${specifier}`;
    throw new InputError(`the plugin ${specifier} was not found. ${cure}`);
  }
  refuseOtherSource(url.href);
  if (/\.[cm]?ts$/.test(url.pathname) && !(process.features as { typescript?: unknown }).typescript)
    throw new InputError(
      `the plugin ${specifier} is TypeScript, which this Node cannot run. Build it with npx tsc, and name the .js file`,
    );
  if (!isOwn && !lending) {
    register(`data:text/javascript,${encodeURIComponent(LEND_PACKAGES)}`);
    lending = true;
  }
  return ((await import(url.href)) as { default?: unknown }).default;
}

/** Loads a plugin from a package or a path, as seen from a folder. */
export async function loadPlugin(specifier: string, folder: string): Promise<Plugin> {
  const plugin = await importPlugin(specifier, folder).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    throw new InputError(`the plugin ${specifier} failed to load: ${(error as Error).message}`);
  });
  if (
    !Array.isArray(plugin) ||
    !plugin.every((each) => typeof each === "function" && "declaration" in each)
  ) {
    throw new InputError(`${specifier} is no plugin: its default export must be a list of components`);
  }
  return plugin as Plugin;
}
