// Generates a valid operation for a schema, and sets of variables for it.
import { doTypesOverlap, getNamedType, isLeafType, isNonNullType, isUnionType } from "graphql";
import { parse, parseType, typeFromAST, validate } from "graphql";
import type { Dice } from "./dice.js";
import { isRequired, literalOf, variableValueOf } from "./inputs.js";
import { spell } from "./journal.js";

const ALIASES = ["one", "two", "a", "p", "__proto__", "constructor", "toJSON", "hasOwnProperty"];
const CONDITIONS = ["A", "B", "C", "Face", "Either", "Query", "Mutation"];
const MAX_DEPTH = 4;
const MAX_SELECTIONS = 30;

export interface Operation {
  text: string;
  document;
  operationName?: string;
  isMutation: boolean;
  variableSets: object[];
  features: Set<string>;
}

export function generateOperation(schema, dice: Dice): Operation {
  const operation = new OperationWriter(schema, dice).write();
  const [mistake] = validate(schema, operation.document);
  if (!mistake) return operation;
  // A key may have two meanings only where they never meet. Dice that have run out give it one.
  if (/^Fields ".*" conflict/.test(mistake.message)) return generateOperation(schema, dice);
  throw new Error(`An invalid operation was generated: ${mistake.message}\n${operation.text}`);
}

class OperationWriter {
  private readonly features = new Set<string>();
  private readonly variables = [];
  private readonly fragments = [];
  /** The field and the arguments that each response key stands for. */
  private readonly meanings = new Map<string, { name: string; args: string }>();
  private selectionsLeft = MAX_SELECTIONS;

  constructor(
    private readonly schema,
    private readonly dice: Dice,
  ) {}

  write(): Operation {
    const { dice, schema, features } = this;
    const isMutation = dice.chance(0.25);
    const body = this.selectionSet(
      isMutation ? schema.getMutationType() : schema.getQueryType(),
      0,
    );
    const declared = this.variables.map(({ declaration }) => declaration).join(", ");
    const hasOther = dice.chance(0.1);
    const text = [
      ...(hasOther ? ["query Other { __typename }"] : []),
      `${isMutation ? "mutation" : "query"} Main${declared && `(${declared})`} ${body}`,
      ...this.fragments.map(({ name, type, body }) => `fragment ${name} on ${type} ${body}`),
    ].join("\n");

    const variableSets = dice.times(declared ? 2 : 1, declared ? 3 : 2, () => this.variableSet());
    const operationName = hasOther ? "Main" : undefined;
    if (hasOther) features.add("several operations");
    if (new Set(variableSets.map(spell)).size > 1) features.add("several sets of variables");
    return { text, document: parse(text), operationName, isMutation, variableSets, features };
  }

  private selectionSet(type, depth: number): string {
    const selections = this.dice.times(1, this.selectionsLeft > 0 ? 4 : 1, () =>
      this.selection(type, depth),
    );
    return `{\n${selections.join("\n").replace(/^/gm, "  ")}\n}`;
  }

  private selection(type, depth: number): string {
    const mayNest = this.selectionsLeft-- > 0 && depth < MAX_DEPTH;
    if (mayNest && this.dice.chance(isUnionType(type) ? 0.85 : 0.2)) {
      return this.fragment(type, depth);
    }
    const fields = isUnionType(type) ? [] : Object.values(type.getFields());
    const allowed = fields.filter((field) => mayNest || isLeafType(getNamedType(field.type)));
    if (allowed.length === 0 || this.dice.chance(0.08)) {
      return `${this.head({ name: "__typename", args: [] })}${this.directives()}`;
    }
    if (type.name === "Query" && this.dice.chance(0.02)) {
      this.features.add("introspection");
      return '__type(name: "Face") { name possibleTypes { name } fields { name type { kind } } }';
    }

    const field = this.dice.pick(allowed);
    const head = `${this.head(field)}${this.directives()}`;
    const named = getNamedType(field.type);
    return isLeafType(named) ? head : `${head} ${this.selectionSet(named, depth + 1)}`;
  }

  /** `alias: name(arguments)`. A key mostly keeps its meaning, so that its mentions merge. */
  private head(field): string {
    const { dice, meanings, features } = this;
    let key = dice.chance(0.3) ? dice.pick(ALIASES) : field.name;
    const isReused = meanings.has(key) && dice.chance(0.15);
    if (isReused) features.add("key with a second meaning");
    if (!isReused && meanings.has(key) && meanings.get(key).name !== field.name) {
      key = `${field.name.replace("__", "")}${meanings.size}`;
    }
    if (isReused || !meanings.has(key)) {
      meanings.set(key, { name: field.name, args: this.argumentsOf(field) });
    }

    const call = `${field.name}${meanings.get(key).args}`;
    if (key === field.name) return call;
    features.add(["__proto__", "constructor"].includes(key) ? `alias ${key}` : "alias");
    return `${key}: ${call}`;
  }

  private argumentsOf(field): string {
    const options = {
      dice: this.dice,
      variableFor: (type, mayBeLoosened) => this.variableFor(type, mayBeLoosened),
      note: (feature) => this.features.add(feature),
    };
    const given = [];
    for (const arg of field.args) {
      if (isRequired(arg) || this.dice.chance(0.7)) {
        given.push(`${arg.name}: ${literalOf(arg.type, options)}`);
      } else if (arg.astNode.defaultValue) {
        this.features.add("default argument");
      }
    }
    return given.length > 0 ? `(${given.join(", ")})` : "";
  }

  private fragment(parent, depth: number): string {
    const { dice, schema, fragments, features } = this;
    const fits = (type) => doTypesOverlap(schema, parent, type);
    const finished = fragments.filter(({ type }) => fits(type));
    if (finished.length > 0 && dice.chance(0.4)) {
      features.add("fragment spread twice");
      return `...${dice.pick(finished).name}${this.directives()}`;
    }
    if (dice.chance(0.15)) return `...${this.directives()} ${this.selectionSet(parent, depth + 1)}`;

    const type = dice.pick(CONDITIONS.map((name) => schema.getType(name)).filter(fits));
    if (type !== parent) features.add("type condition");
    const body = this.selectionSet(type, isUnionType(parent) ? depth : depth + 1);
    if (!dice.chance(0.5)) return `... on ${type}${this.directives()} ${body}`;
    const name = `F${fragments.length}`;
    fragments.push({ name, type, body });
    features.add("named fragment");
    return `...${name}${this.directives()}`;
  }

  private directives(): string {
    const directives = this.dice.some(["@skip", "@include"], 0.08).map((name) => {
      const isVariable = this.dice.chance(0.7);
      this.features.add(isVariable ? `${name} by a variable` : name);
      const condition = isVariable ? this.variableFor("Boolean!", true) : this.dice.chance(0.5);
      return ` ${name}(if: ${condition})`;
    });
    return directives.join("");
  }

  /** With a default, a nullable variable may stand in a non-null place, and then be null. */
  private variableFor(place: string, mayBeLoosened = false): string {
    const { dice, variables } = this;
    const isLoosened = mayBeLoosened && place.endsWith("!") && dice.chance(0.1);
    const earlier = variables.filter(({ type }) => `${type}` === place);
    if (earlier.length > 0 && dice.chance(0.5)) return `$${dice.pick(earlier).name}`;

    const name = `v${variables.length}`;
    const hasDefault = isLoosened || dice.chance(0.35);
    const type = typeFromAST(this.schema, parseType(isLoosened ? place.slice(0, -1) : place));
    const fallback = hasDefault ? ` = ${literalOf(type, { dice }, 0, isLoosened)}` : "";
    const declaration = `$${name}: ${type}${fallback}`;
    variables.push({ name, type, hasDefault, declaration });
    return `$${name}`;
  }

  private variableSet(): object {
    const values = {};
    for (const { name, type, hasDefault } of this.variables) {
      const mayBeLeftOut = hasDefault || !isNonNullType(type);
      if (!this.dice.chance(mayBeLeftOut ? 0.3 : 0.01)) {
        values[name] = variableValueOf(type, this.dice);
      } else if (hasDefault) {
        this.features.add("default of a variable");
      }
    }
    return values;
  }
}
