// Spellings of a key. Separators at its ends stay, as in `_id` and `__typename`.

const LETTER = /\p{L}/u;
const BETWEEN_END_SEPARATORS = /[^\s_-](?:.*[^\s_-])?/su;
const SEPARATORS = /[\s_-]+/u;

/** `unit|Price`, `sha256|Sum`. */
const AFTER_LOWER_CASE = /(?<=[\p{Ll}\p{N}])(?=\p{Lu})/u;
/** `HTTP|Status`. A lone `s` makes the acronym a plural, so `IDs` stays whole in `userIDsList`. */
const AFTER_ACRONYM = /(?<=\p{Lu})(?=\p{Lu}\p{Ll})(?!.s(?!\p{Ll}))/u;
/** `URL|IsValid` and `XML|AsJson` only look like plurals. `APIs`, `KPIs` and `URIs` are. */
const BEFORE_IS_OR_AS = /(?<=\p{Lu})(?<!(?<!\p{Lu})(?:AP|KP|UR))(?=[AI]s\p{Lu})/u;
const HUMP = new RegExp(
  `${AFTER_LOWER_CASE.source}|${AFTER_ACRONYM.source}|${BEFORE_IS_OR_AS.source}`,
  "u",
);

export function toCamelCase(key: string): string {
  return respell(key, ([first, ...others]) => first + others.map(capitalize).join(""));
}

export function toSnakeCase(key: string): string {
  return respell(key, (words) => words.join("_"));
}

function respell(key: string, joinWords: (words: string[]) => string): string {
  // A key such as "2024-05-01" is a value rather than a name.
  if (!LETTER.test(key)) return key;
  return key.replace(BETWEEN_END_SEPARATORS, (name) => {
    const words = name.split(SEPARATORS).flatMap((part) => part.split(HUMP));
    return joinWords(words.map((word) => word.toLowerCase()));
  });
}

function capitalize(word: string): string {
  return word.replace(/^./u, (initial) => initial.toUpperCase());
}
