/** Runs one case, on WebAssembly and one thread. */
import { CaseDocument } from "@isofront/case-file";
import { readNumber } from "@isofront/expression";
import { createSimulation, InputError, type Case, type Progress, type Simulation } from "@isofront/kernel";
import { Camera, pictureOptions } from "@isofront/pictures";
import { z } from "zod";
import { CASE_NAME, type Reply, type Request } from "./messages.js";
import { PLUGINS } from "./plugins.js";

/** A frame is sent after this share of the run, and in a slow run after so many milliseconds. */
const [SHARE_PER_FRAME, LONGEST_WAIT] = [1 / 60, 500];
/** A tab is closed by its browser well before the 4 GiB that a process may have. */
const MEMORY = 2 ** 30;

const reply = (message: Reply): void => postMessage(message);

/** Cases may name the files that lie beside the examples. */
async function readFile(name: string): Promise<Uint8Array> {
  const response = await fetch(`cases/${encodeURIComponent(name)}`);
  if (!response.ok) throw new Error("the playground has only the files of its examples");
  return new Uint8Array(await response.arrayBuffer());
}

/** The outputs of a case are not run, but the first that names a field chooses the picture. */
function cameraFor(simulation: Simulation, outputs: unknown): Camera {
  const entries = z.array(z.object(pictureOptions).nullable().catch(null)).catch([]).parse(outputs);
  const chosen = entries.find((entry) => simulation.fieldNames.includes(entry?.field ?? ""));
  const options = chosen ?? z.object(pictureOptions).parse({});
  return new Camera(simulation, { ...options, size: 256, shells: true, plots: true });
}

async function open(text: string): Promise<(request: "run" | "pause") => Promise<void>> {
  const document = new CaseDocument(text, CASE_NAME);
  const { output, plugins, ...description } = document.content();
  let simulation: Simulation;
  try {
    if (plugins) throw new InputError("the playground loads no plugins but those of Isofront", ["plugins"]);
    const environment = { plugins: PLUGINS, backend: "wasm", readNumber, readFile, memory: MEMORY } as const;
    simulation = await createSimulation(description as Case, environment);
  } catch (error) {
    throw document.locate(error);
  }
  const camera = cameraFor(simulation, output);
  let controller = new AbortController();
  let progress: Progress | undefined;
  let sent = { share: 0, at: 0 };
  const send = (state: "paused" | "running"): void => {
    const moment = { scene: camera.scene, frame: camera.take(), row: simulation.diagnostics(), progress };
    const warnings = simulation.warnings.map(({ message }) => message);
    reply({ ...moment, warnings, state: simulation.finished ? "finished" : state });
    sent = { share: progress?.share ?? 0, at: performance.now() };
  };
  const onProgress = (now: Progress): void => {
    progress = now;
    const isDue = now.share - sent.share >= SHARE_PER_FRAME || performance.now() - sent.at > LONGEST_WAIT;
    if (isDue && !simulation.finished) send("running");
  };
  send("paused");
  return async (request) => {
    if (request === "pause") return controller.abort();
    const { signal } = (controller = new AbortController());
    await simulation.run({ signal, onProgress }).catch((error: unknown) => {
      if (error !== signal.reason) throw error;
    });
    send("paused");
  };
}

let opened: ReturnType<typeof open>;
onmessage = ({ data }: MessageEvent<Request>) => {
  const done = typeof data === "object" ? (opened = open(data.open)) : opened.then((obey) => obey(data));
  done.catch((error: unknown) => reply({ failure: (error as Error).message }));
};
