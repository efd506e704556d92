import { expect } from "chai";
import { serveCommand } from "../../lib/cli/commands/serve.js";
import { SETTING_NAMES, settle } from "../../lib/settings/table.js";
import { readVariables } from "../../lib/settings/variables.js";
import { runCli } from "../support/cli.js";

function optionsWith(variables, flags = []) {
  const command = serveCommand();
  command.parseOptions(flags);
  const given = command.opts();
  const named = Object.entries(variables).map(([name, value]) => [`BRIDGEFLOW_${name}`, value]);
  const open = SETTING_NAMES.filter((name) => given[name] === undefined);
  return settle(given, readVariables(open, Object.fromEntries(named)));
}

describe("the flags of serve as variables", () => {
  const samples = {
    "--proxy": "http://127.0.0.1:1",
    "--redis": "redis://127.0.0.1:1",
    "--cors": "https://shop.example",
    "--env": "A",
    "--rate-limit": "7/1s",
    "--upstream-rate-limit": "7/1s",
    "--ignore": "unknown-tool",
    "--log-format": "json",
    "--log-level": "warn",
  };
  const settings = serveCommand().options.filter(({ long }) => long !== "--config");
  for (const { long, required } of settings) {
    it(`has one for ${long}`, () => {
      const name = long.slice(2).toUpperCase().replaceAll("-", "_");
      const value = samples[long] ?? "7";
      const options = optionsWith({ [name]: required ? value : "1" });
      expect(options).to.deep.equal(optionsWith({}, required ? [long, value] : [long]));
      // One form of a switch may say what the default does.
      expect(options).not.to.deep.equal(optionsWith(required ? {} : { [name]: "0" }));
    });
  }

  it("lets a flag win, even over a wrong value, and does not add to its list", () => {
    const flags = ["--port", "1", "--env", "A", "--no-explorer"];
    const options = optionsWith({ PORT: "x", ENV: "B", EXPLORER: "1" }, flags);
    expect(options).to.deep.include({ port: 1, env: ["A"], explorer: false });
  });

  it("reads a switch both ways", () => {
    expect(optionsWith({ INTROSPECTION: "false" }).introspection).to.equal(false);
    expect(optionsWith({ NO_INTROSPECTION: "0" }).introspection).to.equal(true);
    expect(optionsWith({ EXPLORER: "0" }).explorer).to.equal(false);
    expect(optionsWith({ WATCH: "True", TRACE: "0" })).to.include({ watch: true, trace: false });
    expect(() => optionsWith({ EXPLORER: "1", NO_EXPLORER: "1" })).to.throw(
      "BRIDGEFLOW_EXPLORER and BRIDGEFLOW_NO_EXPLORER contradict each other",
    );
  });

  it("splits lists at commas and line ends", () => {
    expect(optionsWith({ ENV: "A, B,\nC\n" }).env).to.deep.equal(["A", "B", "C"]);
  });

  it("takes an empty value, and the port that Kubernetes makes up, for unset", () => {
    const variables = { HOST: "", WATCH: " ", CORS: "", PORT: "tcp://10.0.0.1:80" };
    expect(optionsWith(variables)).to.deep.equal(optionsWith({}));
  });

  it("names a wrong variable, and does not quote it", () => {
    for (const name of ["PORT", "WATCH", "LOG_LEVEL", "ENV", "PROXY"]) {
      expect(() => optionsWith({ [name]: "key=hunter2" }))
        .to.throw(`BRIDGEFLOW_${name} is invalid. `)
        .with.property("message")
        .that.does.not.include("hunter2");
    }
  });

  it("refuses credentials for every origin, however the two are given", async () => {
    const env = { BRIDGEFLOW_CORS_CREDENTIALS: "true" };
    const { status, stderr } = await runCli(["serve", "absent", "--cors", "*"], { env });
    expect(stderr).to.include("--cors-credentials cannot go with --cors *");
    expect(status).to.equal(1);
  });
});
