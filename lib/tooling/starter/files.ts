// What `bridgeflow init` writes. It is code, so that it ships wherever dist/ does.

const SCHEMA = `# What clients can ask. The .graphql files of this folder are merged.
type Query {
  hello(name: String): String!
}
`;

const BRIDGE = `version 1.5

# A bridge answers one field. Each \`with\` names something that it uses,
# and each \`<-\` says where a value comes from.
bridge Query.hello {
  with input as i
  with output as o

  alias name <- i.name || "world"

  o <- "Hello, {name}!"
}
`;

const TESTS = `# When a bridge calls an API, its test lists the requests and their answers:
#
#     upstream:
#       - request: GET /users/7
#         response: { name: Ada }
tests:
  - name: greets by name
    query: '{ hello(name: "Ada") }'
    expect:
      data: { hello: "Hello, Ada!" }

  - name: greets the world without a name
    query: "{ hello }"
    expect:
      data: { hello: "Hello, world!" }
`;

const SETTINGS = `# Each flag of \`bridgeflow serve --help\` can be a key here, in camel case.

# The variables that bridges may read from context.env, such as [API_URL, API_KEY].
env: []
# \`bridgeflow check\` fails on a warning too.
strict: true
`;

/** By name. `editors` is the way from the gateway to the package's JSON Schemas, if there is one. */
export function starterFiles(editors: string | undefined): Record<string, string> {
  const schemaLine = (name: string): string =>
    editors === undefined ? "" : `# yaml-language-server: $schema=${editors}/${name}.schema.json\n`;
  return {
    "hello.graphql": SCHEMA,
    "hello.bridge": BRIDGE,
    "hello.test.yaml": schemaLine("bridgeflow-test") + TESTS,
    "bridgeflow.yaml": schemaLine("bridgeflow") + SETTINGS,
  };
}
