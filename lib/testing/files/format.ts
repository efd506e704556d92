// What a test file may hold. This is its JSON Schema for editors, and what the reader holds it to.

export interface Format {
  description?: string;
  /** Without one, any value will do. */
  type?: "object" | "array" | "string" | "integer";
  enum?: readonly string[];
  minimum?: number;
  maximum?: number;
  properties?: Record<string, Format>;
  required?: string[];
  additionalProperties?: Format | false;
  items?: Format;
}

function record(properties: Record<string, Format>, ...required: string[]): Format {
  return { type: "object", properties, required, additionalProperties: false };
}

function text(description: string): Format {
  return { description, type: "string" };
}

function texts(description: string): Format {
  return { description, type: "object", additionalProperties: { type: "string" } };
}

function status(description: string): Format {
  return { description, type: "integer", minimum: 200, maximum: 599 };
}

const EVENT = record(
  {
    event: text("Its name, by default message."),
    id: text("Its id."),
    data: { description: "Text is sent as it is, and all else as JSON." },
  },
  "data",
);

const ENTRY = record(
  {
    request: text(
      "The method and URL, as in GET /orders/2. Without an origin it fits any, and so does * as a segment or a value.",
    ),
    requestBody: { description: "The body that the request must have." },
    requestHeaders: texts("Headers that must be among those sent."),
    status: status("The status of the answer, by default 200."),
    responseHeaders: texts("The headers of the answer."),
    response: {
      description: "The body of the answer. Text is sent as it is, and all else as JSON.",
    },
    responseBase64: text("The body of the answer, as the base64 of its bytes."),
    events: {
      description: "The answer is a stream of these Server-Sent Events.",
      type: "array",
      items: EVENT,
    },
    fail: {
      ...text("No answer comes, for this reason. After events, the connection breaks."),
      enum: ["timeout", "connection"],
    },
  },
  "request",
);

const STAND_IN = record({
  result: { description: "What each call gives." },
  error: { description: "What each call throws: a message, or an object with a message." },
});

const ERROR = record({
  path: { description: "As in order.lines.0, or a list of those steps." },
  code: text("Its extensions.code."),
  message: text("Its whole message."),
});

const RESULT: Record<string, Format> = {
  data: { description: "The answer's data, exactly." },
  errors: {
    description: "Its errors, in any order. By default none.",
    type: "array",
    items: ERROR,
  },
};

const EXPECTATION = record({
  ...RESULT,
  events: {
    description: "All the results of a subscription, in their order.",
    type: "array",
    items: record(RESULT),
  },
  status: status("Its HTTP status."),
  headers: texts("Headers that it must have."),
});

const TEST = record(
  {
    name: text("What the test shows."),
    query: text("A GraphQL operation."),
    operationName: text("Which operation of the query to run."),
    variables: { description: "The operation's variables.", type: "object" },
    headers: texts("The headers of the request."),
    auth: { description: "The claims of a good token.", type: "object" },
    upstream: {
      description: "Each request that is made, with its answer.",
      type: "array",
      items: ENTRY,
    },
    tools: {
      description: "Stand-ins for your own tools, by name.",
      type: "object",
      additionalProperties: STAND_IN,
    },
    expect: { ...EXPECTATION, description: "What the gateway must answer." },
  },
  "name",
  "query",
);

export const TEST_FILE: Format = record(
  {
    env: texts("The values of context.env."),
    shared: { description: "Anything that the tests refer to by a YAML anchor." },
    tests: { type: "array", items: TEST },
  },
  "tests",
);

export function testFileSchema(): object {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "bridgeflow tests",
    ...schemaOf(TEST_FILE),
  };
}

/** Where text belongs, the reader takes a bare `8080` or `true`. An optional key may be blank. */
function schemaOf(format: Format, mayBeBlank = false): object {
  const { type, properties, required, additionalProperties, items } = format;
  if (type === undefined) return format;
  const types = type === "string" ? [type, "number", "boolean"] : [type];
  const members = Object.entries(properties ?? {}).map(([key, inner]) => {
    return [key, schemaOf(inner, !required?.includes(key))];
  });
  return {
    ...format,
    type: mayBeBlank ? [...types, "null"] : types,
    ...(properties && { properties: Object.fromEntries(members) }),
    ...(additionalProperties && { additionalProperties: schemaOf(additionalProperties) }),
    ...(items && { items: schemaOf(items) }),
  };
}
