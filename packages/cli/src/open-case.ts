import { checksum, type Checkpoint } from "@isofront/checkpoint";
import { readNumber } from "@isofront/expression";
import { readCheckpoint, resume } from "@isofront/io";
import {
  createSimulation,
  InputError,
  type Case,
  type Environment,
  type Plugin,
  type Simulation,
} from "@isofront/kernel";
import { Engine } from "@isofront/stencil";
import { readFile, stat } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { catalogue } from "./catalogue.js";
import { loadPlugin } from "./plugin-loading.js";
import { checkSameOnAllRanks } from "./ranks.js";
import { readCase } from "./read-case.js";

/** How to open a case file. */
export interface OpenOptions extends Pick<
  Environment,
  "backend" | "threads" | "communicator" | "timer" | "onWarning" | "onShape" | "poisonWorkspaces"
> {
  /** `results/NAME` by default, after the case file. */
  readonly outputDirectory?: string;
  /** Changes to the case, each as `key.path=value`. */
  readonly set?: readonly string[];
  /** Goes on from the checkpoint in the output folder, or starts from the beginning if there is none. */
  readonly resume?: boolean;
  /** Receives what a user should know, as about a resumed run. */
  readonly onNote?: (note: string) => void;
}

const LARGEST_INPUT = 2 ** 30;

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

async function readInput(file: string): Promise<Uint8Array> {
  if ((await stat(file)).size > LARGEST_INPUT) throw new Error("it has more than 1 GiB");
  return readFile(file);
}

/** The machine's memory, or that of the container. */
function memoryLimit(): number {
  return Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
}

/** The back end that made a checkpoint, if it works here. Only that one goes on bit for bit. */
async function backendOf(checkpoint: Checkpoint | undefined): Promise<Environment["backend"]> {
  if (checkpoint?.backend !== "native") return checkpoint?.backend === "wasm" ? "wasm" : "auto";
  try {
    await new Engine({ backend: "native" }).dispose();
    return "native";
  } catch {
    return "auto";
  }
}

function ownShare(simulation: Simulation, folder: string): Checkpoint {
  const { components } = simulation.snapshot();
  return readCheckpoint(folder, {
    placing: (key, field) => components[key]?.placings?.[field],
    isChecked: true,
  })!;
}

/** The environment of a case whose paths are relative to a folder: every Isofront type by name, and formulas for numbers. */
export function caseEnvironment(folder = "."): Environment {
  return {
    catalogue: catalogue(folder),
    readNumber,
    readFile: (name) => readInput(path.resolve(folder, name)),
    memory: memoryLimit(),
  };
}

/** Assembles the simulation that a YAML or JSON file describes. A mistake is reported with its file, line and key. */
export async function openCase(
  file: string,
  { set = [], backend = "auto", onNote, ...options }: OpenOptions = {},
): Promise<Simulation> {
  const document = readCase(file);
  for (const change of set) document.set(change);
  const { dir: folder, name } = path.parse(file);
  const { plugins = [], ...description } = document.content();
  const { threads, communicator, timer, onWarning, outputDirectory = path.join("results", name) } = options;
  const task = [plugins, description, outputDirectory, options.resume ?? false, backend];
  checkSameOnAllRanks(communicator, checksum(Buffer.from(JSON.stringify(task))), "cases or options");
  // Ranks read their shares of the fields once they know them. The first checks the file for all.
  const outline = communicator && { placing: () => "none" as const, isChecked: communicator.rank > 0 };
  const checkpoint = options.resume ? readCheckpoint(outputDirectory, outline) : undefined;
  const environment = caseEnvironment(folder);
  const files: Record<string, number> = {};
  let simulation: Simulation | undefined;
  try {
    simulation = await createSimulation({ output: DEFAULT_OUTPUT, ...description } as Case, {
      ...environment,
      threads,
      communicator,
      timer,
      poisonWorkspaces: options.poisonWorkspaces,
      onWarning,
      onNote,
      onShape: options.onShape,
      outputDirectory,
      backend: backend === "auto" ? await backendOf(checkpoint) : backend,
      plugins: await loadPlugins(plugins, folder),
      source: { name, text: document.text, files },
      async readFile(input) {
        const bytes = await environment.readFile!(input);
        files[input] = checksum(bytes);
        checkSameOnAllRanks(communicator, files[input], `files as ${input}`);
        return bytes;
      },
    });
    if (checkpoint) {
      const notes = resume(simulation, outline ? ownShare(simulation, outputDirectory) : checkpoint);
      for (const note of [`Resuming at t = ${simulation.time}, step ${simulation.steps}.`, ...notes])
        onNote?.(note);
    } else if (options.resume) {
      onNote?.(`There is no checkpoint in ${outputDirectory}, so the run starts from the beginning.`);
    }
    return simulation;
  } catch (error) {
    await simulation?.dispose();
    throw document.locate(error);
  }
}
