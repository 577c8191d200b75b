import type { Node } from "../compiler/graph.js";
import type { Instruction } from "../compiler/schedule.js";
import type { Program } from "../compiler/trace.js";

function inOrder(instructions: readonly Instruction[]): Instruction[] {
  return instructions.flatMap((step) => ("operation" in step ? step : [step, ...inOrder(step.steps)]));
}

const readBy = (step: Instruction): readonly Node[] => ("operation" in step ? step.args : [step.condition]);

/**
 * Numbers the values of a program so that those whose lives do not overlap share a number, by a linear scan. A value that
 * an inner loop or the end of a cell reads gets none, and keeps a place of its own.
 */
export function shareRegisters({
  perCall,
  perRow,
  perCell,
  escaping,
  stores,
  reductions,
}: Program): Map<Node, number> {
  const lasting = new Set([...escaping, ...[...stores, ...reductions].map(({ value }) => value)]);
  const registers = new Map<Node, number>();
  // Inner loops go first, so that what they read is known.
  for (const steps of [perCell, perRow, perCall].map(inOrder)) {
    const lastReaders = new Map(steps.flatMap((step) => readBy(step).map((node) => [node, step] as const)));
    const free: number[] = [];
    let count = 0;
    for (const step of steps) {
      for (const node of new Set(readBy(step)))
        if (lastReaders.get(node) === step && registers.has(node)) free.push(registers.get(node)!);
      if ("operation" in step && !lasting.has(step)) registers.set(step, free.pop() ?? count++);
    }
    for (const node of lastReaders.keys()) lasting.add(node);
  }
  return registers;
}
