import { InputError, type Catalogue, type Plugin } from "@isofront/kernel";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** The components of our own packages, by kind, so that a case loads only those that it names. */
export const PACKAGES: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  grid: { mesh: ["grid"] },
  integrators: { integrator: ["euler", "ssp-rk2", "ssp-rk3", "rk4"] },
  multigrid: { "poisson-solver": ["multigrid"] },
  schemes: { "advection-scheme": ["weno", "eno", "koren", "tvd", "centred", "upwind"] },
  dg: { interface: ["dg-level-set"], "dg-reinitialiser": ["rebuild", "hamilton-jacobi"] },
  "conservative-level-set": { interface: ["conservative-level-set"] },
  "front-tracking": { interface: ["front-tracking"] },
  "level-set": {
    interface: ["level-set"],
    reinitialiser: ["pde", "constrained-pde", "subcell", "fast-marching"],
  },
  "two-way-level-set": { interface: ["two-way-level-set"] },
  "prescribed-motion": { physics: ["prescribed-motion"] },
  "ghost-fluid": { "pressure-jump": ["ghost-fluid"], coupling: ["mgfm", "rgfm", "sgfm", "gfm"] },
  euler: {
    physics: ["euler"],
    "gas-scheme": ["muscl-hancock", "piecewise-linear", "lax-wendroff", "eno-lf"],
    "equation-of-state": ["ideal", "stiffened"],
    "riemann-solver": ["exact", "two-shock", "linearised", "natural", "hll", "hllc"],
  },
  "navier-stokes": {
    physics: ["navier-stokes"],
    "pressure-jump": ["continuum-force"],
    "momentum-transport": ["auto", "consistent", "non-conservative"],
    "viscous-stress": ["laminate", "smoothed", "sharp"],
    "viscous-step": ["implicit", "maximisation", "explicit"],
    "added-viscosity": ["artificial"],
  },
  io: { output: ["csv", "vtk", "png", "checkpoint"] },
  report: { output: ["report"] },
};

/** The file of a module: one that lies beside the command, or else one that is found from a folder. */
function locate(specifier: string, folder: string): string | undefined {
  const fromFolder = path.join(path.resolve(folder), "case");
  for (const base of specifier.startsWith("@isofront/")
    ? [import.meta.url, fromFolder]
    : [fromFolder, import.meta.url]) {
    try {
      return createRequire(base).resolve(specifier);
    } catch {
      if (specifier.startsWith(".")) break;
    }
  }
  return undefined;
}

/** Loads a plugin from a package or a path, as seen from a folder. */
export async function loadPlugin(specifier: string, folder: string): Promise<Plugin> {
  const file = locate(specifier, folder);
  if (!file) {
    const isPath = specifier.startsWith(".") || path.isAbsolute(specifier) || /\.[cm]?js$/.test(specifier);
    const cure = isPath
      ? "A path starts with ./ and is relative to the case file"
      : `Install it with: npm install ${specifier}`;
    throw new InputError(`the plugin ${specifier} was not found. ${cure}`);
  }
  let plugin: unknown;
  try {
    plugin = ((await import(pathToFileURL(file).href)) as { default?: unknown }).default;
  } catch (error) {
    throw new InputError(`the plugin ${specifier} failed to load: ${(error as Error).message}`);
  }
  if (
    !Array.isArray(plugin) ||
    !plugin.every((each) => typeof each === "function" && "declaration" in each)
  ) {
    throw new InputError(`${specifier} is no plugin: its default export must be a list of components`);
  }
  return plugin as Plugin;
}

/** Our own packages, loaded on demand. */
export function catalogue(folder: string): Catalogue {
  return {
    types: (kind) => Object.values(PACKAGES).flatMap((kinds) => kinds[kind] ?? []),
    load(kind, type) {
      const name = Object.keys(PACKAGES).find((each) => PACKAGES[each][kind]?.includes(type));
      return loadPlugin(`@isofront/${name}`, folder);
    },
  };
}
