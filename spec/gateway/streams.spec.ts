import { expect } from "chai";
import { Channel } from "../../lib/gateway/channel.js";
import { fetchFrom } from "../../lib/gateway/http/fetch.js";
import { EVENT_STREAM } from "../../lib/gateway/http/formats.js";
import { replyWith } from "../../lib/gateway/http/replies.js";
import { Router } from "../../lib/gateway/http/router.js";
import { nodeHandlerFor } from "../../lib/server/http/mounted.js";
import { until } from "../support/serve.js";
import { useGateways } from "./fixture.js";

const event = (json) => `event: next\ndata: ${json}\n\n`;

describe("a result with later parts", () => {
  const { listen } = useGateways();
  const transports = {
    fetch: async (router) => (init) => fetchFrom(router)("/graphql", init),
    async node(router) {
      const origin = await listen(nodeHandlerFor(router));
      return (init) => fetch(`${origin}/graphql`, init);
    },
  };

  for (const [name, connect] of Object.entries(transports)) {
    describe(`through ${name}`, () => {
      let source;
      const hasEnded = () => source.isEnded;

      function start({ before = async () => {} } = {}) {
        source = new Channel();
        const result = { json: "0", later: source, status: 200, lenientStatus: 200 };
        function handle(exchange) {
          exchange.watchClient();
          void before(exchange).then(() => exchange.send(replyWith(result, EVENT_STREAM)));
        }
        return connect(new Router([{ path: "/graphql", handle }], handle));
      }

      it("is sent part by part, in order", async () => {
        const response = await (await start())();
        let text = "";
        let count = 0;
        for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
          text += chunk;
          if (!text.endsWith(event(count))) continue;
          if (count === 2) source.end();
          else source.push(String(++count));
        }
        expect(text).to.equal(`:\n\n${[0, 1, 2].map(event).join("")}event: complete\ndata:\n\n`);
      });

      it("ends its silent source when the reader cancels", async () => {
        const reader = (await (await start())()).body.getReader();
        await reader.read();
        expect(hasEnded()).to.equal(false);
        await reader.cancel();
        await until(hasEnded);
      });

      it("ends its silent source on an abort", async () => {
        const controller = new AbortController();
        const response = await (await start())({ signal: controller.signal });
        const outcome = response.text().catch((error) => error);
        controller.abort();
        expect(await outcome).to.include({ name: "AbortError" });
        await until(hasEnded);
      });

      it("ends its source if the client has left before the first part", async () => {
        const controller = new AbortController();
        function before({ signal }) {
          controller.abort();
          return until(() => signal.aborted);
        }
        await (await start({ before }))({ signal: controller.signal }).catch(() => {});
        await until(hasEnded);
      });

      it("lacks its end if it is cut", async () => {
        const response = await (await start())();
        source.cut();
        expect(await response.text()).to.equal(`:\n\n${event(0)}`);
      });
    });
  }
});
