// The arguments and options that several commands share.
import { Argument, InvalidArgumentError, Option, type Command } from "commander";
import { didYouMean } from "../base/suggest.js";
import { isRuleName, RETIRED_NAMES, RULE_NAMES } from "../check/rules.js";
import { parseProxy } from "../node/proxy.js";

/** A flag that may be given several times. */
export class ListOption extends Option {
  constructor(
    flags: string,
    description: string,
    readonly checkItem: (item: string) => string = (item) => item,
  ) {
    super(flags, `${description} (repeatable)`);
    this.argParser((item, earlier: string[] = []) => [...earlier, checkItem(item)]);
  }
}

export function addOptions(command: Command, options: Option[]): Command {
  for (const option of options) command.addOption(option);
  return command;
}

export function pathsArgument(): Argument {
  return new Argument("<paths...>", ".bridge files, or folders to search for them");
}

export function operationOption(): Option {
  return new Option("--operation <Type.field>", "which bridge, if there is more than one");
}

export function fieldsOption(description: string): Option {
  return new Option("--fields <a,b.c>", description).argParser(addFields);
}

export function schemaOption(): Option {
  const description = "a .graphql file or folder, instead of those beside the bridges";
  return new ListOption("--schema <path>", description);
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

export function environmentOptions(): Option[] {
  return [
    new ListOption("--env <NAME>", "show a variable to bridges in context.env", checkVariableName),
    new ListOption("--env-file <file>", "show them every NAME=value of this file"),
  ];
}

export function upstreamOptions(): Option[] {
  return [
    new Option("--proxy <url>", "call through this proxy, except the hosts in NO_PROXY").argParser(
      checkProxy,
    ),
    new Option("--upstream-ca <file>", "also trust the authorities in this PEM file"),
    new Option("--upstream-cert <file>", "the client certificate, for upstreams that ask for one"),
    new Option("--upstream-key <file>", "the private key of that certificate"),
  ];
}

export function ignoreOption(): Option {
  const description = "switch off these checks, such as n-plus-one,dead-wire";
  return new Option("--ignore <names>", description).argParser(addCheckNames);
}

export function examples(...commands: string[]): string {
  return ["", "Examples:", ...commands.map((command) => `  $ ${command}`)].join("\n");
}

// These two throw no InvalidArgumentError, for which Commander would print the value and its secret.

function checkVariableName(name: string): string {
  if (/^[^=,\s]+$/.test(name)) return name;
  throw new Error("--env takes the name of one variable and no value, as in --env A --env B.");
}

function checkProxy(url: string): string {
  parseProxy(url);
  return url;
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
  const unknown = names.find((name) => !isRuleName(name) && !RETIRED_NAMES.includes(name));
  if (unknown === undefined) return [...earlier, ...names];
  const hint = didYouMean(unknown, RULE_NAMES) ?? `The names are: ${RULE_NAMES.join(", ")}.`;
  throw new InvalidArgumentError(`There is no check "${unknown}" to switch off. ${hint}`);
}
