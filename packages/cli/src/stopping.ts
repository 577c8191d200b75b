import fs from "node:fs";

/** Ctrl-C, what a batch system sends when the time is up, and the loss of the terminal. */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** In milliseconds. */
const LOOK_INTERVAL = 200;

/** The parent of this process and, where the system tells it, the parent of that. */
function ancestors(): number[] {
  try {
    const [name, rest] = fs.readFileSync(`/proc/${process.ppid}/stat`, "latin1").split(") ");
    return /\((ba|da|z|a)?sh$/.test(name) ? [process.ppid, Number(rest.split(" ")[1])] : [process.ppid];
  } catch {
    return [process.ppid];
  }
}

/**
 * npx and `npm run` start the command through a shell, which a signal ends without passing it on. So there the end of
 * either counts as a signal. A command that is put in the background is meant to outlive them.
 */
const script = process.env.npm_lifecycle_script ?? "";
const launchers = /^["']?isofront\b[^&]*$/.test(script) ? String(ancestors()) : undefined;

/**
 * Calls a function whenever the run is asked to stop. A terminal and npx each pass on the same Ctrl-C, so a second
 * signal must not cut the saving short.
 * @returns A function that ends the watch.
 */
export function onStopRequest(stop: () => void): () => void {
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const look = (): void => void (String(ancestors()) !== launchers && stop());
  const timer = launchers ? setInterval(look, LOOK_INTERVAL).unref() : undefined;
  return () => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    clearInterval(timer);
  };
}
