// The flags that stand for settings, and the settings that a command then has.
import { Option, type Command } from "commander";
import { messageOf } from "../base/values.js";
import { loadSettings } from "../node/load-settings.js";
import { flagOf, type SettingName, type Settings } from "../settings/model.js";
import { SETTINGS } from "../settings/table.js";
import { readText } from "../settings/values.js";
import { itemsOf } from "../settings/variables.js";
import { pathsToRead } from "./paths.js";

/** What `run` and the playground need to call as `serve` would. */
export const CALLING_SETTINGS: SettingName[] = [
  "tools",
  "env",
  "envFile",
  "proxy",
  "upstreamCa",
  "upstreamCert",
  "upstreamKey",
];

type Action<Options> = (paths: string[], options: Options) => Promise<void>;

/** Gives a command the flags of these settings. Its action gets them settled, among its own options. */
export function withSettings<Options>(
  command: Command,
  names: SettingName[],
  action: Action<Options>,
): Command {
  command.option("--config <file>", "the settings, instead of bridgeflow.yaml in the first folder");
  for (const option of names.flatMap(optionsFor)) command.addOption(option);

  return command.action(
    async (words: string[], options: Partial<Settings> & { config?: string }) => {
      const kinds = { schemas: names.includes("schema"), tests: command.name() === "test" };
      const paths = await pathsToRead(words, kinds);
      const given = pick(options, names);
      const settings = await loadSettings({ paths, config: options.config, given, names });
      await action(paths, { ...options, ...pick(settings, names) } as Options);
    },
  );
}

/** None has a default, so that a flag that is left out can be told from one that is given. */
export function optionsFor(name: SettingName): Option[] {
  const { group, placeholder, onlyIn } = SETTINGS[name];
  if (onlyIn) return [];
  const options = placeholder === undefined ? switchesFor(name) : [valueOptionFor(name)];
  return options.map((option) => option.helpGroup(`${group}:`));
}

/** Each has both forms, so that a flag can overrule the file. */
function switchesFor(name: SettingName): Option[] {
  const { description, default: isOnByDefault = false } = SETTINGS[name];
  const on = new Option(flagOf(name), description);
  const off = new Option(flagOf(name).replace("--", "--no-"), `do not ${description}`);
  return [on.hideHelp(isOnByDefault === true), off.hideHelp(!isOnByDefault && name !== "explorer")];
}

function valueOptionFor(name: SettingName): Option {
  const { description, type, placeholder, isList, default: byDefault } = SETTINGS[name];
  const notes = [
    type.kind === "choice" && type.choices.join(", "),
    isList && "repeatable",
    byDefault !== undefined && `default: ${byDefault}`,
  ].filter(Boolean);
  const help = notes.length > 0 ? `${description} (${notes.join("; ")})` : description;

  function parse(text: string, earlier: unknown[] = []): unknown {
    try {
      if (!isList) return readText(type, text);
      // A path or an origin may hold a comma.
      const items = name === "ignore" ? itemsOf(text) : [text];
      return [...earlier, ...items.map((item) => readText(type, item))];
    } catch (cause) {
      // Not Commander's own error, which would print the value and any password in it.
      throw new Error(`${flagOf(name)} is invalid. ${messageOf(cause)}`, { cause });
    }
  }
  return new Option(`${flagOf(name)} <${placeholder}>`, help).argParser<unknown>((text, earlier) =>
    parse(text, earlier as unknown[] | undefined),
  );
}

function pick(settings: Partial<Settings>, names: SettingName[]): Partial<Settings> {
  return Object.fromEntries(names.map((name) => [name, settings[name]]));
}
