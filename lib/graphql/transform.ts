// Bridges as the resolvers of a schema:
//
//     wiring.ts          one document, fitted to one schema     schema/      what is read from the schema
//     bridged-field.ts   one field of it, and its plans         selecting/   what a query asks of each bridge
//     execution.ts       what a request's bridges share         results/     a run's end, as data and errors
//     execute/           our own executor                       access/      who may see each field
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { defaultFieldResolver, GraphQLInterfaceType, GraphQLObjectType } from "graphql";
import type { GraphQLFieldResolver, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { BridgeData } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import { checkDocument } from "../graph/document.js";
import type { BridgeDocument } from "../graph/model.js";
import { RequestState } from "../scheduler/index.js";
import { selectsOnlyDenied } from "./access/entities.js";
import { bridgeResolvers, Executions } from "./executions.js";
import type { BridgeTransformOptions, DocumentSource } from "./options.js";
import { eventOf } from "./resolve-info.js";
import { handWrittenNeeds } from "./schema/hand-written.js";
import { rereadLongDefaults } from "./schema/long-defaults.js";
import { keepingDigits } from "./schema/long-integers.js";
import { lookupOf } from "./schema/special-bridges.js";
import { Wiring } from "./wiring.js";

type Resolver = GraphQLFieldResolver<unknown, unknown>;
type ReferenceResolver = (
  reference: unknown,
  context: unknown,
  info: GraphQLResolveInfo,
) => unknown;

/** Where `@apollo/subgraph` looks for a type's reference resolver. */
interface SubgraphExtensions {
  apollo?: { subgraph?: { resolveReference?: ReferenceResolver } };
}

/** A new schema, in which each field that has a bridge is resolved by it. */
export function bridgeTransform<Context = BridgeData>(
  schema: GraphQLSchema,
  source: DocumentSource<Context>,
  options: BridgeTransformOptions<Context> = {},
): GraphQLSchema {
  // This checks the options: a mistake should stop the server's start, not each of its requests.
  new RequestState(options, undefined);

  const needs = handWrittenNeeds(schema);
  const wirings = new WeakMap<BridgeDocument, Wiring>();
  const wiringFor = (document: BridgeDocument): Wiring => {
    if (!wirings.has(checkDocument(document))) {
      wirings.set(document, new Wiring(schema, needs, document, options));
    }
    return wirings.get(document)!;
  };

  if (typeof source === "function") {
    // Any field may have a bridge in some request's document.
    const executions = new Executions((context) => wiringFor(source(context as Context)));
    return withResolvers(schema, executions, () => true);
  }
  const wiring = wiringFor(source);
  const bridged = withResolvers(schema, new Executions(() => wiring), (name) =>
    wiring.fields.has(name),
  );
  onlyWirings.set(bridged, wiring);
  return bridged;
}

const onlyWirings = new WeakMap<GraphQLSchema, Wiring>();

/** For a schema that `bridgeTransform` gave. Undefined if each request brings its own document. */
export function wiringOf(schema: GraphQLSchema): Wiring | undefined {
  return onlyWirings.get(schema);
}

function withResolvers(
  schema: GraphQLSchema,
  executions: Executions,
  mayHaveBridge: (operation: string) => boolean,
): GraphQLSchema {
  function resolverFor(operation: string, original: Resolver = defaultFieldResolver): Resolver {
    const resolver: Resolver = (parent, input, context, info) => {
      const { variableValues } = info;
      const isMutation = info.operation.operation === "mutation";
      const execution = executions.of({
        context,
        variableValues,
        event: eventOf(info),
        isMutation,
      });
      const field = execution.wiring.fields.get(operation);
      return field
        ? field.resolve(execution, parent, input, info)
        : original(parent, input, context, info);
    };
    bridgeResolvers.set(resolver, { executions, operation, original });
    return resolver;
  }

  function withReference<Config extends { name: string; extensions: Fields }>(
    config: Config,
  ): Config {
    const operation = lookupOf(config.name);
    if (!mayHaveBridge(operation)) return config;

    const { apollo } = config.extensions as SubgraphExtensions;
    const original = apollo?.subgraph?.resolveReference ?? ((reference) => reference);
    const resolve = resolverFor(operation, (reference, _, context, info) =>
      original(reference, context, info),
    );
    const resolveReference: ReferenceResolver = (reference, context, info) => {
      if (selectsOnlyDenied(config.name, context, info)) return reference;
      try {
        return resolve(reference, reference as Fields, context, info);
      } catch (error) {
        // Thrown, it would fail all the entities of the request.
        return Promise.reject(error);
      }
    };
    const subgraph = { ...apollo?.subgraph, resolveReference };
    return { ...config, extensions: { ...config.extensions, apollo: { ...apollo, subgraph } } };
  }

  const bridged = mapSchema(schema, {
    [MapperKind.SCALAR_TYPE]: (type) => keepingDigits(type),
    [MapperKind.OBJECT_TYPE]: (type) => new GraphQLObjectType(withReference(type.toConfig())),
    [MapperKind.INTERFACE_TYPE]: (type) => new GraphQLInterfaceType(withReference(type.toConfig())),
    [MapperKind.OBJECT_FIELD]: (field, fieldName, typeName) => {
      const operation = `${typeName}.${fieldName}`;
      return mayHaveBridge(operation)
        ? { ...field, resolve: resolverFor(operation, field.resolve) }
        : field;
    },
  });
  rereadLongDefaults(bridged);
  return bridged;
}
