import type { Kernel } from "../backends/job.js";

/** Each word has a cache line of its own, so that threads do not contend for neighbours. */
const LINE = 16;
const [ROUND, KERNEL, JOB, TILES, UNFINISHED, FAILED, SHARED, SLEEPERS, FIRST_QUEUE] = Array.from(
  { length: 9 },
  (_, n) => n * LINE,
);
/** Polls before a worker sleeps. Jobs follow each other within microseconds, and waking a thread takes tens. */
const PATIENCE = 40_000;

/**
 * Where the main thread posts a job and all threads claim its tiles. Each thread has a queue of neighbouring tiles,
 * which keeps them in its cache, and helps with the others' when it is done. A worker reads the job only after it
 * has claimed a tile, which holds the job open, so a late worker cannot mix two jobs up.
 */
export class Board {
  private readonly words: Int32Array;

  constructor(
    readonly threads: number,
    readonly buffer = new SharedArrayBuffer(4 * (FIRST_QUEUE + threads * LINE)),
  ) {
    this.words = new Int32Array(buffer);
  }

  get sharedTiles(): number {
    return Atomics.load(this.words, SHARED);
  }

  post(kernel: number, job: number, tiles: number): void {
    const { words } = this;
    words[KERNEL] = kernel;
    words[JOB] = job;
    words[TILES] = tiles;
    Atomics.store(words, UNFINISHED, tiles);
    for (let queue = 0; queue < this.threads; queue++) {
      Atomics.store(words, FIRST_QUEUE + queue * LINE, this.queueEnd(queue) - this.queueEnd(queue - 1));
    }
    Atomics.add(words, ROUND, 1);
    if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, ROUND);
  }

  /** Runs tiles until none is left to claim. */
  work(thread: number, kernelNumbered: (kernel: number) => Kernel): void {
    const { words, threads } = this;
    for (let turn = 0; turn < threads; turn++) {
      const queue = (thread + turn) % threads;
      for (let left; (left = Atomics.sub(words, FIRST_QUEUE + queue * LINE, 1)) > 0;) {
        const tile = this.queueEnd(queue) - left;
        try {
          kernelNumbered(words[KERNEL])(words[JOB], tile, tile + 1);
          if (thread > 0) Atomics.add(words, SHARED, 1);
        } catch {
          Atomics.store(words, FAILED, 1);
        }
        Atomics.sub(words, UNFINISHED, 1);
      }
    }
  }

  /** Waits for the tiles that others have claimed, and says whether all went well. */
  finish(): boolean {
    for (let polls = 0, left; (left = Atomics.load(this.words, UNFINISHED)) > 0; polls++) {
      if (polls > PATIENCE) Atomics.wait(this.words, UNFINISHED, left, 0.05);
    }
    return Atomics.exchange(this.words, FAILED, 0) === 0;
  }

  /** Waits for a job after the one numbered `round`, and returns its number. */
  nextRound(round: number): number {
    const { words } = this;
    for (let polls = 0; polls < PATIENCE && Atomics.load(words, ROUND) === round; polls++);
    if (Atomics.load(words, ROUND) === round) {
      Atomics.add(words, SLEEPERS, 1);
      Atomics.wait(words, ROUND, round);
      Atomics.sub(words, SLEEPERS, 1);
    }
    return Atomics.load(words, ROUND);
  }

  private queueEnd(queue: number): number {
    return Math.floor(((queue + 1) * this.words[TILES]) / this.threads);
  }
}
