import { FOLDER, saveCheckpoint } from "@isofront/io";
import { InputError, onAnyRank, optional, type Simulation } from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import path from "node:path";
import { openCase, type OpenOptions } from "../open-case.js";
import { Profile } from "../profile.js";
import { ProgressLine } from "../progress.js";
import { statusAfter } from "../status.js";
import { onStopRequest } from "../stopping.js";
import { table } from "../table.js";

/** The user stopped the run. */
export class Interrupted extends Error {}

async function runWithProgress(simulation: Simulation, progress: ProgressLine | undefined): Promise<void> {
  const controller = new AbortController();
  const endWatch = onStopRequest(() => controller.abort());
  try {
    await simulation.run({ signal: controller.signal, onProgress: progress?.update });
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "AbortError")) throw error;
    saveCheckpoint(simulation);
    throw new Interrupted(
      `stopped at t = ${simulation.time} and saved. To go on, repeat the command with --resume.`,
    );
  } finally {
    endWatch();
    progress?.end();
  }
}

/** Only the first rank writes, and the others must not go on without it. */
function lockOnAllRanks(simulation: Simulation): void {
  let refusal: Error | undefined;
  try {
    simulation.get(optional(FOLDER))?.lock();
  } catch (error) {
    refusal = error as Error;
  }
  if (onAnyRank(simulation.mesh.split?.communicator, refusal !== undefined))
    throw refusal ?? new InputError("the first rank cannot write the results");
}

function nearby(file: string): string {
  const relative = path.relative(".", file);
  return relative.startsWith("..") ? file : relative || ".";
}

/** Runs a case to its end, and returns the exit status. */
export async function run(
  file: string,
  {
    json,
    strict,
    profile: isProfiled,
    ...options
  }: OpenOptions & { json?: boolean; strict?: boolean; profile?: boolean },
): Promise<number> {
  const started = performance.now();
  const { rank = 0, size: ranks = 1 } = options.communicator ?? {};
  const profile = isProfiled ? new Profile() : undefined;
  const progress = rank === 0 ? new ProgressLine() : undefined;
  const simulation = await openCase(file, {
    ...options,
    ...profile?.watching(options.communicator),
    onWarning: ({ message }) => progress?.interject(`warning: ${message}`),
    onNote: (note) => progress?.interject(note),
  });
  try {
    lockOnAllRanks(simulation);
    await runWithProgress(simulation, progress);
    // Otherwise the checkpoint that it came from would stay behind, and a later end would repeat all since.
    if (options.resume) saveCheckpoint(simulation);
    const { time, steps, mesh } = simulation;
    const { backend = "javascript", threads = 1 } = simulation.get(optional(ENGINE)) ?? {};
    const diagnostics = simulation.diagnostics();
    const status = statusAfter(simulation, strict);
    if (rank > 0) return status;
    if (profile) console.error(profile.toString());
    const wallSeconds = (performance.now() - started) / 1000;
    const folder = simulation.get(optional(FOLDER));
    if (folder?.earlier) console.error(`The earlier results are now in ${nearby(folder.earlier)}`);
    if (json) {
      const result = {
        time,
        steps,
        cells: mesh.cellCount,
        wallSeconds,
        backend,
        threads,
        ...(ranks > 1 && { ranks }),
        diagnostics,
        warnings: simulation.warnings.map(({ message }) => message),
      };
      console.log(JSON.stringify(result, (_, value: unknown) => value ?? null));
      return status;
    }
    console.log(
      `${steps} steps on ${mesh.cellCount} cells in ${wallSeconds.toFixed(2)} s (${backend}, ${ranks > 1 ? `${ranks} ranks of ` : ""}${threads} thread${threads > 1 ? "s" : ""})`,
    );
    console.log(
      table(
        Object.entries(diagnostics).map(([name, value]) => [
          name,
          value === undefined ? "-" : `${Number(value.toPrecision(6))}`,
        ]),
      ),
    );
    if (!folder) return status;
    const page = folder.files.find((name) => name.endsWith(".html"));
    console.log(
      `The results are in ${nearby(folder.path)}${page ? `. Open ${nearby(path.join(folder.path, page))}` : ""}`,
    );
    return status;
  } finally {
    await simulation.dispose();
  }
}
