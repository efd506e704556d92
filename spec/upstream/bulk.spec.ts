import { expect } from "chai";
import { onBothExecutors, rejection, withMetadata } from "../support/engine.js";
import { errorsOf, onEveryEngine, range } from "../support/graphql.js";
import { onBothTransports } from "./transports.js";
import { failureOf, nextLink, queryOf, useUpstream } from "./upstreams.js";

const idsOf = (request) => queryOf(request).getAll("id");
const rowsFor = (ids) => ids.map((id) => ({ id: Number(id) }));
/** Knows every user but 404, and lists them backwards. */
const users = (request) => ({
  json: rowsFor(idsOf(request).filter((id) => id !== "404")).reverse(),
});

onBothTransports("http.batch", (create) => {
  const upstream = useUpstream(users);
  const toolBlock = (settings = "") => `tool api from std.httpCall {
    .baseUrl = "${upstream.url}/users"
    .http.batch.by = id
    ${settings}
  }`;

  onBothExecutors("in a bridge", (run) => {
    const runWith = (body, input, settings?, { httpCall = create(), ...options } = {}) =>
      run(body, { input, blocks: toolBlock(settings), tools: { std: { httpCall } }, ...options });
    const loop = (wires = "", found = "api") =>
      `o <- i.ids[] as id {\n with api\n api.id <- id\n ${wires}\n .found <- ${found}\n }`;
    const foundIn = ({ data }) => data.map(({ found }) => found);
    const lookUp = async (ids, settings?, options?) =>
      foundIn(await runWith(loop(), { ids }, settings, options));

    it("sends each distinct key once, and gives each call its row or null", async () => {
      expect(await lookUp(["7", 9, 7, null, 404])).to.eql([...rowsFor([7, 9, 7]), null, null]);
      expect(upstream.urls()).to.eql(["/users?id=7&id=9&id=404"]);
    });

    it("sends nothing without a key", async () => {
      expect(await lookUp([null, undefined])).to.eql([null, null]);
      expect(await lookUp([null], ".http.batch.many = true")).to.eql([[]]);
      expect(await lookUp([])).to.eql([]);
      expect(upstream.requests).to.eql([]);
    });

    it("takes 0, false, empty text, names of the prototype and 64-bit ids for keys", async () => {
      const ids = [0, false, "", "__proto__", "null", 9007199254740993n];
      upstream.respond = () => ({
        body: '[{"id":9007199254740993},{"id":"__proto__"},{"id":""},{"id":false},{"id":0},{"id":null}]',
      });
      const found = (await lookUp(ids)).map((row) => row && row.id);
      expect(found).to.eql([0, false, "", "__proto__", null, "9007199254740993"]);
      expect(idsOf(upstream.requests[0])).to.eql(ids.map(String));
    });

    it("sends the keys of a POST in its body, beside the other data", async () => {
      upstream.respond = () => ({ json: [{ id: 2 }] });
      expect(await lookUp([1, 2], ".method = POST\n .lang = en")).to.eql([null, { id: 2 }]);
      const bodies = upstream.requests.map(({ body }) => JSON.parse(body));
      expect(bodies).to.eql([{ id: [1, 2], lang: "en" }]);
    });

    it("finds rows and keys by their paths, and gives the first row or all", async () => {
      const data = [1, 2, 1].map((id, nth) => ({ owner: { id }, nth }));
      upstream.respond = () => ({ json: { result: { data } } });
      const paths = '.http.batch { .rows = "result.data"  .match = "owner.id" }';
      expect(await lookUp([1, 3], paths)).to.eql([data[0], null]);
      const lists = await lookUp([1, 2, 3], `${paths}\n .http.batch.many = true`);
      expect(lists).to.eql([[data[0], data[2]], [data[1]], []]);
    });

    it("reads an object's keys as the keys", async () => {
      upstream.respond = () => ({ json: { 1: ["a", "b"], 2: "c", 3: null } });
      expect(await lookUp([2, 3, "toString"])).to.eql(["c", null, null]);
      expect(await lookUp([1, 2, 3], ".http.batch.many = true")).to.eql([["a", "b"], ["c"], []]);
      expect(await lookUp([4])).to.eql([null]);
    });

    for (const [title, reply, message, settings] of [
      ["rows in an envelope", { json: { data: [{ id: 1 }], total: 1 } }, "Set http.batch.rows"],
      ["keyed rows in an envelope", { json: { data: { 1: {} } } }, 'its rows in "data"'],
      ["a bare row", { json: { id: 1, name: "a" } }, "a single row"],
      ["text", { body: "fine" }, "Set http.batch.rows"],
      ["rows without the key", { json: [{ key: 1 }] }, "Set http.batch.match"],
      ["a wrong path", { json: { data: [] } }, "http.batch.rows (rows)", ".http.batch.rows = rows"],
      ["a first page", { json: [{ id: 1 }], headers: nextLink("?p=2") }, "Set http.pages"],
    ]) {
      it(`does not take ${title} for missing rows`, async () => {
        upstream.respond = () => reply;
        expect(await failureOf(lookUp([1, 2], settings))).to.include(message);
      });
    }

    it("needs no next page once every key has its row", async () => {
      upstream.respond = (request) => ({ ...users(request), headers: nextLink("?p=2") });
      expect(await lookUp([1, 2])).to.eql(rowsFor([1, 2]));
    });

    it("splits at 100 keys, or at maxSize", async () => {
      const sizes = () => upstream.requests.splice(0).map((request) => idsOf(request).length);
      expect(await lookUp(range(250))).to.eql(rowsFor(range(250)));
      expect(sizes()).to.have.members([100, 100, 50]);
      await lookUp(range(5), ".http.batch.maxSize = 2");
      expect(sizes()).to.have.members([2, 2, 1]);
    });

    it("fills a URL up to 8,000 bytes and no further", async () => {
      upstream.respond = (request) => ({ json: idsOf(request).map((id) => ({ id })) });
      const ids = range(60).map((n) => `${"é".repeat(50)}${n}`);
      expect(await lookUp(ids)).to.eql(ids.map((id) => ({ id })));
      const lengths = upstream.urls().map((url) => (upstream.url + url).length);
      expect(lengths).to.have.length(3);
      expect(Math.max(...lengths)).to.be.within(7690, 8000);
    });

    it("does not split a POST for the length of its URL", async () => {
      await lookUp([1, 2, 3], `.method = POST\n .http.query.q = "${"x".repeat(8000)}"`);
      expect(upstream.requests).to.have.length(1);
    });

    it("fails only the calls of a request that fails", async () => {
      upstream.respond = (request) =>
        idsOf(request)[0] === "3" ? { status: 500 } : users(request);
      const input = { ids: [1, 2, 3, 4, null, 5] };
      const result = await runWith(loop("", "api catch -1"), input, ".http.batch.maxSize = 2");
      expect(foundIn(result)).to.eql([{ id: 1 }, { id: 2 }, -1, -1, null, { id: 5 }]);
    });

    it("fails only the request whose key cannot be written", async () => {
      const settings = ".http.batch.maxSize = 1\n .http.lists = space";
      const result = await runWith(loop("", "api.id catch -1"), { ids: [1, "a b", 2] }, settings);
      expect(foundIn(result)).to.eql([1, -1, 2]);
    });

    it("gives each call a full response with its own row", async () => {
      const found = await lookUp([1, 404], ".http.response = full");
      expect(found.map(({ status, body }) => [status, body])).to.eql([
        [200, { id: 1 }],
        [200, null],
      ]);
    });

    for (const field of ["headers.x-tenant", "lang", "http.query.lang"]) {
      it(`keeps calls apart that differ in ${field}`, async () => {
        const ids = [1, 2, 3];
        const result = await runWith(loop(`api.${field} <- id == 2 ? "a" : "b"`), { ids });
        expect(foundIn(result)).to.eql(rowsFor(ids));
        expect(upstream.requests.map(idsOf)).to.have.deep.members([["1", "3"], ["2"]]);
      });
    }

    it("keeps two runs apart", async () => {
      const options = { httpCall: create() };
      await Promise.all([lookUp([1, 2], "", options), lookUp([2, 3], "", options)]);
      expect(upstream.urls()).to.have.members(["/users?id=1&id=2", "/users?id=2&id=3"]);
    });

    it("joins single handles and nested loops, and sends again for what depends on them", async () => {
      const body = `with api as first
        with api as second
        first.id = 1
        second.id <- first.id + 10
        o.second <- second.id
        o.groups <- i.groups[] as group {
          .ids <- group[] as id {
            with api
            api.id <- id
            .id <- api.id
          }
        }`;
      const { data } = await runWith(body, { groups: [[2, 3], [4]] });
      const groups = [{ ids: rowsFor([2, 3]) }, { ids: rowsFor([4]) }];
      expect(data).to.eql({ second: 11, groups });
      const asked = upstream.requests.map((request) => idsOf(request).sort().join());
      expect(asked).to.eql(["1,2,3,4", "11"]);
    });

    it("counts a request as one call in traces", async () => {
      const input = { ids: [1, 2, 1, 3] };
      const { traces } = await runWith(loop(), input, ".http.batch.maxSize = 2", { trace: "full" });
      expect(traces.map(({ batchSize, input }) => [batchSize, input.id])).to.have.deep.members([
        [2, [1, 2]],
        [1, [3]],
      ]);
    });

    it("counts a request as one call for concurrency", async () => {
      const tool = create();
      let [open, most] = [0, 0];
      async function counted(input, context) {
        most = Math.max(most, ++open);
        return tool(input, context).finally(() => open--);
      }
      const httpCall = withMetadata(counted, { ...tool.bridge, concurrency: 2 });
      expect(await lookUp(range(500), "", { httpCall })).to.have.length(500);
      expect([most, upstream.requests.length]).to.eql([2, 5]);
    });

    it("times out as one call, and closes its request", async () => {
      upstream.respond = () => () => {};
      const error = await rejection(lookUp([1, 2], ".http.timeoutMs = 100", { trace: "basic" }));
      expect(error.message).to.include("timed out after 100");
      expect(error.traces.map(({ batchSize }) => batchSize)).to.eql([2]);
      await Promise.all(upstream.requests.map(({ closed }) => closed));
    });

    it("refuses a key that is a list or an object", async () => {
      for (const id of [[1], { a: 1 }]) {
        expect(await failureOf(lookUp([id]))).to.include('"id", the key of http.batch');
      }
    });

    it("is switched off by false in a child", async () => {
      await runWith(loop("api.http.batch = false"), { ids: [1, 2] });
      expect(upstream.urls()).to.have.members(["/users?id=1", "/users?id=2"]);
    });
  });

  onEveryEngine("on Post.user", (serve) => {
    const postsBy = (userIds, settings?) =>
      serve({
        sdl: "type Query { posts: [Post] } type Post { user: User } type User { id: Int }",
        resolvers: { Query: { posts: async () => userIds.map((userId) => ({ userId })) } },
        tools: { std: { httpCall: create() } },
        text: `${toolBlock(settings)}
          bridge Post.user {
            with api
            with parent as post
            with output as o
            api.id <- post.userId
            o <- api
          }`,
      });

    it("sends one request for each client request", async () => {
      const ask = postsBy([7, 9, null, 7, 404]);
      const query = "{ posts { user { id } } }";
      const posts = [...rowsFor([7, 9]), null, { id: 7 }, null].map((user) => ({ user }));
      const context = {};
      const results = await Promise.all([ask(query, {}, context), ask(query, {}, context)]);
      expect(results).to.eql(Array(2).fill({ data: { posts } }));
      expect(upstream.urls()).to.eql(Array(2).fill("/users?id=7&id=9&id=404"));
    });

    it("nulls only the fields of a request that fails", async () => {
      upstream.respond = (request) =>
        idsOf(request)[0] === "3" ? { status: 500 } : users(request);
      const result = await postsBy(
        [1, 2, 3],
        ".http.batch.maxSize = 2",
      )("{ posts { user { id } } }");
      expect(result.data.posts.map(({ user }) => user)).to.eql([...rowsFor([1, 2]), null]);
      expect(errorsOf(result)).to.eql([
        "posts.2.user: The upstream service answered with status 500",
      ]);
    });
  });

  it("is a batch of one when it is called directly", async () => {
    const row = await create()({ baseUrl: upstream.url, id: 7, http: { batch: { by: "id" } } });
    expect([row, upstream.urls()]).to.eql([{ id: 7 }, ["/?id=7"]]);
  });

  it("refuses a path for `by`, which would find no key", async () => {
    const http = { batch: { by: "filter.id" } };
    const call = create()({ baseUrl: upstream.url, filter: { id: 7 }, http });
    expect(await failureOf(call)).to.include("http.batch.by to be a data field, not a path");
  });
});
