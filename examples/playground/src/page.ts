/** The controls of the playground. */
import { brief, fitFrames, halve, Viewer, type Recording } from "@isofront/viewer";
import { Editor } from "./editor.js";
import { CASE_NAME, type Reply, type Request } from "./messages.js";

const FIRST_EXAMPLE = "rising-bubble";
/** The pause in typing after which the case is opened again, in milliseconds. */
const TYPING_PAUSE = 600;
const [MOST_BYTES, MOST_ROWS] = [1e8, 600];

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const [examples, representations] = ["example", "representation"].map(element<HTMLSelectElement>);
const [runButton, resetButton] = ["run", "reset"].map(element<HTMLButtonElement>);
const [status, mistakes, cautions, stage] = ["status", "mistakes", "warnings", "stage"].map(element);

let worker: Worker | undefined;
let shown: { recording: Recording; viewer: Viewer } | undefined;
let isRunning = false;
let typing: number | undefined;

const editor = new Editor(element("editor"), () => {
  stop("Reading the case…");
  typing = window.setTimeout(open, TYPING_PAUSE);
});
const request = (message: Request): void => worker?.postMessage(message);

function stop(why: string): void {
  clearTimeout(typing);
  worker?.terminate();
  worker = shown = undefined;
  [isRunning, runButton.disabled, runButton.textContent, status.textContent] = [false, true, "Run", why];
}

function showFailure(message: string): void {
  mistakes.textContent = message.replaceAll(
    new RegExp(`^${CASE_NAME}:(?:(\\d+):)? ?`, "gm"),
    (_, line?: string) => (line ? `Line ${line}: ` : ""),
  );
  editor.mark(message);
}

function receive(reply: Reply): void {
  if ("failure" in reply) {
    showFailure(reply.failure);
    return stop(shown ? "The run failed." : "The case has a mistake.");
  }
  const { scene, frame, row, progress, warnings, state } = reply;
  const warned = warnings.map((message) => `Warning: ${message}`).join("\n");
  if (cautions.textContent !== warned) cautions.textContent = warned;
  if (!shown) {
    const recording = { scene, frames: [frame], rows: [row] };
    shown = { recording, viewer: new Viewer(recording) };
    stage.replaceChildren(shown.viewer.element);
    showFailure("");
  } else if (frame.time > shown.recording.frames.at(-1)!.time) {
    const { frames, rows } = shown.recording;
    frames.push(frame);
    fitFrames(frames, MOST_BYTES);
    if (rows.push(row) > MOST_ROWS) halve(rows);
    shown.viewer.update();
  }
  isRunning = state === "running";
  [runButton.disabled, runButton.textContent] = [state === "finished", isRunning ? "Pause" : "Run"];
  status.textContent = progress
    ? `${state === "finished" ? "Finished" : `${Math.floor(100 * progress.share)}%`}: step ${progress.steps}, dt = ${brief(progress.dt, 3)} (${progress.limit})`
    : "Ready.";
}

function open(): void {
  stop("Setting up…");
  cautions.textContent = "";
  const { representation } = editor;
  [representations.value, representations.disabled] = [representation ?? "", representation === undefined];
  worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Reply>) => receive(data);
  worker.onerror = ({ message }) => receive({ failure: message || "The worker could not be started." });
  request({ open: editor.text });
}

async function load(name: string): Promise<void> {
  stop("Loading…");
  const text = await (await fetch(`cases/${name}.yaml`)).text();
  if (examples.value !== name) return;
  editor.text = text;
  history.replaceState(undefined, "", `#${name}`);
  open();
}

examples.onchange = () => void load(examples.value);
representations.onchange = () => {
  editor.representation = representations.value;
  open();
};
resetButton.onclick = open;
runButton.onclick = () => {
  runButton.disabled = true;
  request(isRunning ? "pause" : "run");
};
examples.value = location.hash.slice(1);
examples.value ||= FIRST_EXAMPLE;
await load(examples.value);
