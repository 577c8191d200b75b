// Compiles the declarations of a release beside those of the present packages.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { ROOT } from "../packages.js";

const OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  strict: true,
  types: ["node"],
};

/** The API reports of a checkout as one text, in which each package is a `declare module`. */
export function declarationsOf(checkout, names) {
  const modules = names.map((name) => {
    const file = path.join(checkout, "node_modules", name, `${path.basename(name)}.api.md`);
    const [, code] = /^```ts\n([^]*)^```/m.exec(fs.readFileSync(file, "utf8"));
    const lines = code.split("\n").map((line) => line.trim());
    return `declare module "${name}" {\n${lines.filter((line) => /^(?!\/\/)./.test(line)).join("\n")}\n}\n`;
  });
  return modules.join("");
}

/** Each export of a module's text: its name, its name within the module, and the nodes that name its declarations. */
function exportsOf({ statements }) {
  const has = (statement, kind) => statement.modifiers?.some((modifier) => modifier.kind === kind);
  const namesOf = (statement) =>
    statement.declarationList?.declarations.map(({ name }) => name) ?? statement.name ?? [];
  const pairs = statements.flatMap((statement) => {
    if (ts.isExportAssignment(statement)) return [["default", statement.expression.text]];
    if (ts.isExportDeclaration(statement))
      return statement.exportClause.elements.map((each) => [
        each.name.text,
        (each.propertyName ?? each.name).text,
      ]);
    const names = has(statement, ts.SyntaxKind.ExportKeyword) ? [namesOf(statement)].flat() : [];
    return names.map(({ text }) => [text, text]);
  });
  const declared = statements.flatMap(namesOf);
  return [...new Map(pairs)].map(([name, local]) => ({
    name,
    local,
    nodes: declared.filter(({ text }) => text === local),
  }));
}

/**
 * A released package as a file in which each exported declaration has a `$` before its name, and the name itself is
 * imported from the present package. So a declaration is compared alone: where it says `Grid`, it means today's `Grid`,
 * whichever package holds that now and whatever it has gained.
 */
function besidePresent(module, text) {
  const exported = exportsOf(module.body);
  // One declaration may be exported under two names.
  const distinct = [...new Map(exported.map((each) => [each.local, each])).values()];
  const places = distinct.flatMap(({ nodes }) => nodes.map((node) => node.getStart())).sort((a, b) => a - b);
  const cuts = [module.body.getStart() + 1, ...places, module.body.end - 1];
  const body = cuts.slice(1).map((end, i) => text.slice(cuts[i], end));
  const own = distinct
    .filter(({ nodes }) => nodes.length > 0)
    .map(({ name, local }) => `${name} as ${local}`);
  const code = `import { ${own.join(", ")} } from "${module.name.text}";${body.join("$")}`;
  return { name: module.name.text, exported, code };
}

const parsed = new Map();

/**
 * Pairs each export of a release with the present one, as symbols of one checker.
 * @param released - Text as `declarationsOf` writes it.
 * @param further - Text of the same form, with packages that are not installed.
 */
export function compileBeside(released, further = "") {
  const source = ts.createSourceFile("api.d.ts", released, OPTIONS.target, true);
  const modules = source.statements.map((module) => besidePresent(module, released));
  const fileOf = (name) => path.join(ROOT, `${name.replace("/", "-")}.d.ts`).replaceAll(path.sep, "/");
  const texts = new Map([
    [fileOf("further"), further],
    ...modules.map(({ name, code }) => [fileOf(name), code]),
  ]);
  const host = ts.createCompilerHost(OPTIONS);
  host.getCurrentDirectory = () => ROOT;
  host.getSourceFile = (name, how) => {
    const options = { ...how, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
    if (texts.has(name)) return ts.createSourceFile(name, texts.get(name), options);
    if (!parsed.has(name)) parsed.set(name, ts.createSourceFile(name, host.readFile(name), options));
    return parsed.get(name);
  };
  const program = ts.createProgram([...texts.keys()], OPTIONS, host);
  const checker = program.getTypeChecker();
  const resolved = (symbol) =>
    symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const packages = modules.map(({ name: packageName, exported }) => {
    const file = program.getSourceFile(fileOf(packageName));
    const present = checker.getSymbolAtLocation(file.statements[0].moduleSpecifier);
    const local = (name) =>
      checker.getExportSymbolOfSymbol(checker.resolveName(name, file, ts.SymbolFlags.All, true));
    const pairs = exported.map((each) => ({
      name: each.name,
      // What a package only handed on is declared, and compared, in another.
      then: each.nodes.length > 0 ? local(`$${each.local}`) : undefined,
      now: present && resolved(checker.tryGetMemberInModuleExports(each.name, present)),
    }));
    return { name: packageName, file, isPresent: !!present, pairs };
  });
  return { checker, packages, resolved };
}
