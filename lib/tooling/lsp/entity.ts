import { CompletionItemKind } from "vscode-languageserver";
import type { DataField } from "../../check/contracts/model.js";

/** Anything that a name can stand for. Completion, hover and go to definition all read these. */
export interface Entity {
  name: string;
  kind: CompletionItemKind;
  /** How it is declared. */
  signature?: string;
  /** In Markdown. */
  documentation?: string;
  isDeprecated?: boolean;
  place?: Place;
  /** What may follow its dot. */
  members?: () => Entity[];
  /** What may follow its dot where it takes a wire, if that is not the same. */
  inputs?: () => Entity[];
  /** One element of it, if it is a list. */
  element?: () => Entity | undefined;
}

export interface Place {
  filename: string;
  start: number;
  end: number;
}

export function property(name: string, documentation: string): Entity {
  return { name, kind: CompletionItemKind.Property, signature: `.${name}`, documentation };
}

/** What an upstream's description says of a field or an endpoint. */
export function remarksOn(
  described: Pick<DataField, "description" | "isDeprecated">,
): Pick<Entity, "documentation" | "isDeprecated"> {
  const { description, isDeprecated } = described;
  const paragraphs = [isDeprecated && "**Deprecated.**", description].filter(Boolean);
  return { documentation: paragraphs.join("\n\n") || undefined, isDeprecated };
}

export function named(entities: Entity[], name: string): Entity | undefined {
  return entities.find((entity) => entity.name === name);
}

/** Of several with one name, the first stays. */
export function distinct(entities: Entity[]): Entity[] {
  const byName = new Map<string, Entity>();
  for (const entity of entities) if (!byName.has(entity.name)) byName.set(entity.name, entity);
  return [...byName.values()];
}
