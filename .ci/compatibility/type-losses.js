// Compares the types of a release with the present ones, member by member. Assignability alone would not do: it lets an
// optional member or a last parameter vanish, and compares the parameters of methods both ways.
// Conditional and generic mapped types are compared as text, so any change to one counts as a loss.
import ts from "typescript";
import { compileBeside } from "./declarations.js";
import { BOTH, flowsOf, GIVEN, reversed, TAKEN } from "./flows.js";

const { ModifierFlags, ObjectFlags, SignatureKind, SymbolFlags, TypeFlags, TypeFormatFlags } = ts;

const isOptional = (member) => !!(member.flags & SymbolFlags.Optional);
const isObject = (type) => !!(type.flags & (TypeFlags.Object | TypeFlags.Intersection));
const isUndefined = (type) => !!(type.flags & TypeFlags.Undefined);
const isUnresolved = (type) => !!(type.flags & TypeFlags.Any) && type.intrinsicName !== "any";
const isDeferred = (type) =>
  !!(type.flags & TypeFlags.InstantiableNonPrimitive) ||
  (!!(type.objectFlags & ObjectFlags.Mapped) &&
    !!type.constraintType?.flags &&
    isGeneric(type.constraintType));
const isGeneric = (type) => !!(type.flags & TypeFlags.Instantiable);
const isForeign = (symbol) => symbol?.declarations?.[0].getSourceFile().fileName.includes("/node_modules/");
const partsOf = (type) => (type.isUnion() ? type.types : [type]);
const shortest = (attempts) => attempts.sort((a, b) => a.length - b.length)[0];

/** 0 if public, and more the fewer may use it. */
const secrecyOf = ({ valueDeclaration: node }) => {
  const flags = node ? ts.getCombinedModifierFlags(node) : 0;
  return flags & ModifierFlags.Private ? 2 : flags & ModifierFlags.Protected ? 1 : 0;
};

/** Each method lists what a program loses if a type `then` becomes `now`, in words that begin with the place `at`. */
class Comparison {
  entered = [];

  constructor(checker) {
    this.checker = checker;
  }

  text(type) {
    return this.checker.typeToString(
      type,
      undefined,
      TypeFormatFlags.NoTruncation | TypeFormatFlags.InTypeAlias,
    );
  }

  types(then, now, flow, at) {
    if (isUnresolved(then) || isUnresolved(now)) return [`${at} names a type that cannot be found`];
    if (then === now || this.entered.some(([a, b, way]) => a === then && b === now && way === flow))
      return [];
    this.entered.push([then, now, flow]);
    const found =
      then.isUnion() || now.isUnion() ? this.unions(then, now, flow, at) : this.single(then, now, flow, at);
    this.entered.pop();
    return found;
  }

  /** What was given must still be accepted. What is taken may gain named values, but no other form. */
  unions(then, now, flow, at) {
    const [before, after] = [partsOf(then), partsOf(now)];
    const matched = (part, others, compare, words) => {
      if (others.includes(part)) return [];
      const attempts = others.map((other) => ({ other, found: compare(other) }));
      if (attempts.some(({ found }) => found.length === 0)) return [];
      const alike = attempts.filter(({ other }) => isObject(part) && isObject(other));
      return shortest(alike.map(({ found }) => found)) ?? [`${at} ${words} ${this.text(part)}`];
    };
    const kept = flow & GIVEN ? before : before.filter((part) => part.isLiteral());
    const isNamedValue = (part) => part.isLiteral() && before.some((each) => each.isLiteral());
    const added = after.filter((part) =>
      flow === TAKEN ? !isNamedValue(part) : flow === BOTH && isUndefined(part),
    );
    const way = (part) => (isObject(part) ? flow : GIVEN);
    return [
      ...kept.flatMap((part) =>
        matched(part, after, (other) => this.types(part, other, way(part), at), "is no longer"),
      ),
      ...added.flatMap((part) =>
        matched(part, before, (other) => this.types(other, part, flow, at), "may now be"),
      ),
    ];
  }

  single(then, now, flow, at) {
    const { checker } = this;
    const changed = [`${at} was ${checker.typeToString(then)}, and is ${checker.typeToString(now)}`];
    const fits = () =>
      flow & GIVEN ? checker.isTypeAssignableTo(then, now) : checker.isTypeAssignableTo(now, then);
    const each = (old, present) => old.flatMap((type, i) => this.types(type, present[i], flow, `${at}[]`));
    if (then.flags & TypeFlags.Void) return flow & GIVEN && !fits() ? changed : [];
    if (then.isTypeParameter() && now.isTypeParameter()) {
      const placeOf = ({ symbol }) =>
        symbol.declarations[0].parent.typeParameters?.indexOf(symbol.declarations[0]);
      return placeOf(then) === placeOf(now) ? [] : changed;
    }
    if (now.isTypeParameter())
      return this.types(then, now.getConstraint() ?? checker.getUnknownType(), flow, at);
    if (!isObject(then) || !isObject(now) || this.isDeferred(then) || this.isDeferred(now)) {
      const isSame = (this.isDeferred(then) || isGeneric(then)) && this.text(then) === this.text(now);
      return isSame || (!this.isDeferred(then) && fits()) ? [] : changed;
    }
    if (then.getProperty("_zod") && now.getProperty("_zod")) return this.schemas(then, now, at);
    if (checker.isArrayType(then) && checker.isArrayType(now)) {
      const readonly = (type) => type.symbol.name === "ReadonlyArray";
      if (flow & GIVEN && readonly(then) && !readonly(now)) return changed;
      return each(checker.getTypeArguments(then).slice(0, 1), checker.getTypeArguments(now));
    }
    const isBuiltIn = (type) =>
      checker.isTupleType(type) || (type.symbol?.flags & SymbolFlags.Interface && isForeign(type.symbol));
    if (isBuiltIn(then) || isBuiltIn(now)) {
      if (!then.target || then.target !== now.target) return fits() ? [] : changed;
      return each(
        checker.getTypeArguments(then).slice(0, then.target.typeParameters?.length ?? 0),
        checker.getTypeArguments(now),
      );
    }
    // An object with behaviour, such as a Grid, may be asked for by less, such as a Mesh.
    const isNamed = then.isClassOrInterface() && !then.symbol.name.startsWith("$");
    if (isNamed && then.getProperties().some(({ flags }) => flags & SymbolFlags.Method) && fits()) return [];
    return [...this.members(then, now, flow, at), ...this.calls(then, now, flow, at)];
  }

  isDeferred(type) {
    // Listing the members makes the checker work out what a mapped type ranges over.
    if (type.objectFlags & ObjectFlags.Mapped) type.getProperties();
    return isDeferred(type);
  }

  /** A zod schema is what it accepts and what it makes of that. */
  schemas(then, now, at) {
    const inner = (type, name) => this.checker.getTypeOfSymbol(type.getProperty(name));
    const side = (name, flow) =>
      this.types(inner(inner(then, "_zod"), name), inner(inner(now, "_zod"), name), flow, `${at}.${name}`);
    return [...side("input", GIVEN), ...side("output", TAKEN)];
  }

  members(then, now, flow, at) {
    const { checker } = this;
    const present = new Map(now.getProperties().map((member) => [member.name, member]));
    const kept = then.getProperties().flatMap((old) => {
      const [member, place] = [present.get(old.name), `${at}.${old.name}`];
      if (old.flags & SymbolFlags.Prototype || secrecyOf(old) === 2) return [];
      if (!member || secrecyOf(member) > secrecyOf(old)) return [`${place} is gone`];
      if (flow & GIVEN && isOptional(old) && !isOptional(member)) return [`${place} is now required`];
      return this.types(checker.getTypeOfSymbol(old), checker.getTypeOfSymbol(member), flow, place);
    });
    const known = new Set(then.getProperties().map(({ name }) => name));
    const required = [...present.values()].filter(
      (member) => flow & GIVEN && !isOptional(member) && !known.has(member.name),
    );
    // A component without options takes a record of `never`.
    const indices = checker.getIndexInfosOfType(then).filter(({ type }) => !(type.flags & TypeFlags.Never));
    const indexed = indices.flatMap(({ keyType, type }) => {
      const index = checker.getIndexInfosOfType(now).find((each) => each.keyType === keyType);
      return index ? this.types(type, index.type, flow, `${at}.*`) : [`${at}.* is gone`];
    });
    return [...kept, ...required.map(({ name }) => `${at}.${name} is now required`), ...indexed];
  }

  calls(then, now, flow, at) {
    return [SignatureKind.Call, SignatureKind.Construct].flatMap((kind) => {
      const isOpen = ({ declaration }) =>
        kind === SignatureKind.Call || secrecyOf({ valueDeclaration: declaration }) === 0;
      const [before, after] = [then, now].map((type) =>
        this.checker.getSignaturesOfType(type, kind).filter(isOpen),
      );
      const compare = (old, present) => [
        ...this.parameters(old, present, flow, at),
        // A constructor returns its class, which is compared by itself.
        ...(kind === SignatureKind.Call
          ? this.types(old.getReturnType(), present.getReturnType(), flow, `${at}()`)
          : []),
      ];
      return before.flatMap(
        (old) => shortest(after.map((each) => compare(old, each))) ?? [`${at} can no longer be called`],
      );
    });
  }

  /** The parameters of a signature, with a tuple of the rest spread out. */
  listed(signature) {
    const { checker } = this;
    return signature.parameters.flatMap((symbol) => {
      const [type, node] = [checker.getTypeOfSymbol(symbol), symbol.valueDeclaration];
      if (!node?.dotDotDotToken)
        return { name: symbol.name, type, isRequired: !checker.isOptionalParameter(node) };
      if (!checker.isTupleType(type))
        return { name: symbol.name, type: type.getNumberIndexType() ?? type, isRest: true };
      const items = checker.getTypeArguments(type).slice(0, type.target.fixedLength);
      return items.map((item, i) => ({
        name: symbol.name,
        type: item,
        isRequired: i < type.target.minLength,
      }));
    });
  }

  parameters(then, now, flow, at) {
    const [before, after] = [this.listed(then), this.listed(now)];
    const kept = before.flatMap(({ name, type, isRest }, i) => {
      const present = after[i] ?? after.find((each) => each.isRest);
      if (!present || (isRest && !present.isRest)) return [`${at}(${name}) is gone`];
      return this.types(type, present.type, reversed(flow), `${at}(${name})`);
    });
    const required = after.filter(
      ({ isRequired }, i) => flow & TAKEN && isRequired && !before[i]?.isRequired,
    );
    return [
      ...kept,
      ...required.map(({ name }) => `${at}(${name}) is now required`),
      ...this.typeParameters(then.typeParameters ?? [], now.typeParameters ?? [], at),
    ];
  }

  typeParameters(before, after, at) {
    const boundOf = (type) => type.getConstraint() ?? this.checker.getUnknownType();
    return before.flatMap((old, i) => {
      const place = `${at}<${old.symbol.name}>`;
      return after[i] ? this.types(boundOf(old), boundOf(after[i]), GIVEN, place) : [`${place} is gone`];
    });
  }

  /** An export may be a value, a type, or as a class both. */
  exports(then, now, flow, at) {
    const { checker } = this;
    const found = [];
    if (then.flags & SymbolFlags.Value) {
      if (!(now.flags & SymbolFlags.Value)) return [`${at} is no longer a value`];
      found.push(...this.types(checker.getTypeOfSymbol(then), checker.getTypeOfSymbol(now), TAKEN, at));
    }
    if (then.flags & SymbolFlags.Type) {
      if (!(now.flags & SymbolFlags.Type)) return [`${at} is no longer a type`];
      const [old, present] = [then, now].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
      const [before, after] = [then, now].map(({ declarations }) =>
        (declarations.find((each) => each.typeParameters)?.typeParameters ?? []).map((each) =>
          checker.getTypeAtLocation(each),
        ),
      );
      const required = after.slice(before.length).filter((each) => !each.getDefault());
      found.push(
        ...this.types(old, present, then.flags & SymbolFlags.Class ? TAKEN : flow, at),
        ...this.typeParameters(before, after, at),
        ...required.map(({ symbol }) => `${at}<${symbol.name}> is now required`),
      );
    }
    return found;
  }
}

/**
 * All that a program written against a release's declarations has lost, in words.
 * @param madeByUs - Types that users never make or implement, and which may so gain required members.
 * @param further - Declarations of present packages that are not installed.
 */
export function typeLosses(released, { madeByUs = [], further } = {}) {
  const compiled = compileBeside(released, further);
  const [comparison, flowOf] = [new Comparison(compiled.checker), flowsOf(compiled, madeByUs)];
  const found = compiled.packages.flatMap(({ name: packageName, isPresent, pairs }) => {
    if (!isPresent) return `${packageName} is gone`;
    return pairs.flatMap(({ name, then, now }) => {
      const at = `${packageName}: ${name}`;
      if (!now?.declarations) return `${at} is gone`;
      return then ? comparison.exports(then, now, flowOf(now), at) : [];
    });
  });
  return [...new Set(found)];
}
