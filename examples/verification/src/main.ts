import { table } from "@isofront/cli";
import fs from "node:fs";
import { parseArgs } from "node:util";
import { cellsOf, statusOf, type Outcome, type Size, type VerificationCase } from "./checks.js";
import { record, writePage } from "./page.js";

const USAGE = "Usage: npm run verify -- [ID-or-prefix...] [--full] [--json] [--record] [--shard K/N]";

function refuse(message: string): never {
  console.error(`${message}\n${USAGE}`);
  process.exit(2);
}

async function allCases(): Promise<VerificationCase[]> {
  // The sources are listed, since a build may leave behind the output of a file that is gone.
  const files = fs
    .readdirSync(new URL("../src/cases/", import.meta.url))
    .filter((name) => name.endsWith(".ts"));
  const modules = files.map(
    (name) => import(`./cases/${name.slice(0, -3)}.js`) as Promise<{ default: VerificationCase[] }>,
  );
  return (await Promise.all(modules))
    .flatMap((module) => module.default)
    .sort((a, b) => a.id.localeCompare(b.id));
}

async function attempt(verification: VerificationCase, size: Size): Promise<Outcome> {
  const started = performance.now();
  const seconds = (): number => Math.round(performance.now() - started) / 1000;
  const { id } = verification;
  try {
    const checks = await verification.run(size);
    return { id, size, status: statusOf(checks), seconds: seconds(), checks };
  } catch (error) {
    return { id, size, status: "fail", seconds: seconds(), checks: [], error: (error as Error).stack };
  }
}

function readArguments(): {
  positionals: string[];
  values: { full?: boolean; json?: boolean; record?: boolean; shard?: string };
} {
  const flag = { type: "boolean" } as const;
  try {
    return parseArgs({
      allowPositionals: true,
      options: { full: flag, json: flag, record: flag, shard: { type: "string" } },
    });
  } catch (error) {
    refuse((error as Error).message);
  }
}

const { positionals: prefixes, values: flags } = readArguments();
if (flags.record && !flags.full) refuse("Only full runs are recorded: add --full.");
const cases = await allCases();
const unknown = prefixes.find((prefix) => !cases.some(({ id }) => id.startsWith(prefix)));
if (unknown) refuse(`No case starts with "${unknown}". The cases: ${cases.map(({ id }) => id).join(", ")}`);

const [shard, shards] = (flags.shard ?? "1/1").split("/").map(Number);
if (!(Number.isInteger(shard) && Number.isInteger(shards) && shard >= 1 && shard <= shards))
  refuse("Expected --shard K/N, for every Nth case from the Kth on.");

const outcomes: Outcome[] = [];
for (const each of cases
  .filter(({ id }) => prefixes.length === 0 || prefixes.some((prefix) => id.startsWith(prefix)))
  .filter((_, n) => n % shards === shard - 1)) {
  const outcome = await attempt(each, flags.full ? "full" : "quick");
  outcomes.push(outcome);
  if (flags.record) record(outcome);
  const { id, size, status, seconds, checks, error } = outcome;
  console[flags.json ? "error" : "log"](
    `${id} (${size}): ${status} in ${seconds.toFixed(1)} s\n${error ?? table(checks.map(cellsOf))}`,
  );
}
if (flags.record) writePage(cases);
const count = (status: string): number => outcomes.filter((outcome) => outcome.status === status).length;
console.log(
  flags.json
    ? JSON.stringify(outcomes)
    : `verification: ${count("pass")} passed, ${count("fail")} failed${count("short") > 0 ? `, ${count("short")} short` : ""}`,
);
process.exitCode = count("fail") > 0 ? 1 : 0;
