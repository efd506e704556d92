import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";
import { loadSettings } from "../../lib/node/load-settings.js";
import { findFiles } from "../../lib/server/files.js";
import { Host } from "../../lib/server/host.js";
import { loadFiles } from "../../lib/server/load-files.js";
import { Sockets } from "../../lib/server/sockets/index.js";
import { bridge, SILENT, useGatewayFolder } from "../gateway/access/support.js";
import { until } from "../support/serve.js";
import { openSocket } from "./raw-socket.js";

describe("a WebSocket's operations and the line", () => {
  const folder = useGatewayFolder();
  let server, sockets;
  afterEach(() => Promise.all([sockets.close(), server.close()]));

  it("wait for their turn, and are refused one by one", async () => {
    folder.fill("type Query { a: Int }", [bridge("Query.a", "o = 1")]);
    const paths = [folder.path];
    const settings = await loadSettings({ paths, given: {} });
    const host = await Host.open({ settings, nameOf: String, logger: SILENT });
    const waiting = [];
    const admit = (entrant) => waiting.push(entrant);
    sockets = new Sockets(await loadFiles(await findFiles(paths), host, { admit }), host.parts);
    server = createServer().on("upgrade", sockets.upgrade);
    await once(server.listen(0, "127.0.0.1"), "listening");

    const socket = await openSocket({ url: `http://127.0.0.1:${server.address().port}/graphql` });
    for (const id of ["1", "2"]) socket.subscribe(id, "{ a }");
    await until(() => waiting.length === 2);
    waiting[0].refuse();
    waiting[1].start();
    expect((await socket.answerTo("1")).payload[0].extensions.code).to.equal("OVERLOADED");
    expect((await socket.answerTo("2")).payload).to.deep.equal({ data: { a: 1 } });
  });
});
