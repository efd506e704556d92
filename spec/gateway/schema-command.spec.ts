import { expect } from "chai";
import { buildClientSchema, getIntrospectionQuery, printSchema } from "graphql";
import { BOOKS } from "../server/subgraph-fixture.js";
import { runCli } from "../support/cli.js";
import { ask, useGateways } from "./fixture.js";

describe("bridgeflow schema", () => {
  const gateways = useGateways();
  const { folder } = gateways;
  const run = (path) => runCli(["schema", path], { cwd: folder.path });

  it("prints what clients learn by introspection", async () => {
    folder.write({ "more.graphql": '"Said twice" type Query { "More" more: Int @deprecated }' });
    const { data } = await ask(await gateways.loadGateway(), getIntrospectionQuery());
    const stdout = `${printSchema(buildClientSchema(data))}\n`;
    expect(await run(".")).to.deep.equal({ status: 0, stdout, stderr: "" });
  });

  it("prints a subgraph with its link and keys, and without what Federation adds", async () => {
    for (const [name, text] of Object.entries(BOOKS)) folder.write({ [`books/${name}`]: text });
    const { status, stdout, stderr } = await run("books");
    expect(status, stderr).to.equal(0);
    for (const part of ["federation/v2.3", '@key(fields: "isbn")', "version: Int", "batches:"]) {
      expect(stdout).to.include(part);
    }
    expect(stdout).not.to.match(/_entities|_service/);
  });

  it("prints nothing of a schema that is wrong", async () => {
    folder.write({ "api.graphql": "type Query { q: Absent }" });
    const { status, stdout, stderr } = await run(".");
    expect([status, stdout]).to.deep.equal([1, ""]);
    expect(stderr).to.include("Absent");
  });
});
