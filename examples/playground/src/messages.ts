/** What the page and its worker tell each other. */
import type { Progress } from "@isofront/kernel";
import type { Frame, Recording, Scene } from "@isofront/viewer";

/** A worker opens one case, and is replaced when the text changes. */
export type Request = { readonly open: string } | "run" | "pause";

export type Reply =
  | {
      readonly scene: Scene;
      readonly frame: Frame;
      readonly row: Recording["rows"][number];
      readonly progress?: Progress;
      readonly warnings: readonly string[];
      readonly state: "paused" | "running" | "finished";
    }
  /** A mistake in the case has lines that begin with `CASE_NAME:LINE:`. */
  | { readonly failure: string };

export const CASE_NAME = "case";
