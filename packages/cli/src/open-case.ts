import { readNumber } from "@isofront/expression";
import {
  createSimulation,
  InputError,
  type Case,
  type Environment,
  type Plugin,
  type Simulation,
} from "@isofront/kernel";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { CaseDocument } from "./case-document.js";
import { catalogue, loadPlugin } from "./catalogue.js";

/** How to open a case file. */
export interface OpenOptions extends Pick<Environment, "backend" | "threads"> {
  /** `results/NAME` by default, after the case file. */
  readonly outputDirectory?: string;
  /** Changes to the case, each as `key.path=value`. */
  readonly set?: readonly string[];
}

const DEFAULT_OUTPUT = [{ type: "csv" }, { type: "report" }];

async function loadPlugins(given: unknown, folder: string): Promise<Plugin[]> {
  if (!Array.isArray(given) || !given.every((each) => typeof each === "string")) {
    throw new InputError("expected a list of package names or paths", ["plugins"]);
  }
  const plugins: Plugin[] = [];
  for (const [i, specifier] of given.entries()) {
    try {
      plugins.push(await loadPlugin(specifier, folder));
    } catch (error) {
      throw new InputError((error as Error).message, ["plugins", i]);
    }
  }
  return plugins;
}

/** The environment of a case whose paths are relative to a folder: every Isofront type by name, and formulas for numbers. */
export function caseEnvironment(folder = "."): Environment {
  return {
    catalogue: catalogue(folder),
    readNumber,
    readFile: (name) => readFile(path.resolve(folder, name)),
  };
}

/** Assembles the simulation that a YAML or JSON file describes. A mistake is reported with its file, line and key. */
export async function openCase(
  file: string,
  { set = [], ...options }: OpenOptions = {},
): Promise<Simulation> {
  const document = new CaseDocument(file);
  for (const change of set) document.set(change);
  const { dir: folder, name } = path.parse(file);
  // A key with nothing after it is a section that is left out.
  const entries = Object.entries(document.content()).filter(([, value]) => value !== null);
  const { plugins = [], ...description } = Object.fromEntries(entries);
  try {
    return await createSimulation({ output: DEFAULT_OUTPUT, ...description } as Case, {
      ...caseEnvironment(folder),
      ...options,
      outputDirectory: options.outputDirectory ?? path.join("results", name),
      plugins: await loadPlugins(plugins, folder),
      source: { name, text: document.text },
    });
  } catch (error) {
    throw document.locate(error);
  }
}
