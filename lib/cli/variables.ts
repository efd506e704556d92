// Lets BRIDGEFLOW_<FLAG> stand for a flag. Commander's own `env()` takes "false" for true, knows
// no lists, and quotes a wrong value, which may hold a password.
import type { Command, Option } from "commander";
import { messageOf } from "../base/values.js";
import { ListOption } from "./options.js";

const SWITCH_VALUES = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/** Kubernetes makes this up in every pod that can see a service named "bridgeflow". */
const SERVICE_LINK = /^BRIDGEFLOW_PORT=(tcp|udp|sctp):\/\//;

/** Sets each option that the command line has left out, and that a variable gives. */
export function applyVariables(command: Command, variables: NodeJS.ProcessEnv = process.env): void {
  const setBy = new Map<string, string>();
  for (const option of command.options) {
    const key = option.attributeName();
    if (command.getOptionValueSource(key) === "cli") continue;

    for (const name of variablesFor(option)) {
      const text = variables[name]?.trim() ?? "";
      if (text === "" || SERVICE_LINK.test(`${name}=${text}`)) continue;
      const value = readVariable(option, name, text);
      if (setBy.has(key) && command.getOptionValue(key) !== value) {
        throw new Error(`${setBy.get(key)} and ${name} contradict each other`);
      }
      setBy.set(key, name);
      command.setOptionValueWithSource(key, value, "env");
    }
  }
}

function variablesFor(option: Option): string[] {
  const name = option.name().toUpperCase().replaceAll("-", "_");
  const names = option.negate ? [name.replace(/^NO_/, ""), name] : [name];
  return names.map((it) => `BRIDGEFLOW_${it}`);
}

function readVariable(option: Option, name: string, text: string): unknown {
  try {
    if (option instanceof ListOption) return readList(option, text);
    if (option.required) return option.parseArg ? option.parseArg(text, undefined) : text;
    const isOn = readSwitch(text);
    return name.startsWith("BRIDGEFLOW_NO_") ? !isOn : isOn;
  } catch (cause) {
    throw new Error(`${name} is invalid. ${messageOf(cause)}`, { cause });
  }
}

function readList(option: ListOption, text: string): string[] {
  const items = text
    .split(/[,\n]/)
    .map((item) => item.trim())
    .filter((item) => item !== "");
  if (items.length === 0) throw new Error("Give values with commas between them.");
  return items.map(option.checkItem);
}

function readSwitch(text: string): boolean {
  const isOn = SWITCH_VALUES.get(text.toLowerCase());
  if (isOn === undefined) throw new Error("Give true, false, 1 or 0.");
  return isOn;
}
