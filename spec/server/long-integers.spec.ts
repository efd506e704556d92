import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

const LONG = "9007199254740993";
const TYPES = {
  json: "JSON",
  id: "ID",
  big: "BigInt",
  long: "Long",
  float: "Float",
  int: "Int",
  box: "[Box!]",
};

describe("an integer beyond 2^53 in a variable of serve", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    const fields = Object.entries(TYPES).map(([name, type]) => `${name}(it: ${type}): String`);
    const bridges = Object.keys(TYPES).map(
      (name) => `bridge Query.${name} {
        with input as i  with output as o
        o <- std.json.stringify(i.it)
      }`,
    );
    folder.write({
      "api.graphql": `scalar JSON  scalar BigInt  scalar Long
        input Box { json: JSON, float: Float, ids: [ID], box: Box }
        type Query { ${fields.join(" ")} }`,
      "api.bridge": `version 1.5\n${bridges.join("\n")}`,
    });
    server = await startServe([".", "--max-batch", "3"], { cwd: folder.path });
  });
  after(() => server.stop());

  const queryFor = (field) => `query ($it: ${TYPES[field]}) { it: ${field}(it: $it) }`;
  const bodyFor = (field, json) => `{"query":"${queryFor(field)}","variables":{"it":${json}}}`;
  async function post(body) {
    const headers = { "content-type": "application/json" };
    return JSON.parse((await server.send({ method: "POST", headers, body })).text);
  }
  const received = async (field, json) => (await post(bodyFor(field, json))).data.it;

  it("keeps its digits in JSON, and changes nothing around it", async () => {
    const nested = `{"a":[-${LONG},1.5,"${LONG}",null,1e+30],"b":{"c":1152921504606846976}}`;
    for (const json of [LONG, nested, `{"__proto__":${LONG}}`, "9".repeat(400)]) {
      expect(await received("json", json)).to.equal(json);
    }
  });

  it("is text in any other scalar, unless it fits a number", async () => {
    expect(await received("long", LONG)).to.equal(`"${LONG}"`);
    expect(await received("long", "9007199254740992")).to.equal("9007199254740992");
  });

  it("is in JSON what a literal is there", async () => {
    const sent = `[${LONG},1152921504606846976,1000000000000000000000,9007199254740992]`;
    const { data } = await post(JSON.stringify({ query: `{ json(it: ${sent}) }` }));
    expect(data.json).to.equal(sent);
    expect(await received("json", sent)).to.equal(sent);
  });

  it("is text as an ID or a BigInt, as a literal is", async () => {
    expect(await received("id", LONG)).to.equal(`"${LONG}"`);
    expect(await received("big", LONG)).to.equal(`"${LONG}"`);
  });

  it("is rounded as a Float, and refused as an Int", async () => {
    expect(await received("float", LONG)).to.equal("9007199254740992");
    const { errors } = await post(bodyFor("int", LONG));
    expect(errors[0].message).to.include("non 32-bit signed integer value: 9007199254740992");
  });

  it("is refused as a BigInt if it is not written in digits", async () => {
    const { errors } = await post(bodyFor("big", "9.007199254740993e15"));
    expect(errors[0].message).to.include("Give it as a string");
  });

  it("goes by the type of each field of an input object", async () => {
    const box = `{"json":[${LONG}],"float":${LONG},"box":{"ids":[${LONG}]}}`;
    const expected = `[{"json":[${LONG}],"float":9007199254740992,"box":{"ids":["${LONG}"]}}]`;
    expect(await received("box", `[${box}]`)).to.equal(expected);
    expect(await received("box", box)).to.equal(expected);
  });

  it("keeps its digits in a URL", async () => {
    const search = new URLSearchParams({ query: queryFor("json"), variables: `{"it":[${LONG}]}` });
    const response = await fetch(`${server.url}?${search}`);
    expect(await response.json()).to.deep.equal({ data: { it: `[${LONG}]` } });
  });

  it("keeps its digits in a batch", async () => {
    const answers = await post(`[${bodyFor("json", "1")},null,${bodyFor("json", LONG)}]`);
    expect(answers.map(({ data }) => data?.it)).to.deep.equal(["1", undefined, LONG]);
  });

  it("is refused at a depth that cannot be followed", async () => {
    const { errors } = await post(
      bodyFor("json", "[".repeat(100_000) + LONG + "]".repeat(100_000)),
    );
    expect(errors[0].message).to.equal("The variables are nested too deeply to be read");
  });
});
