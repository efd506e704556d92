// Names that GraphQL accepts, made from any text.
import { split } from "change-case";

const MAX_LENGTH = 120;

const SYMBOL_NAMES: Record<string, string> = {
  "+": "plus",
  "-": "minus",
  "*": "star",
  "<": "less",
  ">": "greater",
  "=": "equal",
  "!": "not",
  "%": "percent",
  "/": "slash",
  "#": "hash",
  "@": "at",
  $: "dollar",
};

function wordsOf(text: string): string[] {
  const unaccented = text.normalize("NFKD").replace(/\p{M}|(?<=\w)['’](?=\w)/gu, "");
  // In "+1" and "<=", the symbols are all that tells one name from another.
  const plain = /[a-z]/i.test(unaccented) ? unaccented : spellSymbols(unaccented, /^\W+/);
  return split(plain.slice(0, MAX_LENGTH).replace(/[^a-z\d]+/gi, " "));
}

/** "-name" as "minus name", to tell it from "name". */
export function spellSymbols(text: string, where = /^\W+|\W+$/g): string {
  const spell = (symbol: string): string => ` ${SYMBOL_NAMES[symbol] ?? ""} `;
  return text.replace(where, (symbols) => [...symbols].map(spell).join(""));
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
}

function startingWell(name: string): string {
  return /^\d/.test(name) ? `_${name}` : name;
}

/** Empty if the text has nothing that a name can hold, as are the others here. */
export function camelCase(text: string): string {
  if (/^[a-z][a-zA-Z\d]*$/.test(text)) return text;
  const [first = "", ...others] = wordsOf(text);
  return startingWell(first.toLowerCase() + others.map(capitalize).join(""));
}

/** Of several texts, one after the other. */
export function pascalCase(...texts: string[]): string {
  const convert = (text: string): string =>
    /^[A-Z][a-zA-Z\d]*$/.test(text) ? text : wordsOf(text).map(capitalize).join("");
  return startingWell(texts.map(convert).join(""));
}

export function constantCase(text: string): string {
  return startingWell(wordsOf(text).join("_").toUpperCase());
}

export function kebabCase(text: string): string {
  return wordsOf(text).join("-").toLowerCase();
}

/** The text with as little changed as will make it a name. */
export function asWritten(text: string): string {
  return /[a-z\d]/i.test(text) ? startingWell(text.replace(/[\W_]+/g, "_")) : "";
}

/** Names of which no two may be the same. */
export class Namespace {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** The first wish that is free, or else the first with a number after it. */
  claim(wishes: string[], fallback = "unnamed"): string {
    const usable = wishes.filter((wish) => wish !== "");
    const base = usable[0] ?? fallback;
    let name = usable.find((wish) => !this.taken.has(wish)) ?? base;
    while (this.taken.has(name)) {
      const count = (this.counts.get(base) ?? 1) + 1;
      this.counts.set(base, count);
      name = /\d$/.test(base) ? `${base}_${count}` : `${base}${count}`;
    }
    this.taken.add(name);
    return name;
  }

  /** A name for each item. One that is already spelled as it wishes goes first, and so keeps its name. */
  claimEach<Item>(
    items: Item[],
    textOf: (item: Item) => string,
    wishesOf: (text: string, item: Item) => string[],
    fallback: string,
  ): string[] {
    const wishes = items.map((item) => wishesOf(textOf(item), item));
    const kept = items.map((item, index) => {
      const text = textOf(item);
      return wishes[index]![0] === text && !this.has(text) && this.claim([text], fallback);
    });
    return kept.map((name, index) => name || this.claim(wishes[index]!, fallback));
  }
}

/** The names that a field would like to have, if those are free. */
export function fieldWishes(key: string): string[] {
  return [camelCase(key), /^\w+$/.test(key) ? "" : camelCase(spellSymbols(key)), asWritten(key)];
}

/** In a variable that has no `constructor`, graphql-js finds the one that every object inherits. */
export function inputFieldWishes(key: string): string[] {
  return fieldWishes(key).map((wish) => (wish in Object.prototype ? `${wish}Value` : wish));
}

/** `PetTags` holds a `PetTag`. A list has no type of its own, so its name is free for its items. */
export function singular(name: string): string {
  if (/[^s]ies$/.test(name)) return name.replace(/ies$/, "y");
  if (/(ss|us|x|ch|sh)es$/.test(name)) return name.slice(0, -2);
  return name.replace(/(?<=[^sui])s$/, "").replace(/Result$/, "Item");
}
