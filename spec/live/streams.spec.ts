import { expect } from "chai";
import { bearer, DENIED } from "../gateway/access/support.js";
import { until } from "../support/serve.js";
import { useLive } from "./fixture.js";

const SSE = "graphql-sse";

describe("a subscription to a tool's stream", () => {
  const live = useLive();

  async function open(selection, settings, headers) {
    const target = await live.viaFetch(settings);
    const stream = target.subscribe(SSE, selection, headers);
    await target.hasFeeds(1);
    return { target, stream };
  }

  it("skips null, and no other empty value", async () => {
    const { target, stream } = await open("feed");
    await target.emit(0, null, "", false, [], "end");
    expect(await stream.completed()).to.deep.equal([0, "", false, []]);
  });

  it("ends with a masked error if the stream breaks", async () => {
    const { target, stream } = await open("feed");
    await target.emit(1, "break");
    expect(await stream.completed()).to.deep.equal([1, "INTERNAL_SERVER_ERROR"]);
    expect(JSON.stringify(stream.results)).not.to.include("secret");
  });

  it("fires the tool's signal when the client leaves, and not at the tool's time limit", async () => {
    const { target, stream } = await open("lookedUp", { timeout: 300, deadline: 400 });
    live.hold();
    await target.emit(1, 2);
    await stream.got(2);
    await target.hasFeeds(1);
    stream.stop();
    await target.hasFeeds(0);
  });

  it("keeps the order when an earlier event is slower", async () => {
    const { target, stream } = await open("lookedUp");
    const release = live.hold("/state?id=1");
    await target.emit(1, 2, "end");
    await until(() => live.calls().length > 0);
    await target.hasOpen(1);
    expect([live.calls().length, stream.seen]).to.deep.equal([1, []]);
    live.state = "later";
    release();
    expect(await stream.completed()).to.deep.equal(["new", "later"]);
  });

  it("has the deadline and the limit on an answer for each event", async () => {
    const { target, stream } = await open("lookedUp", { deadline: 500, maxAnswer: 1000 });
    const answers = [new Promise(() => {}), { json: { state: "x".repeat(2000) } }];
    live.answer = () => answers.shift();
    await target.emit(1, 2, 3, "end");
    expect(await stream.completed()).to.deep.equal([
      "OPERATION_TIMEOUT",
      "ANSWER_TOO_LARGE",
      "new",
    ]);
  });

  it("has the deadline for its start", async () => {
    const target = await live.viaFetch({ deadline: 50 });
    live.hold();
    const stream = target.subscribe(SSE, "slowStart");
    expect(await stream.got(1)).to.deep.equal(["OPERATION_TIMEOUT"]);
    await target.hasOpen(0);
  });

  it("counts each event's calls towards upstreamRateLimit", async () => {
    const { target, stream } = await open(
      "lookedUp",
      { upstreamRateLimit: "3/h" },
      await bearer({ sub: "ann" }),
    );
    await target.emit(1, 2, 3, 4, "end");
    expect((await stream.completed()).at(-1)).to.equal("RATE_LIMITED");
    expect(live.calls().length).to.be.within(2, 3);
  });

  it("asks its policy for each event", async () => {
    const { target, stream } = await open("guardedFeed", {}, await bearer({ sub: "ann" }));
    await target.emit(1);
    await stream.got(1);
    live.denied = ["ann"];
    await target.emit(2);
    expect(await stream.completed()).to.deep.equal([1, DENIED]);
    await target.hasFeeds(0);
  });
});
