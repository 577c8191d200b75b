import { once } from "node:events";
import { MessageChannel, Worker, type MessagePort } from "node:worker_threads";
import type { Kernel } from "../backends/job.js";
import type { LinkedKernel, ThreadPool } from "../runtime/platform.js";
import { Board } from "./board.js";

/** What a worker starts with. Kernels follow through the port, in the order of their numbers. */
export interface WorkerSetup {
  readonly thread: number;
  readonly threads: number;
  readonly board: SharedArrayBuffer;
  readonly memory: WebAssembly.Memory;
  readonly port: MessagePort;
}

export class WorkerPool implements ThreadPool {
  private readonly board: Board;
  private readonly workers: { worker: Worker; port: MessagePort; started: Promise<unknown> }[] = [];
  private readonly numbers = new Map<LinkedKernel, number>();
  private readonly kernels: Kernel[] = [];

  constructor(
    threads: number,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.board = new Board(threads);
  }

  /** Workers start when they are first needed, since starting them would slow a run that is too small to share. */
  private startWorkers(): void {
    const [{ memory }, { threads }] = [this, this.board];
    for (let thread = this.workers.length + 1; thread < threads; thread++) {
      const { port1, port2 } = new MessageChannel();
      const workerData: WorkerSetup = { thread, threads, board: this.board.buffer, memory, port: port2 };
      const script = new URL("./worker.js", import.meta.url);
      const worker = new Worker(script, { workerData, transferList: [port2], execArgv: [] });
      const started = once(worker, "message");
      // A worker that cannot start claims no tile, so the run goes on without it. `ready` reports it.
      started.catch(() => undefined);
      worker.unref();
      this.workers.push({ worker, port: port1, started });
    }
  }

  get sharedTiles(): number {
    return this.board.sharedTiles;
  }

  async ready(): Promise<void> {
    this.startWorkers();
    for (const { worker, started } of this.workers) {
      worker.ref();
      await started.finally(() => worker.unref());
    }
  }

  run(kernel: LinkedKernel, job: number, tiles: number): void {
    if (!this.numbers.has(kernel)) {
      this.startWorkers();
      this.numbers.set(kernel, this.kernels.push(kernel.run) - 1);
      for (const { port } of this.workers) port.postMessage(kernel.artifact);
    }
    this.board.post(this.numbers.get(kernel)!, job, tiles);
    this.board.work(0, this.kernelNumbered);
    if (!this.board.finish()) throw new Error("A stencil failed in a thread. Run on one thread to see why.");
  }

  async dispose(): Promise<void> {
    for (const { port } of this.workers) port.close();
    await Promise.all(this.workers.splice(0).map(({ worker }) => worker.terminate()));
  }

  private readonly kernelNumbered = (number: number): Kernel => this.kernels[number];
}
