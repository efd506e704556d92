import { once } from "node:events";
import { request } from "node:http";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { useGitea } from "../support/gitea.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

// The writes carry the gateway's own tokens, so nothing but the check stops a member.
const BRIDGES = `version 1.5

tool firstServer from std.httpCall {
  with context
  .baseUrl <- context.env.FIRST_URL
  .headers.authorization <- "token {context.env.FIRST_TOKEN}"
}

tool secondServer from std.httpCall {
  with context
  .baseUrl <- context.env.SECOND_URL
  .headers.authorization <- "token {context.env.SECOND_TOKEN}"
}

tool caller from firstServer {
  with context
  .path = /user
  .headers.authorization <- context.headers.authorization
}

bridge Mutation.createProject {
  with caller
  with firstServer
  with firstServer as repository
  with secondServer as organization
  with input as i
  with output as o

  alias allowed <- caller.is_admin || throw { message: "Admins only", code: "FORBIDDEN" }
  force allowed

  repository.method = POST
  repository.path = /user/repos
  repository.name <- i.name
  force repository
  undo repository <- firstServer(method = DELETE, path <- "/repos/admin/{i.name}")

  organization.method = POST
  organization.path = /orgs
  organization.username <- i.name
  force organization

  o.repositoryId <- repository.id
  o.organizationId <- organization.id
}

bridge Mutation.deleteRepository {
  with caller
  with firstServer as remove
  with input as i
  with output as o

  remove.method = DELETE
  remove.path <- "/repos/admin/{i.name}"
  force remove

  alias allowed <- caller.is_admin || throw { message: "Admins only", code: "FORBIDDEN" }
  force allowed

  o <- i.name
}`;

const SCHEMA = `
  type Query { unused: Boolean }
  type Mutation { createProject(name: String!): Project, deleteRepository(name: String!): String }
  type Project { repositoryId: Int, organizationId: Int }`;

/** Stands before a Gitea, to list the writes that are sent to it and to hold them on their way. */
async function startProxy(gitea) {
  let gate;
  const server = await startUpstream(async ({ method, url, headers, body }) => {
    if (method !== "GET") await gate;
    return (outgoing) =>
      request(gitea.apiUrl + url, { method, headers }, (answer) => {
        answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
      })
        .on("error", () => outgoing.destroy())
        .end(body);
  });
  const proxy = {
    url: server.url,
    close: server.close,
    writes: () =>
      server.requests
        .filter(({ method }) => method !== "GET")
        .map(({ method, url }) => `${method} ${url}`),
    holdWrites() {
      gate = new Promise((resolve) => (proxy.release = resolve));
    },
    release() {},
  };
  return proxy;
}

describe("a mutation through bridgeflow serve, on two Gitea servers", () => {
  const folder = useScratchFolder();
  const first = useGitea();
  const second = useGitea();
  let toFirst;
  let toSecond;
  let gateway;
  let name;
  let count = 0;

  beforeEach(async () => {
    name = `project-${++count}`;
    [toFirst, toSecond] = await Promise.all([first, second].map(startProxy));
    folder.write({ "projects.bridge": BRIDGES, "projects.graphql": SCHEMA });
    const env = {
      FIRST_URL: toFirst.url,
      FIRST_TOKEN: first.tokens.admin,
      SECOND_URL: toSecond.url,
      SECOND_TOKEN: second.tokens.admin,
    };
    const flags = Object.keys(env).flatMap((variable) => ["--env", variable]);
    gateway = await startServe([folder.path, "--access-log", ...flags], { env });
  });
  afterEach(async () => {
    toFirst?.release();
    await gateway?.stop();
    await Promise.all([toFirst?.close(), toSecond?.close()]);
  });

  const headersOf = (user) => ({ authorization: `token ${first.tokens[user]}` });
  const mutate = (user, field) =>
    gateway.query(`mutation { ${field} }`, {}, { headers: headersOf(user) });
  const createProject = (selection = "repositoryId organizationId") =>
    `createProject(name: "${name}") { ${selection} }`;
  const deleteRepository = () => `deleteRepository(name: "${name}")`;
  const addRepository = () => first.call("POST", "/user/repos", { name });

  /**
   * The ids of what the servers hold under this test's name, and the writes that each was sent.
   * The gateway is stopped first, so that no write can come after the look.
   */
  async function finalState() {
    expect(await gateway.stop(), gateway.stderr).to.equal(0);
    const idIn = async (gitea, list) =>
      (await gitea.call("GET", list)).find((item) => item.name === name)?.id ?? null;
    return {
      repositoryId: await idIn(first, "/user/repos"),
      organizationId: await idIn(second, "/orgs"),
      writes: { first: toFirst.writes(), second: toSecond.writes() },
    };
  }

  async function expectBothSteps() {
    const { writes, ...ids } = await finalState();
    expect(ids.repositoryId).to.be.a("number");
    expect(ids.organizationId).to.be.a("number");
    expect(writes).to.deep.equal({ first: ["POST /user/repos"], second: ["POST /orgs"] });
    return ids;
  }

  function expectFailure({ data, errors }, field, extensions) {
    expect(data).to.deep.equal({ [field]: null });
    expect(errors.map((error) => error.extensions)).to.deep.equal([extensions]);
  }

  it("makes both steps", async () => {
    const answer = await mutate("admin", createProject());
    expect(answer).to.deep.equal({ data: { createProject: await expectBothSteps() } });
  });

  it("makes both steps when only __typename is selected", async () => {
    const answer = await mutate("admin", createProject("__typename"));
    expect(answer).to.deep.equal({ data: { createProject: { __typename: "Project" } } });
    await expectBothSteps();
  });

  it("makes neither step when the check refuses", async () => {
    expectFailure(await mutate("member", createProject()), "createProject", { code: "FORBIDDEN" });
    expect(await finalState()).to.deep.equal({
      repositoryId: null,
      organizationId: null,
      writes: { first: [], second: [] },
    });
  });

  it("sends no DELETE that is forced above a check that refuses", async () => {
    const { id } = await addRepository();
    const answer = await mutate("member", deleteRepository());
    expectFailure(answer, "deleteRepository", { code: "FORBIDDEN" });
    expect(await finalState()).to.deep.equal({
      repositoryId: id,
      organizationId: null,
      writes: { first: [], second: [] },
    });
  });

  it("sends that DELETE when the check passes", async () => {
    await addRepository();
    const answer = await mutate("admin", deleteRepository());
    expect(answer).to.deep.equal({ data: { deleteRepository: name } });
    expect(await finalState()).to.deep.equal({
      repositoryId: null,
      organizationId: null,
      writes: { first: [`DELETE /repos/admin/${name}`], second: [] },
    });
  });

  it("undoes the first step when the second fails", async () => {
    const { id } = await second.call("POST", "/orgs", { username: name });
    const answer = await mutate("admin", createProject());
    expectFailure(answer, "createProject", { code: "UPSTREAM_HTTP_ERROR", status: 422 });
    expect(await finalState()).to.deep.equal({
      repositoryId: null,
      organizationId: id,
      writes: {
        first: ["POST /user/repos", `DELETE /repos/admin/${name}`],
        second: ["POST /orgs"],
      },
    });
  });

  // The undo takes its path from the input, so it would hit this repository if it ran.
  it("deletes nothing when the first step finds that the repository exists", async () => {
    const { id } = await addRepository();
    const answer = await mutate("admin", createProject());
    expectFailure(answer, "createProject", { code: "UPSTREAM_HTTP_ERROR", status: 409 });
    expect(await finalState()).to.deep.equal({
      repositoryId: id,
      organizationId: null,
      writes: { first: ["POST /user/repos"], second: [] },
    });
  });

  it("makes both steps when the client leaves during the first", async () => {
    toFirst.holdWrites();
    const headers = { "content-type": "application/json", ...headersOf("admin") };
    const client = request(gateway.url, { method: "POST", headers });
    client.end(JSON.stringify({ query: `mutation { ${createProject()} }` }));
    await until(() => toFirst.writes().length > 0);

    await once(client.destroy(), "error");
    // Once it has answered a later request, the gateway knows that the client has left.
    await fetch(new URL("/health", gateway.url));
    expect(toSecond.writes()).to.deep.equal([]);
    toFirst.release();
    await until(() => /status\W+499\b/.test(gateway.stderr));
    await expectBothSteps();
  });
});
