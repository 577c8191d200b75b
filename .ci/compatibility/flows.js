// Which way the values of a type pass between users' programs and ours. That decides which changes break a program.
import ts from "typescript";

/** Users give such values, take them, or do both. */
export const [GIVEN, TAKEN, BOTH] = [1, 2, 3];

export const reversed = (flow) => (flow === BOTH ? BOTH : BOTH - flow);

/** The flow at a node, from that of the declaration around it. Parameters and a component's options flow the other way. */
function flowAt(node, outer) {
  const { parent } = node;
  if (ts.isSourceFile(parent)) return outer;
  const flow = flowAt(parent, outer);
  const generic = parent.typeArguments?.includes(node) && parent.typeName?.getText();
  // Any plugin may provide for a token, or ask for it.
  if (["Kind", "Token"].includes(generic)) return BOTH;
  const isOptions = generic === "Component" && parent.typeArguments[1] === node;
  return flow && (isOptions || ts.isParameter(node)) ? reversed(flow) : flow;
}

/**
 * Makes the function that gives the flow of a named type, from all the places in which a release mentions it.
 * @param madeByUs - Names of types that users may hand back, but never make.
 */
export function flowsOf({ checker, packages, resolved }, madeByUs) {
  const mentions = [];
  for (const { file, pairs } of packages) {
    for (const statement of file.statements) {
      const isType = ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);
      const own = isType && checker.getSymbolAtLocation(statement.name);
      const owner = own && (pairs.find(({ then }) => then?.declarations.includes(statement))?.now ?? own);
      const visit = (node) => {
        const name = ts.isExpressionWithTypeArguments(node) ? node.expression : node.typeName;
        const symbol = name && resolved(checker.getSymbolAtLocation(name));
        if (symbol) mentions.push({ symbol, node, owner });
        ts.forEachChild(node, visit);
      };
      visit(statement);
    }
  }
  const flows = new Map();
  const mentioned = new Set(
    mentions.filter(({ symbol, owner }) => symbol !== owner).map(({ symbol }) => symbol),
  );
  const flowOf = (symbol) =>
    madeByUs.includes(symbol.name) ? TAKEN : mentioned.has(symbol) ? (flows.get(symbol) ?? 0) : BOTH;
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const { symbol, node, owner } of mentions) {
      const before = flows.get(symbol) ?? 0;
      flows.set(symbol, before | flowAt(node, owner ? flowOf(owner) : TAKEN));
      isGrowing ||= flows.get(symbol) !== before;
    }
  }
  return (symbol) => flowOf(symbol) || BOTH;
}
