import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect } from "chai";
import { cliFor, runCli } from "../../support/cli.js";
import { ISSUER, REVISIONS, tokenWith, useAgentFolder } from "./fixture.js";

const ARGS = ["mcp", ".", "--mcp", "agent", "--tools", "tools.mjs"];

describe("bridgeflow mcp", function () {
  this.timeout(60_000);
  const { folder, connect } = useAgentFolder();
  const lineFor = (params) =>
    `${JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params })}\n`;

  for (const [revision, mode] of Object.entries(REVISIONS)) {
    it(`serves a client of ${revision}, with the token of its variable`, async () => {
      const token = await tokenWith();
      const env = {
        BRIDGEFLOW_JWT_ISSUER: ISSUER.jwtIssuer,
        BRIDGEFLOW_JWT_AUDIENCE: ISSUER.jwtAudience,
        BRIDGEFLOW_JWT_SECRET: ISSUER.jwtSecret,
        BRIDGEFLOW_MCP_TOKEN: token,
      };
      const started = { command: process.execPath, args: [...cliFor(ARGS), ...ARGS], env };
      const transport = new StdioClientTransport({
        ...started,
        cwd: folder.path,
        stderr: "ignore",
      });
      const result = await (await connect(transport, mode)).callTool({ name: "Header" });
      expect(result.structuredContent).to.eql({ data: { header: `Bearer ${token}` } });
    });
  }

  it("answers the call in flight when stdin ends, and keeps stdout for the protocol", async () => {
    const options = { cwd: folder.path, stdin: lineFor({ name: "Slow" }) };
    const { status, stdout, stderr } = await runCli([...ARGS, "--access-log"], options);
    expect(status, stderr).to.equal(0);
    expect(JSON.parse(stdout).result.structuredContent).to.eql({ data: { slow: "late" } });
    expect(stderr).to.include("loading").and.include("noise").and.include("Slow");
  });

  it("refuses a number that has lost digits", async () => {
    const stdin = lineFor({ name: "Echo", arguments: { id: 2 ** 60 } });
    const { stdout } = await runCli(ARGS, { cwd: folder.path, stdin });
    expect(stdout).to.include("Give it as a string");
  });

  it("needs a folder of operations", async () => {
    const { status, stdout, stderr } = await runCli(["mcp", "."], { cwd: folder.path });
    expect([status, stdout]).to.eql([1, ""]);
    expect(stderr).to.include("--mcp");
  });
});
