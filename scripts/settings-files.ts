// The files that are made of the table of settings.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { settingsSchema } from "../lib/settings/json-schema.js";
import type { Setting } from "../lib/settings/model.js";
import { SETTINGS } from "../lib/settings/table.js";
import { testFileSchema } from "../lib/testing/files/format.js";

const GENERATED_PART = /(<!-- `npm run settings` writes the rest of this page. -->\n)[^]*/;

/** The page explains these above its tables. */
const NEED_MARKS = { node: "†", command: "‡" };

/** What each file should hold, by its path. */
export async function settingsFiles(): Promise<Map<string, string>> {
  const schema = JSON.stringify(settingsSchema());
  const ofTests = JSON.stringify(testFileSchema());
  const page = readFileSync(pathOf("docs/settings.md"), "utf8");
  if (!GENERATED_PART.test(page)) throw new Error("docs/settings.md has lost its marker");
  const texts = {
    "editors/bridgeflow.schema.json": schema,
    // An extension is packed from its own folder alone.
    "editors/vscode/bridgeflow.schema.json": schema,
    "editors/bridgeflow-test.schema.json": ofTests,
    "editors/vscode/bridgeflow-test.schema.json": ofTests,
    "docs/settings.md": page.replace(GENERATED_PART, (_, marker: string) => marker + tables()),
  };
  const files = new Map<string, string>();
  for (const [name, text] of Object.entries(texts)) {
    const filepath = pathOf(name);
    files.set(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
  }
  return files;
}

function pathOf(name: string): string {
  return fileURLToPath(new URL(`../${name}`, import.meta.url));
}

function tables(): string {
  const lines: string[] = [];
  let heading: string | undefined;
  for (const [name, setting] of Object.entries(SETTINGS)) {
    if (setting.group !== heading) {
      heading = setting.group;
      lines.push("", `### ${heading}`, "");
      lines.push("| Setting | Default | Meaning |", "| - | - | - |");
    }
    lines.push(rowOf(name, setting));
  }
  return lines.join("\n");
}

function rowOf(name: string, setting: Setting): string {
  const { description, default: byDefault, needs } = setting;
  const cells = [
    `\`${usageOf(name, setting)}\`${needs ? NEED_MARKS[needs] : ""}`,
    byDefault === undefined ? "" : `\`${byDefault}\``,
    description.charAt(0).toUpperCase() + description.slice(1).replace(/[*<]/g, "\\$&"),
  ];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}

function usageOf(name: string, { type, placeholder, isList }: Setting): string {
  if (type.kind === "switch") return name;
  if (type.kind === "choice") return `${name}: ${type.choices.join("|")}`;
  const value = `<${placeholder ?? type.kind}>`;
  return `${name}: ${isList ? `[${value}]` : value}`;
}
