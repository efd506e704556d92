import { concatAST, GraphQLError, isExecutableDefinitionNode, Kind, print } from "graphql";
import { NoUnusedFragmentsRule, separateOperations, specifiedRules, validate } from "graphql";
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { checkQuery, type QueryRules } from "../../gateway/queries/check-query.js";
import { readClientDocuments } from "../client-documents.js";
import { schemaError, throwIfAny } from "../schema-errors.js";

export interface NamedOperation {
  name: string;
  definition: OperationDefinitionNode;
  /** The definition, and the fragments that it uses from any of the files. */
  document: DocumentNode;
  text: string;
}

const RULES = specifiedRules.filter((rule) => rule !== NoUnusedFragmentsRule);

/** Throws, with the places, unless each has a name of its own and fits the schema. */
export async function readOperations(
  folder: string,
  schema: GraphQLSchema,
): Promise<NamedOperation[]> {
  const files = await readClientDocuments({ operations: [folder] });
  const { definitions } = concatAST(files.map(({ document }) => document));
  // The schema's own files may lie among them.
  const whole: DocumentNode = {
    kind: Kind.DOCUMENT,
    definitions: definitions.filter(isExecutableDefinitionNode),
  };
  const operations = definitions.filter((it) => it.kind === Kind.OPERATION_DEFINITION);
  if (operations.length === 0) throw new Error(`There are no operations in ${folder}`);

  throwIfAny(operations.flatMap((operation) => mistakesIn(operation, schema)));
  throwIfAny(validate(schema, whole, RULES));

  const documents = separateOperations(whole);
  return operations.map((definition) => {
    const name = definition.name!.value;
    const document = documents[name]!;
    return { name, definition, document, text: print(document) };
  });
}

/** Throws if the gateway would refuse every call of it, as for its depth. */
export function checkLimits({ name, definition, text }: NamedOperation, rules: QueryRules): void {
  const { refused } = checkQuery(text, rules);
  if (!refused) return;
  const { errors } = JSON.parse(refused.json) as { errors: Error[] };
  const message = `The tool ${name} could never run. ${errors[0]!.message}`;
  throw schemaError([new GraphQLError(message, { nodes: definition.name })], []);
}

/** Those that validation lets pass. */
function mistakesIn(node: OperationDefinitionNode, schema: GraphQLSchema): GraphQLError[] {
  const { name, operation } = node;
  if (!name) {
    const message = `This ${operation} needs a name, which becomes that of its tool`;
    return [new GraphQLError(message, { nodes: node })];
  }
  if (schema.getRootType(operation)) return [];
  return [new GraphQLError(`The schema has no ${operation} type`, { nodes: name })];
}
