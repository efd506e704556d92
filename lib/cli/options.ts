// The arguments and options that several commands share.
import { Argument, InvalidArgumentError, Option } from "commander";
import { didYouMean } from "../base/suggest.js";
import { isRuleName, RULE_NAMES } from "../tooling/check/rules.js";

export function pathsArgument(): Argument {
  return new Argument("<paths...>", ".bridge files, or folders to search for them");
}

export function operationOption(): Option {
  return new Option("--operation <Type.field>", "which bridge, if there is more than one");
}

export function fieldsOption(description: string): Option {
  return new Option("--fields <a,b.c>", description).argParser(addFields);
}

export function toolsOption(): Option {
  return new Option("--tools <module>", "a JavaScript file that exports your own tools");
}

/** An option whose value `readJsonOption` reads. */
export function jsonOption(name: string, description: string): Option {
  return new Option(`--${name} <json>`, `${description}: a JSON object, @file, or - for stdin`);
}

export function numberOption(
  flags: string,
  description: string,
  min: number,
  max = Infinity,
): Option {
  return new Option(flags, description).argParser((text) => {
    const value = Number(text);
    if (/^\d+$/.test(text) && value >= min && value <= max) return value;
    const range = max === Infinity ? `, ${min} or more` : ` from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number${range}.`);
  });
}

export function portOption(byDefault: number): Option {
  return numberOption("--port <number>", "0 picks a free port", 0, 65_535).default(byDefault);
}

export function ignoreOption(): Option {
  const description = "switch off these checks, such as n-plus-one,dead-wire";
  return new Option("--ignore <names>", description).argParser(addCheckNames);
}

export function examples(...commands: string[]): string {
  return ["", "Examples:", ...commands.map((command) => `  $ ${command}`)].join("\n");
}

function addFields(value: string, earlier: string[] = []): string[] {
  const fields = value
    .split(",")
    .map((field) => field.trim())
    .filter((field) => field !== "");
  // To the engine an empty selection means everything, which an unset shell variable does not.
  if (fields.length === 0) throw new InvalidArgumentError("Name at least one field.");
  return [...earlier, ...fields];
}

function addCheckNames(value: string, earlier: string[] = []): string[] {
  const names = value.split(",").map((name) => name.trim());
  const unknown = names.find((name) => !isRuleName(name));
  if (unknown === undefined) return [...earlier, ...names];
  const hint = didYouMean(unknown, RULE_NAMES) ?? `The names are: ${RULE_NAMES.join(", ")}.`;
  throw new InvalidArgumentError(`There is no check "${unknown}" to switch off. ${hint}`);
}
