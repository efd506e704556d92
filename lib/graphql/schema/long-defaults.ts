import {
  getNamedType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isSpecifiedScalarType,
  valueFromAST,
  visit,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLSchema,
} from "graphql";

type Input = GraphQLArgument | GraphQLInputField;

/**
 * graphql 16 reads the defaults of a schema as it builds it, so before its scalars keep their digits.
 * This reads those again that hold a long integer, or that take one from an input type's defaults.
 */
export function rereadLongDefaults(schema: GraphQLSchema): void {
  const withDefault = inputsOf(schema).filter(({ defaultValue }) => defaultValue !== undefined);
  if (!withDefault.some(holdsLongInteger)) return;

  const verdicts = new Map<Input, boolean>();
  function reread(input: Input): boolean {
    if (verdicts.has(input)) return verdicts.get(input)!;
    verdicts.set(input, false);
    const type = getNamedType(input.type);
    const inFields = isInputObjectType(type) ? Object.values(type.getFields()).map(reread) : [];
    const isLong = inFields.includes(true) || holdsLongInteger(input);
    const written = input.astNode?.defaultValue;
    if (isLong && written && input.defaultValue !== undefined) {
      input.defaultValue = valueFromAST(written, input.type);
    }
    verdicts.set(input, isLong);
    return isLong;
  }
  withDefault.forEach(reread);
}

function inputsOf(schema: GraphQLSchema): Input[] {
  return Object.values(schema.getTypeMap()).flatMap((type): readonly Input[] => {
    if (isInputObjectType(type)) return Object.values(type.getFields());
    const hasFields = isObjectType(type) || isInterfaceType(type);
    return hasFields ? Object.values(type.getFields()).flatMap(({ args }) => args) : [];
  });
}

function holdsLongInteger({ astNode, type }: Input): boolean {
  if (!astNode?.defaultValue || isSpecifiedScalarType(getNamedType(type))) return false;
  let isLong = false;
  visit(astNode.defaultValue, {
    IntValue: ({ value }) => void (isLong ||= !Number.isSafeInteger(Number(value))),
  });
  return isLong;
}
