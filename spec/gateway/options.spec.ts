import { expect } from "chai";
import { createGateway, parseBridge } from "../../lib/index.js";
import { until } from "../support/serve.js";
import { ask, SCHEMA, useGateways } from "./fixture.js";

describe("the options of a gateway", () => {
  const gateways = useGateways();
  const failureOf = (made) => made.then(expect.fail, ({ message }) => message);
  const asAda = { headers: { "x-who": "Ada" } };
  const whoIn = async (gateway) => (await ask(gateway, "{ who }", asAda)).data.who;

  for (const maker of ["createGateway", "loadGateway"]) {
    describe(`of ${maker}`, () => {
      const make = gateways[maker];

      it("names one that is misspelt or wrong", async () => {
        expect(await failureOf(make({ maxDeph: 3 }))).to.match(/"maxDeph".*maxDepth/);
        expect(await failureOf(make({ contex: {} }))).to.match(/"contex".*context/);
        expect(await failureOf(make({ maxBody: "1mb" }))).to.include("maxBody is invalid");
      });

      it("takes a context, or a function for it", async () => {
        expect(await whoIn(await make({ context: { who: "Bo" } }))).to.equal("Bo");
        const context = async ({ headers }) => ({ who: headers["x-who"] });
        expect(await whoIn(await make({ context }))).to.equal("Ada");
      });

      it("gives contextMapper the request and the context", async () => {
        const contextMapper = ({ request, title }) => ({
          who: `${title} ${request.headers.get("x-who")}`,
        });
        const gateway = await make({ contextMapper, context: { title: "Dr" } });
        expect(await whoIn(gateway)).to.equal("Dr Ada");
      });

      it("stops a query at the signal of signalMapper", async () => {
        const controller = new AbortController();
        const context = { stop: controller.signal };
        const gateway = await make({ context, signalMapper: ({ stop }) => stop });
        const answer = ask(gateway, "{ held }");
        await until(() => gateway.calls.length === 1);
        controller.abort();
        expect((await answer).errors).to.have.length(1);
        expect(gateway.calls[0].signal.aborted).to.equal(true);
      });

      it("times a call out after toolTimeoutMs", async () => {
        const gateway = await make({ toolTimeoutMs: 5 });
        expect((await ask(gateway, "{ held }")).errors).to.have.length(1);
        expect(gateway.calls[0].signal.reason).to.include({ name: "BridgeTimeoutError" });
      });

      it("shows a call's output only in a full trace", async () => {
        const tools = { held: async () => "result", refused: () => null };
        const traceWith = async (trace) =>
          (await ask(await make({ tools, trace }), "{ held }")).extensions?.traces[0];
        expect(await traceWith("full")).to.include({ tool: "held", output: "result" });
        for (const basic of ["basic", true]) {
          expect(await traceWith(basic))
            .to.include({ tool: "held" })
            .and.not.have.property("output");
        }
        for (const off of ["off", false]) expect(await traceWith(off)).to.equal(undefined);
      });
    });
  }

  it("createGateway lets a function pick the document of each request", async () => {
    const saying = (who) =>
      parseBridge(`version 1.5\nbridge Query.who { with output as o  o = "${who}" }`);
    const [known, unknown] = [saying("known"), saying("unknown")];
    const gateway = createGateway(SCHEMA, ({ request }) =>
      request.headers.has("x-who") ? known : unknown,
    );
    expect(await whoIn(gateway)).to.equal("known");
    expect((await ask(gateway, "{ who }")).data.who).to.equal("unknown");
  });

  it("createGateway refuses a setting that needs Node", async () => {
    const failure = await failureOf(gateways.createGateway({ metrics: true }));
    expect(failure).to.include("Use loadGateway");
  });

  it("loadGateway takes an empty value for a variable that the file names", async () => {
    gateways.folder.write({ "bridgeflow.yaml": "env: [UNSET_IN_THIS_TEST]" });
    const context = ({ env }) => ({ who: env.UNSET_IN_THIS_TEST });
    const gateway = await gateways.loadGateway({ env: { UNSET_IN_THIS_TEST: "" }, context });
    expect(await whoIn(gateway)).to.equal("");
  });
});
