import { expect } from "chai";
import { recorded } from "../support/control.js";
import { batchOf, echo, errorsOf, failing, onEveryEngine } from "../support/graphql.js";
import { range, wired } from "../support/graphql.js";

const sdl = `type Query { posts: [Post] }
  type Post { id: Int by: Int views: Int author: User label: String }
  type User { name: String city: String greeting: String }`;
const AUTHOR = "with parent as p\n with users\n users.id <- p.by\n o.name <- users.name";

onEveryEngine("parents", (serve, engine) => {
  let tools;
  beforeEach(() => {
    const users = batchOf(({ id }) => ({ name: `u${id}` }));
    tools = { users, stats: echo(), bad: failing(), login: recorded(async () => ({ key: "k" })) };
  });

  function blog({ count = 2, by = "x.by", author = AUTHOR, blocks = "", ...setup } = {}) {
    const list = async () => range(count).map((id) => ({ id, by: id % 5 }));
    const posts = `with list\n with stats\n with bad\n stats.n = 9
      o <- list[] as x { .id <- x.id  .by <- ${by}  .views <- stats.n }`;
    const text = wired("Query.posts", posts) + wired("Post.author", author) + blocks;
    return serve({ sdl, text, tools: { ...tools, list }, ...setup });
  }
  const NAMES = "{ posts { author { name } } }";
  const names = ({ data }) => data.posts.map((post) => post.author?.name);
  const batchSizes = () => tools.users.inputs.map((batch) => batch.length);

  it("supplies an unselected path, and nothing else", async () => {
    expect(names(await blog()(NAMES))).to.deep.equal(["u0", "u1"]);
    expect(tools.stats.inputs).to.have.length(0);
  });

  it("supplies a path only if the child's selected fields read it", async () => {
    const ask = blog({ author: `${AUTHOR}\n o.city <- "c{p.views}"` });
    await ask(NAMES);
    expect(tools.stats.inputs).to.have.length(0);
    const { data } = await ask("{ posts { author { city } } }");
    expect([data.posts[0], tools.stats.inputs.length]).to.deep.equal([
      { author: { city: "c9" } },
      1,
    ]);
  });

  it("supplies a path through two bridges", async () => {
    const ask = blog({
      author: "with parent as p\n o.secret <- p.views",
      blocks: wired("User.greeting", 'with parent as u\n o <- "Hi {u.secret}"'),
    });
    const { data } = await ask("{ posts { author { greeting } } }");
    expect(data.posts[1]).to.deep.equal({ author: { greeting: "Hi 9" } });
  });

  it("reads a parent that a hand-written resolver gave", async () => {
    const resolvers = { Query: { posts: () => [{ by: 3 }, { by: 4 }] } };
    const ask = serve({ sdl, resolvers, tools, text: wired("Post.author", AUTHOR) });
    expect([names(await ask(NAMES)), batchSizes()]).to.deep.equal([["u3", "u4"], [2]]);
  });

  it("fails the child's field that reads a failed field, and calls nothing with it", async () => {
    const result = await blog({ count: 1, by: "bad.n" })("{ posts { id author { name } } }");
    expect(result.data).to.deep.equal({ posts: [{ id: 0, author: { name: null } }] });
    expect([errorsOf(result), batchSizes()]).to.deep.equal([["posts.0.author.name: boom"], []]);
  });

  it("lets the child catch a failed field, selected or not", async () => {
    const author = 'with parent as p\n o.name <- p.by catch "nobody"';
    const ask = blog({ count: 1, by: "bad.n", author });
    expect(await ask(NAMES)).to.deep.equal({ data: { posts: [{ author: { name: "nobody" } }] } });
    const result = await ask("{ posts { by author { name } } }");
    expect([names(result), errorsOf(result)]).to.deep.equal([["nobody"], ["posts.0.by: boom"]]);
  });

  it("makes one batch for 100 posts", async () => {
    const result = await blog({ count: 100 })(NAMES);
    expect(names(result)).to.deep.equal(range(100).map((id) => `u${id % 5}`));
    expect(batchSizes()).to.deep.equal([100]);
  });

  it("keeps one memoize cache for 100 posts, and a new one for the next request", async () => {
    const ask = blog({ count: 100, author: AUTHOR.replace("with users", "with users memoize") });
    const context = {};
    expect(names(await ask(NAMES, {}, context))[99]).to.equal("u4");
    await ask(NAMES, {}, context);
    expect(batchSizes()).to.deep.equal([5, 5]);
  });

  it("runs a tool block's login once per request", async () => {
    const ask = blog({
      count: 100,
      author: AUTHOR.replace("with users", "with api as users"),
      blocks: "tool api from users {\n with login\n .key <- login.key\n}",
    });
    await ask(NAMES);
    await ask(NAMES);
    expect([tools.login.inputs.length, batchSizes()]).to.deep.equal([2, [100, 100]]);
    expect(tools.users.inputs[0][1]).to.deep.equal({ key: "k", id: 1 });
  });

  describe("a hand-written resolver", () => {
    const labelled = (requires, setup) => {
      const resolve = (post) => `${post.by}/${post.views}`;
      const label = { resolve, extensions: { bridge: { requires } } };
      return blog({ count: 1, resolvers: { Post: { label } }, ...setup });
    };

    for (const [requires, label, calls] of [
      [undefined, "0/9", 1],
      [["by"], "0/undefined", 0],
      [[], "undefined/undefined", 0],
    ]) {
      it(`gets its siblings when it requires ${JSON.stringify(requires)}`, async () => {
        const { data } = await labelled(requires)("{ posts { label } }");
        expect([data.posts, tools.stats.inputs.length]).to.deep.equal([[{ label }], calls]);
      });
    }

    it("demands nothing unless it is selected", async () => {
      const { data } = await labelled()("{ posts { id label @skip(if: true) } }");
      expect([data.posts, tools.stats.inputs]).to.deep.equal([[{ id: 0 }], []]);
    });

    it("fails when it reads a failed sibling", async () => {
      const result = await labelled(undefined, { by: "bad.n" })("{ posts { id label } }");
      expect(result.data.posts).to.deep.equal([{ id: 0, label: null }]);
      expect(errorsOf(result)).to.deep.equal(["posts.0.label: boom"]);
    });

    it("fails when it reads a failed sibling that is selected too", async () => {
      const result = await labelled(undefined, { by: "bad.n" })("{ posts { by label } }");
      // graphql-jit reads a selected field outside any `try`, so that one has to hold the Error.
      const label = engine === "graphql-jit" ? "Error: boom/9" : null;
      expect(result.data.posts).to.deep.equal([{ by: null, label }]);
      expect(errorsOf(result)).to.include("posts.0.by: boom");
    });

    it("is not harmed by a failed sibling that it does not read", async () => {
      const resolvers = { Post: { label: (post) => `#${post.id}` } };
      const result = await blog({ count: 1, by: "bad.n", resolvers })("{ posts { label } }");
      expect(result).to.deep.equal({ data: { posts: [{ label: "#0" }] } });
    });
  });
});
