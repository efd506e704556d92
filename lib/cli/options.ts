// The arguments and options that several commands share.
import { Argument, InvalidArgumentError, Option } from "commander";

/** A flag that may be given several times. */
export class ListOption extends Option {
  constructor(flags: string, description: string) {
    super(flags, `${description} (repeatable)`);
    this.argParser((item, earlier: string[] = []) => [...earlier, item]);
  }
}

export function pathsArgument(): Argument {
  return new Argument("<paths...>", ".bridge files, or folders to search for them");
}

export function formatOption(...others: string[]): Option {
  const formats = ["text", "json", ...others];
  return new Option("--format <format>", "how to print").choices(formats).default("text");
}

export function operationOption(): Option {
  return new Option("--operation <Type.field>", "which bridge, if there is more than one");
}

export function fieldsOption(description: string): Option {
  return new Option("--fields <a,b.c>", description).argParser(addFields);
}

/** An option whose value `readJsonOption` reads. */
export function jsonOption(name: string, description: string): Option {
  return new Option(`--${name} <json>`, `${description}: a JSON object, @file, or - for stdin`);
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
