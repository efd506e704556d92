// Which of the clients' operations select a field.
import { Kind, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import type { DocumentNode, ExecutableDefinitionNode, GraphQLSchema } from "graphql";
import { membersOf } from "../../graphql/schema/types.js";

export interface ClientDocument {
  /** Stands for an operation that has no name: its file, or its id in a manifest. */
  name: string;
  document: DocumentNode;
}

/** What one operation or fragment names itself. */
interface Mentions {
  fields: Set<string>;
  fragments: Set<string>;
}

/** Gives the names of the operations that select any of some fields. */
export function operationsSelecting(
  schema: GraphQLSchema,
  documents: ClientDocument[],
): (fields: string[]) => string[] {
  const shared = new Map<string, Mentions>();
  const operations: { name: string; own: Mentions; local: Map<string, Mentions> }[] = [];
  for (const { name, document } of documents) {
    // A fragment may be in another file, but one in the same file comes first.
    const local = new Map<string, Mentions>();
    for (const definition of document.definitions) {
      if (definition.kind === Kind.OPERATION_DEFINITION) {
        const own = mentionsIn(schema, definition);
        operations.push({ name: definition.name?.value ?? name, own, local });
      } else if (definition.kind === Kind.FRAGMENT_DEFINITION) {
        local.set(definition.name.value, mentionsIn(schema, definition));
        shared.set(definition.name.value, local.get(definition.name.value)!);
      }
    }
  }

  return (fields) => {
    const selecting = operations.filter(({ own, local }) => {
      const reached = new Set([own]);
      for (const { fragments } of reached) {
        for (const name of fragments) reached.add(local.get(name) ?? shared.get(name) ?? own);
      }
      return [...reached].some((it) => fields.some((field) => it.fields.has(field)));
    });
    return [...new Set(selecting.map(({ name }) => name))];
  };
}

function mentionsIn(schema: GraphQLSchema, definition: ExecutableDefinitionNode): Mentions {
  const mentions: Mentions = { fields: new Set(), fragments: new Set() };
  const types = new TypeInfo(schema);
  const visitor = visitWithTypeInfo(types, {
    FragmentSpread: ({ name }) => void mentions.fragments.add(name.value),
    Field({ name }) {
      const parent = types.getParentType();
      for (const member of parent ? membersOf(schema, parent) : []) {
        mentions.fields.add(`${member.name}.${name.value}`);
      }
    },
  });
  visit(definition, visitor);
  return mentions;
}
