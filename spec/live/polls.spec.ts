import { expect } from "chai";
import { bearer, DENIED } from "../gateway/access/support.js";
import { until } from "../support/serve.js";
import { useLive } from "./fixture.js";

const SSE = "graphql-sse";

describe("@poll", () => {
  const live = useLive();
  const as = (sub) => bearer({ sub });

  it("is shared between users, and gives a late joiner the latest result", async () => {
    const target = await live.viaFetch();
    await target.subscribe(SSE, "daily", await as("ann")).got(1);
    live.state = "paid";
    expect(await target.subscribe(SSE, "daily", await as("bob")).got(1)).to.deep.equal(["new"]);
    expect(live.calls()).to.have.length(1);
  });

  it("is not shared where the bridge reads the user", async () => {
    const target = await live.viaFetch();
    const ann = target.subscribe(SSE, "mine", await as("ann"));
    await ann.got(1);
    const bob = target.subscribe(SSE, "mine", await as("bob"));
    await bob.got(1);
    live.state = "paid";
    expect(await ann.got(2)).to.deep.equal(["new for ann", "paid for ann"]);
    expect(await bob.got(2)).to.deep.equal(["new for bob", "paid for bob"]);
  });

  it("gives one who joins after a write nothing that was read before it", async () => {
    const target = await live.viaFetch();
    const release = live.hold();
    const early = target.subscribe(SSE, "daily");
    await live.morePolls(1);
    live.state = "paid";
    await target.emit();
    const late = target.subscribe(SSE, "daily");
    await target.hasOpen(2);
    release();
    expect(await late.got(1)).to.deep.equal(["paid"]);
    expect(await early.got(2)).to.deep.equal(["new", "paid"]);
  });

  it("outlives the first to leave, and the last cancels its call", async () => {
    const target = await live.viaFetch({ toolTimeoutMs: 0, deadline: 600_000 });
    const [first, last] = [0, 1].map(() => target.subscribe(SSE, "state"));
    await Promise.all([first.got(1), last.got(1)]);
    first.stop();
    live.state = "paid";
    await last.got(2);

    let isHeld = false;
    live.answer = () => new Promise(() => (isHeld = true));
    await until(() => isHeld);
    const calls = live.calls();
    last.stop();
    await calls.at(-1).closed;

    live.answer = undefined;
    await target.subscribe(SSE, "state(id: 2)").got(1);
    await live.morePolls(3);
    expect(live.calls().filter(({ url }) => !url.includes("id=2"))).to.have.length(calls.length);
  });

  it("sends a failure once, and goes on", async () => {
    const poll = (await live.viaFetch()).subscribe(SSE, "state");
    await poll.got(1);
    live.answer = () => ({ status: 404 });
    await live.morePolls(4);
    live.answer = undefined;
    await until(() => poll.seen.length > 1 && poll.seen.at(-1) === "new");
    expect(poll.results.map(({ errors }) => errors?.length)).to.deep.equal([
      undefined,
      1,
      undefined,
    ]);
  });

  it("stops at upstreamRateLimit, until one with room joins", async () => {
    const target = await live.viaFetch({ upstreamRateLimit: "3/h" });
    const ann = target.subscribe(SSE, "state", await as("ann"));
    expect(await ann.got(2)).to.deep.equal(["new", "RATE_LIMITED"]);
    expect(live.calls()).to.have.length(3);
    const bob = target.subscribe(SSE, "state", await as("bob"));
    expect(await bob.got(2)).to.deep.equal(["new", "RATE_LIMITED"]);
    expect(live.calls()).to.have.length(6);
  });

  it("has the deadline and the limit on an answer for each run", async () => {
    const poll = (await live.viaFetch({ deadline: 500, maxAnswer: 1000 })).subscribe(SSE, "state");
    await poll.got(1);
    const release = live.hold();
    await poll.got(2);
    live.state = "x".repeat(2000);
    release();
    await until(
      () => poll.seen.includes("ANSWER_TOO_LARGE"),
      () => String(poll.seen),
    );
    live.state = "paid";
    await until(() => poll.seen.includes("paid"));
    expect(poll.seen[1]).to.equal("OPERATION_TIMEOUT");
  });

  it("is denied to a caller without a token, with no call", async () => {
    const poll = (await live.viaFetch()).subscribe(SSE, "mine");
    expect(await poll.completed()).to.deep.equal([DENIED]);
    expect(live.calls()).to.deep.equal([]);
  });

  it("ends for one whom a policy has come to deny, and not for the other", async () => {
    const target = await live.viaFetch();
    const ann = target.subscribe(SSE, "guardedState", await as("ann"));
    const bob = target.subscribe(SSE, "guardedState", await as("bob"));
    await Promise.all([ann.got(1), bob.got(1)]);
    Object.assign(live, { denied: ["ann"], state: "paid" });
    expect(await ann.completed()).to.deep.equal(["new", DENIED]);
    expect(await bob.got(2)).to.deep.equal(["new", "paid"]);
  });

  it("hides a field from one whom a policy has come to deny it", async () => {
    const target = await live.viaFetch();
    const ann = target.subscribe(SSE, "order { state margin }", await as("ann"));
    const bob = target.subscribe(SSE, "order { state margin }", await as("bob"));
    await Promise.all([ann.got(1), bob.got(1)]);
    Object.assign(live, { denied: ["ann"], state: "paid" });
    await Promise.all([ann.got(2), bob.got(2)]);
    expect(ann.results[1].data.order).to.deep.equal({ state: "paid", margin: null });
    expect(bob.results[1].data.order).to.deep.equal({ state: "paid", margin: 7 });
  });
});
