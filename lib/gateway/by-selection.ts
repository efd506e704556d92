import type { GraphQLSchema, OperationDefinitionNode } from "graphql";
import type { Grant } from "../graphql/access/grant.js";
import { conditionsOf, fragmentsOf, Variants, type Query } from "../graphql/selecting/query.js";
import { selectedFields, type SelectedField } from "../graphql/selecting/selected-fields.js";
import type { Operation } from "./operation.js";

/** Something that is worked out from the selected fields, once for each way that conditions fall. */
export class BySelection<T> {
  private readonly known = new WeakMap<OperationDefinitionNode, Variants<T>>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly make: (roots: SelectedField[]) => T,
  ) {}

  /** With a grant, the fields that it denies are left out. */
  for({ document, definition, params }: Operation, grant?: Grant): T {
    let variants = this.known.get(definition!);
    if (!variants) {
      const make = (query: Query): T => this.make(selectedFields(this.schema, query, definition!));
      variants = new Variants(definition!, fragmentsOf(document), make);
      this.known.set(definition!, variants);
    }
    const hasConditions = variants.names.length > 0;
    return variants.for(hasConditions ? conditionsOf(definition!, params.variables) : {}, grant);
  }
}
