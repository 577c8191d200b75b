import { InputError } from "@isofront/kernel";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const LOCK = ".isofront-lock";
/** In milliseconds: how often a run touches its lock, and how long one from another machine holds without that. */
const HEARTBEAT = 10_000;
const PATIENCE = 120_000;
/** A lock that says nothing is being written, or its run was killed just then. */
const BLANK_PATIENCE = 2000;
const PAUSE = 50;

interface Holder {
  readonly host: string;
  readonly pid: number;
  /** Where the system tells them, the container and the moment at which that process started. */
  readonly namespace?: string;
  readonly started?: string;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** When a live process started. A number alone may since have gone to another. */
function startOf(pid: number): string | undefined {
  const fields = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1").split(") ").at(-1)!.split(" "));
  return fields?.[0] === "Z" ? undefined : fields?.[19];
}

function thisProcess(): Holder {
  const namespace = attempt(() => fs.readlinkSync("/proc/self/ns/pid"));
  return { host: os.hostname(), pid: process.pid, namespace, started: startOf(process.pid) };
}

function isAlive(holder: Holder, age: number): boolean {
  const own = thisProcess();
  if (holder.host !== own.host || holder.namespace !== own.namespace) return age < PATIENCE;
  if (holder.started) return startOf(holder.pid) === holder.started;
  return attempt(() => process.kill(holder.pid, 0)) ?? false;
}

/** The locks of this process, by file. Its simulations share them, as a script need not dispose of one before the next. */
const held = new Map<string, { users: number; heartbeat: NodeJS.Timeout }>();
const remove = (file: string): void => attempt(() => fs.rmSync(file));
const removeAll = (): void => [...held.keys()].forEach(remove);

function acquire(file: string): void {
  for (let tries = 0; ; tries++) {
    try {
      return fs.writeFileSync(file, JSON.stringify(thisProcess()), { flag: "wx" });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST" || tries > 3) throw error;
    }
    const read = (): string | undefined => attempt(() => fs.readFileSync(file, "utf8"));
    const age = (): number => Date.now() - (attempt(() => fs.statSync(file).mtimeMs) ?? 0);
    const holderOf = (text: string | undefined): Holder | undefined =>
      attempt(() => JSON.parse(text!) as Holder);
    // Only time tells whether a blank lock is about to be filled.
    for (
      let waited = 0;
      waited < BLANK_PATIENCE && !holderOf(read()) && age() < BLANK_PATIENCE;
      waited += PAUSE
    )
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE);
    const text = read();
    const holder = holderOf(text);
    if (holder?.pid && isAlive(holder, age())) {
      const who = ` (process ${holder.pid} on ${holder.host})`;
      throw new InputError(
        `another run${who} is writing to ${path.dirname(file)}. Wait for it, or give this one its own folder with --out. ` +
          `If they are ranks of one job, add --mpi. If it is dead, remove ${LOCK} there`,
      );
    }
    if (read() === text) remove(file);
  }
}

/**
 * Keeps other processes out of a folder. The lock of a run that was killed is taken over: at once on the same machine,
 * and after two minutes from another.
 * @returns A function that releases it.
 * @throws InputError if another run has it.
 */
export function lockFolder(folder: string): () => void {
  const file = path.join(fs.realpathSync(folder), LOCK);
  if (!held.has(file)) {
    acquire(file);
    const touch = (): void => attempt(() => fs.utimesSync(file, new Date(), new Date()));
    if (held.size === 0) process.on("exit", removeAll);
    held.set(file, { users: 0, heartbeat: setInterval(touch, HEARTBEAT).unref() });
  }
  const lock = held.get(file)!;
  lock.users++;
  return () => {
    if (--lock.users > 0) return;
    clearInterval(lock.heartbeat);
    remove(file);
    held.delete(file);
    if (held.size === 0) process.off("exit", removeAll);
  };
}
