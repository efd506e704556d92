// Node's parser skips a line that it does not understand, or joins it to the next, and cuts a
// value short at a stray quote or "#". So it gets one entry at a time, once that is known to be sound.
import { parseEnv } from "node:util";
import { readSecretFile } from "./read-text.js";

const BLANK_OR_COMMENT = /^\s*(#|$)/;
const ASSIGNMENT = /^\s*(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s;
const QUOTE = /^["'`]/;

/** The variables of a file of `NAME=value` lines. Errors give the line's number, never its text. */
export async function readEnvFile(path: string): Promise<Map<string, string>> {
  const lines = (await readSecretFile("--env-file", path)).split("\n");
  const variables = new Map<string, string>();

  for (let index = 0; index < lines.length; index++) {
    if (BLANK_OR_COMMENT.test(lines[index]!)) continue;
    const subject = `--env-file: line ${index + 1} of ${path}`;
    const [, name, rest = ""] = ASSIGNMENT.exec(lines[index]!) ?? [];
    if (name === undefined) throw new Error(`${subject} is not of the form NAME=value`);

    const written = QUOTE.test(rest.trimStart())
      ? quotedValue([rest.trimStart(), ...lines.slice(index + 1)].join("\n"), subject)
      : bareValue(rest, subject);
    index += written.split("\n").length - 1;
    variables.set(name, (parseEnv(`VALUE=${written}\n`) as NodeJS.Dict<string>).VALUE ?? "");
  }
  return variables;
}

/** The start of the text up to its closing quote, which may be on a later line. */
function quotedValue(text: string, subject: string): string {
  const end = text.indexOf(text[0]!, 1) + 1;
  if (end === 0) throw new Error(`${subject} opens a quote that is never closed`);
  if (BLANK_OR_COMMENT.test(text.slice(end).split("\n", 1)[0]!)) return text.slice(0, end);
  throw new Error(
    `${subject} has text after its closing quote. ` +
      "Put a value that holds one kind of quote in another kind.",
  );
}

function bareValue(text: string, subject: string): string {
  const value = text.replace(/\s#.*/s, "").trim();
  if (value.includes("#")) {
    throw new Error(
      `${subject} has a # in its value. Quote the value, or put a space before a comment.`,
    );
  }
  if (/^[“”„‘’]/.test(value)) {
    throw new Error(`${subject} starts its value with a typographic quote. Use " or '.`);
  }
  return value;
}
