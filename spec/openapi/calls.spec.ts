import { join } from "node:path";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { executors } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { calls, contextWith, grantToken } from "./calls.js";
import { descriptionFile, imported } from "./gateway.js";

async function partsOf({ body, headers }) {
  const parts = [...(await new Response(body, { headers }).formData())];
  return Promise.all(
    parts.map(async ([key, part]) =>
      typeof part === "string" ? [key, part] : [key, part.name, part.type, await part.text()],
    ),
  );
}

for (const [name, cases] of Object.entries(calls)) {
  for (const executor of executors) {
    describe(`The gateway imported from ${name}.yaml (${executor})`, () => {
      const folder = useScratchFolder({ shared: true });
      let upstream, tokenServer, ask;
      before(async () => {
        upstream = await startUpstream();
        tokenServer = await startUpstream(grantToken);
        const out = join(folder.path, name);
        ask = await imported(descriptionFile(name), { out, baseUrl: upstream.url, executor });
      });
      after(() => Promise.all([upstream.close(), tokenServer.close()]));

      for (const [title, call] of Object.entries(cases)) {
        it(`sends ${title}`, async () => {
          upstream.requests.length = 0;
          upstream.respond = () => call.reply ?? { status: 204, body: "" };
          const { data, errors } = await ask(call.query, call.variables, contextWith(tokenServer));
          expect(errors?.[0].message).to.equal(undefined);

          const lines = upstream.requests.map(({ method, url }) => `${method} ${url}`);
          expect(lines).to.deep.equal([call.sends]);
          const [request] = upstream.requests;
          for (const [header, value] of Object.entries(call.headers ?? {})) {
            expect(request.headers[header], header).to.equal(value);
          }
          if (call.parts) expect(await partsOf(request)).to.deep.equal(call.parts);
          else expect(request.body).to.equal(call.body ?? "");
          if ("data" in call) expect(Object.values(data)).to.deep.equal([call.data]);
        });
      }
    });
  }
}
