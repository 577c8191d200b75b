import {
  parseExpressionAt,
  type Function as FunctionSyntax,
  type ObjectExpression,
  type Property,
} from "acorn";
import { Unsupported } from "./branches.js";

/** A function's syntax tree, and the text that its positions refer to. */
export interface Source {
  readonly syntax: FunctionSyntax;
  readonly text: string;
}

const sources = new WeakMap<object, Source>();

function parse(original: string): Source {
  const options = { ecmaVersion: "latest" } as const;
  try {
    const syntax = parseExpressionAt(original, 0, options);
    if (syntax.type.includes("Function")) return { syntax: syntax as FunctionSyntax, text: original };
  } catch {
    // It may be a method, which parses only within an object.
  }
  const text = `{${original}}`;
  const [method] = (parseExpressionAt(text, 0, options) as ObjectExpression).properties as Property[];
  return { syntax: method.value as FunctionSyntax, text };
}

export function sourceOf(target: object & { name: string }): Source {
  let source = sources.get(target);
  if (!source) {
    const text = Function.prototype.toString.call(target);
    if (text.includes("[native code]"))
      throw new Unsupported(`the built-in function ${target.name} is not supported`);
    sources.set(target, (source = parse(text)));
  }
  return source;
}
