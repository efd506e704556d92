// What the language itself brings: keywords, built-in handles and the standard tools.
import { CompletionItemKind } from "vscode-languageserver";
import type { ToolMap } from "../../base/tool-types.js";
import { STD_CATALOG } from "../../check/std-catalog.js";
import type { BuiltInHandle } from "../../parser/syntax.js";
import { std } from "../../std/index.js";
import { property, type Entity } from "./entity.js";
import { httpInputs } from "./http-inputs.js";
import { listTools, type ListedTool } from "./tool-list.js";

export function keywords(...names: string[]): Entity[] {
  return names.map((name) => ({ name, kind: CompletionItemKind.Keyword }));
}

export const BLOCK_KEYWORDS = keywords("bridge", "tool", "define", "const", "version");
export const STATEMENT_KEYWORDS = keywords("with", "alias", "force");
export const OPERATOR_KEYWORDS = keywords("and", "or", "catch", "as");
export const VALUE_KEYWORDS = keywords("true", "false", "null", "not", "throw", "panic");
export const LOOP_KEYWORDS = keywords("continue", "break");

export const BUILT_IN_DOCUMENTATION: Record<BuiltInHandle, string> = {
  input: "The arguments of the field, or what is wired into the define.",
  output: "The result of this block.",
  context: "The context of the request.",
  const: "The `const` blocks of the document.",
  parent: "The object that this field belongs to.",
};

/** The failure, on the right of `catch` and in `on error`. */
export const ERROR: Entity = {
  name: "error",
  kind: CompletionItemKind.Variable,
  documentation: "The failure that is being handled. `throw error` passes it on.",
  members: () => [
    property("message", "What went wrong."),
    property("code", "The code that a GraphQL client would see, or else the thrown error's own."),
    property("status", "The HTTP status, if an upstream answered."),
    property("headers", "The headers, if an upstream answered."),
    property("body", "The body, if an upstream answered."),
  ],
};

/** The host's functions, then the standard ones. */
export function hostTools(tools: ToolMap | undefined): Entity[] {
  return [
    ...listTools(tools ?? {}).map((tool) => toolEntity(tool, "A function of the tools module.")),
    ...listTools({ std }).map(standardEntity),
  ];
}

function standardEntity(tool: ListedTool): Entity {
  const { description, inputs } = STD_CATALOG.get(tool.path.join("."))!;
  const described = Object.entries(inputs);
  const list = described.map(([name, meaning]) => `- \`${name}\`: ${meaning}`).join("\n");
  const entity = toolEntity(tool, list ? `${description}\n\n${list}` : description);
  if (described.length === 0) return entity;
  return { ...entity, inputs: () => described.map(([name, meaning]) => property(name, meaning)) };
}

function toolEntity({ path, metadata }: ListedTool, documentation: string): Entity {
  const name = path.join(".");
  const traits = (["sync", "batch"] as const).filter((trait) => metadata?.[trait]);
  return {
    name,
    kind: CompletionItemKind.Function,
    signature: traits.length > 0 ? `${name} (${traits.join(", ")})` : name,
    documentation,
    inputs: () => (name === "std.httpCall" ? httpInputs() : []),
  };
}
