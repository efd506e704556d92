import { expect } from "chai";
import { CLIENTS } from "./clients.js";
import { useLive } from "./fixture.js";

describe("subscriptions with real clients", () => {
  const live = useLive();

  for (const client of Object.keys(CLIENTS)) {
    for (const way of ["serve", client === "graphql-ws" ? "mount" : "viaFetch"]) {
      it(`${client} gets a poll's changes and a stream's events, by ${way}`, async () => {
        const target = await live[way]();
        const poll = target.subscribe(client, "state");
        await poll.got(1);
        await live.morePolls(3);
        live.state = "payé";
        expect(await poll.got(2)).to.deep.equal(["new", "payé"]);
        poll.stop();
        await target.hasOpen(0);

        const stream = target.subscribe(client, "feed");
        await target.hasFeeds(1);
        await target.emit(1, null, "fail", "two\nlines", "end");
        const expected = [1, "INTERNAL_SERVER_ERROR", "two\nlines"];
        expect(await stream.completed()).to.deep.equal(expected);
        expect(JSON.stringify(stream.results)).not.to.include("secret");
        await target.hasOpen(0);
      });
    }
  }
});
