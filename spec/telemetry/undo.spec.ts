import { expect } from "chai";
import { onBothExecutors, rejection } from "../support/engine.js";
import { startSdk, stopSdk, toolOf } from "./support.js";

onBothExecutors("the call of an undo", (run) => {
  afterEach(stopSdk);

  it("is marked in its trace and its span, and no other call is", async () => {
    const sdk = startSdk();
    const tools = { make: async () => 1, remove: async () => 1, fail: () => Promise.reject("No") };
    const body = `with make\nwith remove\nwith fail
      fail.after <- make
      force make
      force fail
      undo make <- remove(id <- make)
      o.v <- make`;
    const { traces } = await rejection(run(body, { tools, trace: "basic" }));
    const expected = [
      ["make", undefined],
      ["fail", undefined],
      ["remove", true],
    ];
    expect(traces.map(({ tool, undo }) => [tool, undo])).to.eql(expected);
    const marks = sdk.spans().map((span) => [toolOf(span), span.attributes["bridge.tool.undo"]]);
    expect(marks).to.eql(expected);
  });
});
