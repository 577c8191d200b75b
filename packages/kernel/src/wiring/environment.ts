import type { Path } from "../errors.js";
import type { Communicator } from "../interfaces/communicator.js";
import type { Measures } from "../interfaces/representation.js";
import type { RaisedWarning } from "../interfaces/warnings.js";
import type { Plugin } from "./component.js";
import type { Catalogue } from "./registry.js";
import { token } from "./token.js";

/** Named numbers that formulas may use. */
export type CaseParameters = Readonly<Record<string, number>>;

/** Runs an action, and notes how long it took. Actions may lie within one another. */
export type Timer = <T>(name: string, action: () => T) => T;

/** How and where a case runs, as opposed to what it is. */
export interface Environment {
  /** One by default. The results do not depend on it. */
  readonly threads?: number;
  /** Splits the mesh among its ranks, each of which must create the same case. */
  readonly communicator?: Communicator;
  /** What stencils are compiled to. `javascript` runs them as written, slowly, for debugging. */
  readonly backend?: "auto" | "wasm" | "native" | "javascript";
  /** For a profile: is given each stage of each component, and each run of a stencil. */
  readonly timer?: Timer;
  /** Is given each warning once. By default they go to standard error, or to a browser's console. */
  readonly onWarning?: (warning: RaisedWarning) => void;
  /** Is given what a user should know and is no warning, such as why a slower back end is used. */
  readonly onNote?: (note: string) => void;
  /** Is given the size and place of each shape in the case, as its mesh sees it. */
  readonly onShape?: (path: Path, measures: Measures) => void;
  /** For tests: fills the mesh's shared workspaces with NaN before each use. Correct code gives the same bits, more slowly. */
  readonly poisonWorkspaces?: boolean;
  /** Where outputs write. `results` by default. */
  readonly outputDirectory?: string;
  /** The bytes that fields may take. A case that needs more is refused before any field is touched. */
  readonly memory?: number;
  /** The name and text of the case, for reports; and a checksum of each file that it has read, for checkpoints. */
  readonly source?: {
    readonly name: string;
    readonly text: string;
    readonly files?: Readonly<Record<string, number>>;
  };
  /** Plugins whose components may be chosen by `{ type }`. */
  readonly plugins?: readonly Plugin[];
  readonly catalogue?: Catalogue;
  /** Reads a file that the case names. */
  readonly readFile?: (path: string) => Promise<Uint8Array>;
  /** Evaluates text that stands where a number is wanted. */
  readonly readNumber?: (text: string, parameters: CaseParameters) => number;
}

/** Gives the environment. */
export const ENVIRONMENT = token<Environment>("environment");

/** Gives the case as it was written, with no defaults filled in and with its parameters worked out. */
export const WRITTEN_CASE = token<{ readonly parameters: CaseParameters; readonly title?: string | number }>(
  "written case",
);

/** Gives a `useClass` component its options. */
export const OPTIONS = token<unknown>("options");
