import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { executeIn } from "../../lib/scheduler/execute.js";
import { RequestState } from "../../lib/scheduler/index.js";
import { loggerFor } from "../../lib/gateway/monitoring/request-ids.js";
import { turns } from "../support/control.js";
import { bridgeText, executors } from "../support/engine.js";
import { listLogger } from "./support.js";

const failing = async () => Promise.reject(new Error("down"));
const tools = { a: failing, b: failing };
const blocks = `tool fixed from a { on error = 1 }
  tool reading from a { on error <- error.message }
  tool throwing from a { on error <- error.code ?? throw "no" }`;

const LEVELS = {
  "o.v <- a.v": { a: "error" },
  "o.v <- a.v catch null": { a: "debug" },
  "o.v <- a?.v": { a: "debug" },
  'o.v <- a.v  o.v <- b?.v ?? "x"': { a: "debug", b: "debug" },
  "o.v <- a.v  o.v <- b.v": { a: "error", b: "error" },
  "alias x <- a.v  o.v <- x catch 1": { a: "debug" },
  "o.v <- [1][] as x { .v <- a.v catch continue }": { a: "debug" },
  "with fixed  o.v <- fixed": { fixed: "debug" },
  "with reading  o.v <- reading  o.w <- b.v": { reading: "debug", b: "error" },
  "with throwing  o.v <- throwing": { throwing: "error" },
  "o.v <- a.v catch null  o.w <- b.v": { a: "debug", b: "error" },
  "o.v <- a.v catch null  o.w <- a.w": { a: "error" },
  "o.v <- a.v catch throw error": { a: "error" },
  'o.v <- a.v catch throw "no"': { a: "error" },
  'o.v <- a.v catch panic "no"': { a: "error" },
  "o.v <- a.v catch b.v": { a: "error", b: "error" },
  "o.v <- a.v catch b": { a: "error", b: "error" },
  "o.v <- a.v + b.v": { a: "error", b: "error" },
  "force a catch null  o.v = 1": { a: "error" },
};

for (const executor of executors) {
  describe(`the level of a failure (${executor})`, () => {
    async function levelsOf(body, isServed) {
      const logger = listLogger();
      const document = parseBridge(bridgeText(`with a  with b  ${body}`, blocks));
      const options = { document, operation: "Query.q", tools, logger, executor };
      const request = new RequestState(options, undefined);
      if (isServed) request.logger = loggerFor(logger, {});
      await executeIn(request, options).catch(() => {});
      await turns(2);
      const lines = logger.lines.filter(({ message }) => message === "[bridge] tool failed");
      return lines.map(({ fields, level }) => [fields.tool, level]);
    }

    for (const [body, levels] of Object.entries(LEVELS)) {
      it(`in serve: ${body}`, async () => {
        expect(await levelsOf(body, true)).to.have.deep.members(Object.entries(levels));
      });
    }

    it("stays error for a host's own logger", async () => {
      expect(await levelsOf("o.v <- a.v catch null", false)).to.deep.equal([["a", "error"]]);
    });
  });
}
