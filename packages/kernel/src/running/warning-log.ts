import { brief } from "../errors.js";
import type { Snapshot } from "../interfaces/participant.js";
import type { RaisedWarning, Warning, Warnings } from "../interfaces/warnings.js";
import type { Environment } from "../wiring/environment.js";

/** The entry of a snapshot that holds the warnings, if there are any. */
const KEY = "warnings";

/** Keeps the warnings of a simulation, and passes each on once. */
export class WarningLog implements Warnings {
  raised: readonly RaisedWarning[] = [];
  /** The time that the run has reached. There is none during set-up. */
  time?: number;
  private fromSetUp: readonly RaisedWarning[] = [];
  private readonly told = new Set<string>();

  constructor(private readonly environment: Environment) {}

  raise({ id, what, cure }: Warning): void {
    const when = this.time === undefined ? "" : `, by t = ${brief(this.time)}`;
    this.add({ id, message: `${what}${when}. ${cure}` });
    if (this.time === undefined) this.fromSetUp = this.raised;
  }

  save(): Snapshot["components"] {
    if (this.raised.length === 0) return {};
    return { [KEY]: { fields: {}, values: { raised: JSON.stringify(this.raised) } } };
  }

  restore(components: Snapshot["components"]): void {
    this.raised = this.fromSetUp;
    const saved = (components[KEY]?.values.raised ?? "[]") as string;
    for (const warning of JSON.parse(saved) as RaisedWarning[]) this.add(warning);
  }

  private add(warning: RaisedWarning): void {
    if (this.raised.some(({ id }) => id === warning.id)) return;
    this.raised = [...this.raised, warning];
    const { communicator, onWarning = ({ message }) => console.error(`warning: ${message}`) } =
      this.environment;
    if (!this.told.has(warning.id) && !communicator?.rank) onWarning(warning);
    this.told.add(warning.id);
  }
}
