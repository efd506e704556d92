import { expect } from "chai";
import { startScript } from "../support/cli.js";
import { whenServing } from "../support/serve.js";

describe("the batching example", () => {
  it("finds the authors of 100 posts in one lookup, and only if they are selected", async () => {
    const args = ["serve", "examples/batching", "--port", "0"];
    const server = await whenServing(startScript("lib/cli/main.ts", args));
    try {
      await server.query("{ posts { title } }");
      const { data } = await server.query("{ posts { title author { handle } } }");
      expect(data.posts).to.have.length(100);
      expect(data.posts[4]).to.deep.equal({ title: "Post 5", author: { handle: "reviewer" } });
    } finally {
      await server.stop();
    }
    const lookups = server.stderr.match(/One lookup.*/g);
    expect(lookups).to.have.length(1);
    expect(lookups[0]).to.match(/^One lookup for the authors 1, 2, 3 \{ requestId: '[\w-]+' \}$/);
  });
});
