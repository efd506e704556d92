// The names that fields and the items of lists would like to have, if those are free.
import { asWritten, camelCase, spellSymbols } from "./names.js";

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
