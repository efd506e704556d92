import { existsSync } from "node:fs";
import { parseJson } from "../base/json.js";
import { locate, renderExcerpt, type Source } from "../base/source.js";
import { describeType, hasFields, messageOf, type Fields } from "../base/values.js";
import { readStandardInput, readTextFile } from "../node/read-text.js";
import { findJsonProblem } from "../tooling/json-problem.js";

export const STDIN = "-";

/** The object that an option such as `--input` gives: inline, as `@file`, or as `-` for stdin. */
export async function readJsonOption(
  flag: string,
  argument: string | undefined,
): Promise<Fields | undefined> {
  if (argument === undefined) return undefined;

  const source = await readSource(flag, argument);
  if (source.text.trim() === "") {
    throw new Error(`${flag} expects a JSON object, but ${source.filename} is empty`);
  }
  let value: unknown;
  try {
    value = parseJson(source.text);
  } catch (cause) {
    if (existsSync(argument)) {
      throw new Error(`${flag} is not valid JSON. To read the file, write ${flag} @${argument}`, {
        cause,
      });
    }
    throw new Error(`${flag} is not valid JSON: ${await explain(source, cause)}`, { cause });
  }
  if (!hasFields(value)) {
    throw new Error(`${flag} expects a JSON object, but got ${describeType(value)}`);
  }
  return value;
}

async function readSource(flag: string, argument: string): Promise<Source> {
  if (argument === STDIN) return readStandardInput();
  if (argument === "@") throw new Error(`${flag} expects a file name after @`);
  if (argument.startsWith("@")) return readTextFile(argument.slice(1));
  return { filename: "<argument>", text: argument.replace(/^\uFEFF/, "") };
}

async function explain(source: Source, error: unknown): Promise<string> {
  const problem = await findJsonProblem(source.text);
  if (!problem) return messageOf(error);
  return `${problem.cause}\n${renderExcerpt(source, locate(source, problem.span))}`;
}
