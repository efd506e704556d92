import { expect } from "chai";
import { useScratchFolder } from "../../support/cli.js";
import { CARET, startEditor } from "./client.js";

const SCHEMA = `type Query { a: Int }
type Subscription { ticks(symbol: ID): Int  state: Int @poll(seconds: 5) }`;

describe("the language server, with subscriptions", function () {
  this.timeout(30_000);
  const folder = useScratchFolder({ shared: true });
  let editor;

  before(async () => {
    folder.write({ "a.graphql": SCHEMA });
    editor = await startEditor(folder.path);
  });
  after(() => editor.stop());

  async function offers(before, after = "") {
    const items = await editor.ask("completion", "a.bridge", before + CARET + after);
    return items.map(({ label }) => label);
  }

  it("completes __Subscribe, its fields and their arguments", async () => {
    expect(await offers("bridge ")).to.include("__Subscribe");
    expect(await offers("bridge __Subscribe.")).to.have.members(["ticks", "state"]);
    const body = (handle) => `{\nwith ${handle} as it\nwith output as o\no <- it.`;
    expect(await offers(`bridge __Subscribe.ticks ${body("input")}`, "\n}")).to.eql(["symbol"]);
    expect(await offers(`bridge Subscription.ticks ${body("parent")}`, "\n}")).to.eql([]);
  });

  it("reports a field that has no source of events", async () => {
    await editor.type(
      "a.bridge",
      `bridge Subscription.state { with output as o  o = 1 }
      bridge Subscription.ticks { with parent as event  with output as o  o <- event.data }`,
    );
    const found = await editor.diagnostics("a.bridge");
    expect(found.map(({ code, range }) => [code, range.start.line])).to.eql([["subscription", 1]]);
  });
});
