// Makes the values that resolvers and tools give: mostly right for their type, and sometimes not.
import { getNamedType, getNullableType, GraphQLError } from "graphql";
import { isAbstractType, isLeafType, isListType, isNonNullType } from "graphql";
import { Dice } from "./dice.js";
import { Journal } from "./journal.js";
import { AWKWARD_STRINGS, MISFITS, OUTPUTS } from "./leaves.js";

const AWKWARD_NAMES = new Map(Object.entries(AWKWARD_STRINGS).map(([name, text]) => [text, name]));
const PROPERTY_STYLES = [...Array(6).fill("plain"), "getter", "method", "promise"];

export class Data {
  /** Replaced for each execution. */
  journal = new Journal();

  /** `mishapRate` is the chance of each thing that can go wrong. */
  constructor(
    readonly schema,
    readonly mishapRate: number,
  ) {}

  note(feature: string): void {
    this.journal.note(feature);
  }

  /** `isPlain` data has no promises, functions or iterables, as from a JSON service. */
  valueOf(type, dice: Dice, isPlain = false): unknown {
    if (dice.chance(this.mishapRate)) return this.mishap(dice);
    if (!isNonNullType(type) && dice.chance(0.07)) return dice.pick([null, undefined]);

    const nullable = getNullableType(type);
    if (isListType(nullable)) return this.listOf(nullable.ofType, dice, isPlain);
    if (!isLeafType(nullable)) return this.objectOf(nullable, dice, isPlain);

    const value = dice.pick(OUTPUTS[nullable.name]);
    this.note(`${nullable.name} value`);
    if (AWKWARD_NAMES.has(value)) this.note(AWKWARD_NAMES.get(value));
    return value;
  }

  /** Besides its fields, an object has the `seed` of its children, and the `kind` that it is. */
  objectOf(type, dice: Dice, isPlain = false): object {
    const member = isAbstractType(type) ? dice.pick(this.schema.getPossibleTypes(type)) : type;
    const isMisnamed = dice.chance(this.mishapRate);
    const kind = isMisnamed ? dice.pick([undefined, "Query", "Nope", "Color", 7]) : member.name;
    if (isAbstractType(type)) this.note(type.name === "Face" ? "interface" : "union");

    const object = { seed: dice.between(0, 1e9), kind };
    if (dice.chance(0.95)) object.__typename = kind;
    for (const field of Object.values(member.getFields())) {
      const property = this.propertyFor(field, `${object.seed}.${field.name}`, isPlain);
      if (property) Object.defineProperty(object, field.name, { ...property, enumerable: true });
    }
    return object;
  }

  /** Something to throw. */
  failure(dice: Dice): unknown {
    const message = `failure ${dice.between(0, 999)} ${dice.pick(OUTPUTS.String)}`;
    return dice.pick([
      () => new Error(message),
      () => new GraphQLError(message, { extensions: { code: "KNOWN", detail: [1] } }),
      () => Object.assign(new TypeError(message), { extensions: { code: "OWN" } }),
      () => message,
    ])();
  }

  /** A promise of what `make` gives or throws, some microtasks from now. */
  later(dice: Dice, make: () => unknown): Promise<unknown> {
    let delay = Promise.resolve();
    for (let left = dice.pick([0, 0, 1, 2, 5, 20]); left > 0; left--) delay = delay.then();
    const promise = delay.then(make);
    // Nobody has to read data that was not selected.
    promise.catch(() => {});
    return promise;
  }

  valueOrThrow(type, dice: Dice, feature: string, isPlain = false): unknown {
    if (!dice.chance(this.mishapRate)) return this.valueOf(type, dice, isPlain);
    this.note(feature);
    throw this.failure(dice);
  }

  private mishap(dice: Dice): unknown {
    const kind = dice.pick(["null", "wrong type", "wrong type", "Error as a value"]);
    this.note(kind);
    if (kind === "null") return dice.pick([null, undefined]);
    return kind === "wrong type" ? dice.pick(MISFITS) : new Error(`given ${dice.between(0, 999)}`);
  }

  private listOf(type, dice: Dice, isPlain: boolean): unknown {
    const hasPromises = !isPlain && dice.chance(0.25);
    const elements = dice.times(0, 3, () => {
      if (!hasPromises || dice.chance(0.3)) return this.valueOf(type, dice, isPlain);
      this.note("promise in a list");
      const own = Dice.seededBy(`${dice.between(0, 1e9)}`);
      return this.later(own, () => this.valueOrThrow(type, own, "rejection in a list"));
    });
    if (elements.length > 0 && isListType(getNullableType(type))) this.note("nested list");
    if (isPlain || !dice.chance(0.15)) return elements;
    return {
      [Symbol.iterator]: () => {
        this.note("iterable");
        return elements.values();
      },
    };
  }

  private propertyFor({ name, type }, seed: string, isPlain: boolean) {
    const dice = Dice.seededBy(seed);
    const make = (feature) => this.valueOrThrow(type, Dice.seededBy(`${seed}!`), feature, isPlain);
    if (dice.chance(this.mishapRate)) return undefined;

    const style = isPlain ? "plain" : dice.pick(PROPERTY_STYLES);
    if (style === "getter") return { get: () => make("throwing getter") };
    if (style === "promise") {
      return { get: () => this.later(Dice.seededBy(seed), () => make("rejection")) };
    }
    if (style === "method") {
      const journal = () => this.journal;
      const value = function (args, context, info) {
        // A bridge may hand the function to a place where nothing calls it as a resolver.
        if (!info) return `${name} was called bare`;
        journal().note("function-valued property");
        journal().called(`method of ${this.seed}`, args, context, info);
        return make("throwing function");
      };
      return { value };
    }
    // Types refer to each other, so objects are made only when they are read.
    if (isLeafType(getNamedType(type))) return { value: this.valueOf(type, dice, isPlain) };
    return { get: () => this.valueOf(type, Dice.seededBy(`${seed}!`), isPlain) };
  }
}
