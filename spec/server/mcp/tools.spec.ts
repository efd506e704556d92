import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "chai";
import { useAgentFolder } from "./fixture.js";

describe("MCP tools", () => {
  const { folder, load, clientOf } = useAgentFolder();
  const validatorOf = (schema) => new Ajv2020({ allowUnionTypes: true }).compile(schema);
  async function listed(options = {}) {
    const { tools } = await (await clientOf(options)).listTools();
    return Object.fromEntries(tools.map((tool) => [tool.name, tool]));
  }

  it("are the queries, the mutations only if asked for, and never a subscription", async () => {
    const queries = ["Greet", "Echo", "Pets", "Header", "Partly", "Vital", "Tracked", "Slow"];
    expect(await listed()).to.have.all.keys(queries);
    expect(await listed({ mcpMutations: true })).to.have.all.keys([...queries, "Wipe"]);
    const refused = await (await clientOf()).callTool({ name: "Wipe" }).catch(String);
    expect(refused).to.include("Unknown tool: Wipe");
  });

  it("are described by the comment right above", async () => {
    const { Greet, Echo } = await listed();
    expect(Greet.description).to.equal("Greets someone.\nPolitely.");
    expect(Echo.description).to.equal(undefined);
    expect(Greet.inputSchema).to.eql({
      type: "object",
      properties: { name: { type: "string", description: "A first name" } },
      required: ["name"],
      additionalProperties: false,
    });
    expect(Echo.inputSchema.properties.sizes).to.deep.include({
      description: "Which sizes",
      default: ["SMALL"],
    });
  });

  it("take their hints from the writes", async () => {
    const { Greet, Tracked, Wipe } = await listed({ mcpMutations: true });
    expect(Greet.annotations).to.eql({ readOnlyHint: true, destructiveHint: false });
    expect(Tracked.annotations).to.eql({ readOnlyHint: false, destructiveHint: true });
    expect(Wipe.annotations).to.eql({ readOnlyHint: false, destructiveHint: true });
  });

  it("have an input schema that judges as the gateway does", async () => {
    const client = await clientOf();
    const isValid = validatorOf((await listed()).Echo.inputSchema);
    const good = [
      {},
      { filter: { and: [{ and: [{ min: 2, size: null }] }] }, key: { id: "1" } },
      { filter: null, any: [{ a: 1 }], sizes: ["LARGE"] },
    ];
    const bad = [
      { filter: { and: [{ and: [{ min: "2" }] }] } },
      { filter: { max: 1 } },
      { key: {} },
      { key: { id: null } },
      { key: { id: "1", name: "a" } },
      { sizes: ["HUGE"] },
      { sizes: null },
      { size: ["LARGE"] },
    ];
    for (const given of [...good, ...bad]) {
      const { isError } = await client.callTool({ name: "Echo", arguments: given });
      const isGood = good.some((it) => it === given);
      expect([isValid(given), !isError], JSON.stringify(given)).to.eql([isGood, isGood]);
    }
  });

  it("have an output schema that fits their results, and not others", async () => {
    const client = await clientOf();
    const isValid = validatorOf((await listed()).Pets.outputSchema);
    const cat = { kind: "Cat", name: "Tom", lives: 9 };
    for (const more of [true, false]) {
      const { structuredContent } = await client.callTool({ name: "Pets", arguments: { more } });
      const dog = { kind: "Dog", name: "Rex", ...(more && { size: null }) };
      expect(structuredContent).to.eql({ data: { all: [cat, dog] } });
      expect(isValid(structuredContent)).to.equal(true);
    }
    for (const pet of [null, { ...cat, name: null }, { kind: "Cat", name: "Tom" }]) {
      expect(isValid({ data: { all: [pet] } }), JSON.stringify(pet)).to.equal(false);
    }
  });

  it("give masked errors beside what data there is", async () => {
    const [client, tools] = [await clientOf(), await listed()];
    for (const [name, data] of [
      ["Partly", { broken: null, hello: "Hello, x" }],
      ["Vital", null],
    ] as const) {
      const result = await client.callTool({ name });
      expect(result.isError).to.equal(true);
      expect(result.structuredContent).to.deep.include({ data });
      expect(validatorOf(tools[name].outputSchema)(result.structuredContent)).to.equal(true);
      expect(JSON.stringify(result)).not.to.include("hunter2");
    }
  });

  for (const [text, message] of [
    ["query Bad { helo }", 'Cannot query field "helo"'],
    ["{ header }", "This query needs a name"],
    ["query Greet { header }", 'only one operation named "Greet"'],
    ["query Bad { ...Lost }", 'Unknown fragment "Lost"'],
    ["mutation Bad { wip }", 'Cannot query field "wip"'],
    ["query Bad {", "Syntax Error"],
  ]) {
    it(`stop the start at ${text}`, async () => {
      folder.write({ "agent/bad.graphql": `\n${text}` });
      expect(await load().catch(String))
        .to.include(message)
        .and.include("bad.graphql:2:");
    });
  }

  it("stop the start if the limits would refuse each call", async () => {
    expect(await load({ maxDepth: 1 }).catch(String)).to.include("The tool Pets could never run");
  });

  it("are each read once, whatever links lead to them", async () => {
    folder.write({ "agent/v2.graphql/more.graphql": "query More { header }" });
    const agent = join(folder.path, "agent");
    symlinkSync(join(agent, "v2.graphql"), join(agent, "current"), "junction");
    expect(await listed()).to.include.keys("Greet", "More");
  });

  it("may lie beside the schema", async () => {
    expect(await listed({ mcp: folder.path })).to.have.property("Greet");
  });
});
