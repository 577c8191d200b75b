import {
  decodeCheckpoint,
  differences,
  encodeCheckpoint,
  outputPlaces,
  plainCase,
  type Checkpoint,
  type Selection,
} from "@isofront/checkpoint";
import {
  component,
  ENVIRONMENT,
  InputError,
  onAnyRank,
  optional,
  OUTPUT,
  TIME,
  WRITTEN_CASE,
  type Simulation,
  type SimulationView,
  type Snapshot,
} from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readPieces } from "./files.js";
import { CHECKPOINTS, FOLDER, OutputFolder } from "./folder.js";

/** By the clock, a run works at least this many times as long as it took to save. */
const WORK_PER_SAVE = 20;

/** The folders of simulations that have no output, and so no folder of their own. */
const spareFolders = new WeakMap<SimulationView, OutputFolder>();
/** The step that is on the disk already. */
const savedSteps = new WeakMap<SimulationView, number>();

function folderOf(simulation: SimulationView): OutputFolder {
  const folder =
    simulation.get(optional(FOLDER)) ??
    spareFolders.get(simulation) ??
    new OutputFolder(simulation.get(ENVIRONMENT));
  spareFolders.set(simulation, folder);
  return folder;
}

/** Saves a simulation, between two steps, in its output folder. Before the first step there is nothing to save. */
export function saveCheckpoint(simulation: SimulationView): void {
  if (simulation.steps === (savedSteps.get(simulation) ?? 0)) return;
  const folder = folderOf(simulation);
  folder.writeCheckpoint((results) =>
    encodeCheckpoint(
      {
        snapshot: simulation.snapshot(),
        backend: simulation.get(optional(ENGINE))?.backend,
        case: plainCase(simulation.get(WRITTEN_CASE)),
        inputs: simulation.get(ENVIRONMENT).source?.files,
        results,
      },
      simulation.mesh.split?.communicator,
    ),
  );
  savedSteps.set(simulation, simulation.steps);
  // Nothing else would release the lock of a spare folder.
  if (!simulation.get(optional(FOLDER))) folder.unlock();
}

/**
 * The latest checkpoint in an output folder, if there is one.
 * @throws InputError if it is damaged.
 */
export function readCheckpoint(folder = "results", selection?: Selection): Checkpoint | undefined {
  const [file, before] = CHECKPOINTS.map((name) => path.join(folder, name)).filter((each) =>
    fs.existsSync(each),
  );
  try {
    return file ? readPieces(file, (source) => decodeCheckpoint(source, selection)) : undefined;
  } catch (error) {
    const { message } = error as Error;
    const cure = before && message.includes("damaged") ? `. Remove it to go on from ${before}` : "";
    throw new InputError(`${file}: ${message}${cure}`);
  }
}

/** The snapshot, with the state of each output under its present place in the list. */
function renumbered(snapshot: Snapshot, places: readonly number[]): Snapshot {
  const moved = (key: string): string =>
    key.replace(/^output\[(\d+)\]/, (_, i) => `output[${places[Number(i)]}]`);
  const entries = Object.entries(snapshot.components).map(([key, state]) => [moved(key), state] as const);
  return { ...snapshot, components: Object.fromEntries(entries) };
}

/**
 * Lets a new simulation go on from a checkpoint, and its outputs from the files in its folder. It touches no file.
 * @returns Notes for the user on what will differ from an unbroken run.
 * @throws InputError if the checkpoint is of another case.
 */
export function resume(simulation: Simulation, checkpoint: Checkpoint): string[] {
  const { snapshot, backend, inputs = {}, results = {} } = checkpoint;
  const present = plainCase(simulation.get(WRITTEN_CASE));
  const saved = checkpoint.case ?? present;
  const problems = differences(saved, present);
  for (const [name, sum] of Object.entries(simulation.get(ENVIRONMENT).source?.files ?? {})) {
    if ((inputs[name] ?? sum) !== sum)
      problems.push({ path: [], message: `the checkpoint is of another case: ${name} has changed since` });
  }
  if (simulation.get(TIME).end < snapshot.time)
    problems.push({
      path: ["time", "end"],
      message: `expected at least ${snapshot.time}, the time of the checkpoint`,
    });
  if (problems.length > 0) throw new InputError(problems);

  simulation.restore(renumbered(snapshot, outputPlaces(saved, present)));
  savedSteps.set(simulation, snapshot.steps);
  const notes = folderOf(simulation)
    .resume(results)
    .map((name) => `${name} is gone or was changed since the checkpoint, so a new one starts here.`);
  const running = simulation.get(optional(ENGINE))?.backend;
  if (backend && running !== backend)
    notes.push(
      `The checkpoint was made with the ${backend} back end. With ${running}, round-off will differ.`,
    );
  return notes;
}

/** The `checkpoint` output. */
export const checkpoint = component({
  kind: OUTPUT,
  type: "checkpoint",
  distributes: true,
  description: "Saves the whole state, now and then and at the end, so that --resume can go on from it.",
  options: z.strictObject({
    every: z
      .number()
      .positive()
      .optional()
      .describe(
        "The time between checkpoints. By default they go by the clock, and leave the steps as they are.",
      ),
    minutes: z
      .number()
      .positive()
      .default(1)
      .describe("Without every: the least time on the clock between two."),
  }),
  needs: { folder: FOLDER },
  create({ every, minutes }) {
    let view: SimulationView;
    let due = performance.now() + 60_000 * minutes;
    return {
      every,
      writesLast: true,
      prepare: (simulation) => void (view = simulation),
      write() {
        const started = performance.now();
        if (every === undefined && !onAnyRank(view.mesh.split?.communicator, started >= due)) return;
        saveCheckpoint(view);
        const ended = performance.now();
        due = ended + Math.max(60_000 * minutes, WORK_PER_SAVE * (ended - started));
      },
      // After a failure the state is that of half a step, and the checkpoint before it is the one to keep.
      flush: (error) => void (error ?? saveCheckpoint(view)),
    };
  },
});
