import { InputError, RunError, type Communicator } from "@isofront/kernel";
import { StencilError } from "@isofront/stencil";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import path from "node:path";
import { Refusal } from "@isofront/case-file";
import { check } from "./commands/check.js";
import { newCase, newPlugin } from "./commands/new.js";
import { describe, list } from "./commands/reference.js";
import { Interrupted, run } from "./commands/run.js";
import { schema } from "./commands/schema.js";
import { MANIFEST } from "./manifest.js";
import type { OpenOptions } from "./open-case.js";
import { onEachRank } from "./ranks.js";
import { STATUS } from "./status.js";

function threadCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Expected a whole number, at least 1.");
  return Number(text);
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function program(onStatus: (status: number) => void): Command {
  const isofront = new Command("isofront")
    .description("Simulates moving interfaces.")
    .version(MANIFEST.version)
    .exitOverride();
  const onCase = (name: string, description: string): Command =>
    isofront
      .command(name)
      .description(description)
      .argument("<case>", "a YAML or JSON case file")
      .option("--set <key=value>", "change the case, such as mesh.cells=[128,256]; may be repeated", collect)
      .option("--strict", "end with status 1 if there was a warning");

  onCase("run", "run a case")
    .option("--out <dir>", "where results go (default: results/CASE)")
    .option("--threads <n>", "the number of threads (default: 1)", threadCount)
    .addOption(
      new Option("--backend <name>", "what stencils are compiled to")
        .choices(["auto", "wasm", "native"])
        .default("auto"),
    )
    .option("--resume", "go on from the checkpoint among the results")
    .option("--mpi", "run as one rank of a job (default: if a known launcher started it)")
    .option("--no-mpi", "run alone, even under a launcher")
    .option("--json", "print the result as one JSON object")
    .option("--profile", "show where the time went")
    .action(async (file: string, { out, mpi, ...options }: OpenOptions & { out?: string; mpi?: boolean }) => {
      let finished = STATUS.done;
      const runHere = async (communicator?: Communicator): Promise<void> => {
        finished = await run(file, { ...options, communicator, outputDirectory: out });
      };
      onStatus((await onEachRank(path.dirname(file), runHere, report, mpi)) || finished);
    });
  onCase("check", "validate a case, and print its solver and its memory").action(
    async (file: string, options: OpenOptions) => onStatus(await check(file, options)),
  );
  const onTypes = (name: string, description: string): Command =>
    isofront
      .command(name)
      .description(description)
      .option("--plugin <name>", "include a package or a path; may be repeated", collect);
  onTypes("list", "list the types that a case can name").action(list);
  onTypes("describe", "print the options of a type").argument("<type>").action(describe);
  onTypes("schema", "print the JSON Schema of case files, for editors").action(schema);
  const starters = isofront.command("new").description("write a starting point");
  starters.command("case").description("write a commented case file").argument("<name>").action(newCase);
  starters.command("plugin").description("write a plugin package").argument("<name>").action(newPlugin);
  return isofront;
}

/** Tells the user what went wrong, and returns the exit status. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.done : STATUS.badInput;
  if (error instanceof Refusal || error instanceof InputError || error instanceof StencilError) {
    console.error(error.message);
    return STATUS.badInput;
  }
  if (error instanceof Interrupted) {
    console.error(`The run was ${error.message}`);
    return STATUS.interrupted;
  }
  // Anything else is a fault in our code or a plugin's, whose author needs the stack.
  console.error(error instanceof RunError ? `The run failed. ${error.message}` : error);
  return STATUS.failed;
}

/** Runs the `isofront` command, and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  let status = STATUS.done;
  try {
    await program((ended) => (status = ended)).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    return report(error);
  }
}
