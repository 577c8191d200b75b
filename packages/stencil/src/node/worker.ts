import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Artifact, Kernel } from "../backends/job.js";
import { linkWasm } from "../backends/wasm-link.js";
import { Board } from "./board.js";
import { linkNative } from "./library.js";
import type { WorkerSetup } from "./thread-pool.js";

const { thread, threads, board: buffer, memory, port } = workerData as WorkerSetup;
const board = new Board(threads, buffer);
const kernels: Kernel[] = [];

function kernelNumbered(number: number): Kernel {
  while (kernels.length <= number) {
    const artifact = receiveMessageOnPort(port)?.message as Artifact;
    kernels.push(("module" in artifact ? linkWasm : linkNative)(artifact, memory));
  }
  return kernels[number];
}

parentPort?.postMessage("started");
for (let round = 0; ;) {
  round = board.nextRound(round);
  board.work(thread, kernelNumbered);
}
