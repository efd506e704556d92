// Lets BRIDGEFLOW_<FLAG> stand for a flag. No error quotes a value, which may hold a password.
import { messageOf } from "../base/values.js";
import { variableOf, type Setting, type SettingName, type Settings } from "./model.js";
import { SETTINGS } from "./table.js";
import { readText } from "./values.js";

export type Variables = Record<string, string | undefined>;

/** Kubernetes makes this up in every pod that can see a service named "bridgeflow". */
const SERVICE_LINK = /^BRIDGEFLOW_PORT=(tcp|udp|sctp):\/\//;

export function readVariables(names: SettingName[], variables: Variables): Partial<Settings> {
  return Object.fromEntries(names.map((name) => [name, readSetting(name, variables)]));
}

function readSetting(name: SettingName, variables: Variables): unknown {
  const setting = SETTINGS[name];
  if (setting.onlyIn === "file") return undefined;
  const variable = variableOf(name);
  const value = readVariable(setting, variable, variables);
  if (setting.type.kind !== "switch") return value;

  const negation = variable.replace("_", "_NO_");
  const isOff = readVariable(setting, negation, variables);
  if (isOff === undefined) return value;
  if (value === isOff) throw new Error(`${variable} and ${negation} contradict each other`);
  return !isOff;
}

function readVariable({ type, isList }: Setting, name: string, variables: Variables): unknown {
  const text = variables[name]?.trim() ?? "";
  if (text === "" || SERVICE_LINK.test(`${name}=${text}`)) return undefined;
  try {
    return isList ? itemsOf(text).map((item) => readText(type, item)) : readText(type, text);
  } catch (cause) {
    throw new Error(`${name} is invalid. ${messageOf(cause)}`, { cause });
  }
}

export function itemsOf(text: string): string[] {
  const items = text
    .split(/[,\n]/)
    .map((item) => item.trim())
    .filter((item) => item !== "");
  if (items.length === 0) throw new Error("Give values with commas between them.");
  return items;
}
