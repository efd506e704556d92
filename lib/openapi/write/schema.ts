// The GraphQL schema, as nodes for graphql-js to print.
import { Kind, print } from "graphql";
import type * as Ast from "graphql";
import { argumentsOf, innermost } from "../model/api.js";
import type { Documented, Field, Link, NamedType, Operation, Type } from "../model/api.js";

type Definition = Ast.TypeDefinitionNode | Ast.TypeExtensionNode;
type Described = { description?: Ast.StringValueNode };

const SCALARS = {
  BigInt: "An integer of any size. Beyond 2^53 it is a string of digits.",
  JSON: "Any JSON value, with the keys that the upstream service uses.",
};

const BLANK = "Null is sent as an empty string, which clears it.";

export function printDefinitions(definitions: Definition[]): string {
  return `${print({ kind: Kind.DOCUMENT, definitions })}\n`.replace(/^ +$/gm, "");
}

/** Those of our own scalars that these types need. */
export function scalarDefinitions(types: Type[]): Definition[] {
  const used = new Set(types.map((type) => innermost(type).name));
  return Object.entries(SCALARS)
    .filter(([name]) => used.has(name))
    .map(([name, text]) => ({
      kind: Kind.SCALAR_TYPE_DEFINITION,
      ...named(name),
      ...described(text),
    }));
}

export function rootDefinition(
  name: string,
  fields: Ast.FieldDefinitionNode[],
  isExtension: boolean,
): Definition {
  return isExtension
    ? { kind: Kind.OBJECT_TYPE_EXTENSION, ...named(name), fields }
    : { kind: Kind.OBJECT_TYPE_DEFINITION, ...named(name), fields };
}

export function typeDefinition(type: NamedType): Definition {
  const head = { ...named(type.name), ...described(type.description) };
  switch (type.kind) {
    case "enum":
      return { kind: Kind.ENUM_TYPE_DEFINITION, ...head, values: type.values.map(enumValue) };
    case "union": {
      const types = [...new Set(type.members.map((member) => member.type.name))].map(namedType);
      return { kind: Kind.UNION_TYPE_DEFINITION, ...head, types };
    }
    case "object": {
      const links = type.links.map((link) => operationField(link.operation, link));
      const fields = [...type.fields.map((field) => outputField(field)), ...links];
      return { kind: Kind.OBJECT_TYPE_DEFINITION, ...head, fields };
    }
    default: {
      const directives = type.kind === "choice" ? [directive("oneOf")] : [];
      const fields = type.fields.map(inputValue);
      return { kind: Kind.INPUT_OBJECT_TYPE_DEFINITION, ...head, directives, fields };
    }
  }
}

export function operationField(operation: Operation, link?: Link): Ast.FieldDefinitionNode {
  const { type, encoding } = operation.answer;
  const texts = [link?.description ?? operation.description];
  if (encoding === "bytes") texts.push("The answer is bytes, in base64.");
  const field = { ...operation, name: (link ?? operation).name, type, description: joined(texts) };
  return outputField(field, argumentsOf(operation, link));
}

export function outputField(
  field: Documented & Pick<Field, "name" | "type">,
  parameters: Field[] = [],
): Ast.FieldDefinitionNode {
  return {
    kind: Kind.FIELD_DEFINITION,
    ...member(field),
    arguments: parameters.map(inputValue),
    type: typeNode(field.type, false),
  };
}

function inputValue(field: Field): Ast.InputValueDefinitionNode {
  // GraphQL lets nothing be deprecated that a client must send.
  const isDeprecated = field.isDeprecated === true && !field.isRequired;
  const description = joined([field.description, field.isBlankIfNull ? BLANK : undefined]);
  return {
    kind: Kind.INPUT_VALUE_DEFINITION,
    ...member({ ...field, isDeprecated, description }),
    type: typeNode(field.type, field.isRequired),
  };
}

function member(
  field: Documented & Pick<Field, "name" | "type">,
): Described & Pick<Ast.FieldDefinitionNode, "name" | "directives"> {
  const inner = innermost(field.type);
  const note = inner.kind === "scalar" ? inner.unclear : undefined;
  return {
    ...named(field.name),
    ...described(joined([field.description, note])),
    directives: field.isDeprecated ? [directive("deprecated")] : [],
  };
}

/** The upstream's value is told where the name does not give it away. */
function enumValue({ name, key }: { name: string; key: unknown }): Ast.EnumValueDefinitionNode {
  const letters = (text: string): string => text.replace(/[\s._-]/g, "").toUpperCase();
  const isPlain = letters(name) === letters(String(key));
  const description = described(isPlain ? undefined : `\`${JSON.stringify(key)}\``);
  return { kind: Kind.ENUM_VALUE_DEFINITION, ...named(name), ...description };
}

function typeNode(type: Type, isRequired: boolean): Ast.TypeNode {
  const node: Ast.NamedTypeNode | Ast.ListTypeNode =
    type.kind === "list"
      ? { kind: Kind.LIST_TYPE, type: typeNode(type.item, type.isItemRequired) }
      : namedType(type.name);
  return isRequired ? { kind: Kind.NON_NULL_TYPE, type: node } : node;
}

function namedType(name: string): Ast.NamedTypeNode {
  return { kind: Kind.NAMED_TYPE, ...named(name) };
}

function directive(name: string): Ast.ConstDirectiveNode {
  return { kind: Kind.DIRECTIVE, ...named(name) };
}

function named(value: string): { name: Ast.NameNode } {
  return { name: { kind: Kind.NAME, value } };
}

function joined(texts: (string | undefined)[]): string {
  return texts.flatMap((text) => text?.trim() || []).join("\n\n");
}

function described(text: string | undefined): Described {
  // No file may hold half a surrogate pair, and control characters would upset a terminal.
  const value = text
    ?.replace(/\r\n?/g, "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}]/gu, "\uFFFD")
    .trim();
  return value ? { description: { kind: Kind.STRING, value, block: true } } : {};
}
