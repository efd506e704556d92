import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect } from "chai";
import { runCli, startScript, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

describe("the library example", () => {
  const folder = useScratchFolder({ shared: true });
  let api, server;

  before(async () => {
    api = startScript("examples/library/main.ts");
    const [line] = await once(createInterface(api.stdout), "line");
    const env = { LIBRARY_URL: line.replace("export LIBRARY_URL=", "") };
    await runCli(["import", "openapi", "examples/library/library.yaml", "--out", folder.path]);
    server = await startServe([folder.path, "--env", "LIBRARY_URL"], { env });
  });
  after(async () => {
    api.kill();
    await server?.stop();
  });

  it("imports as files that pass check and fmt", async () => {
    for (const command of ["check --strict", "fmt --check"]) {
      const { status, stdout, stderr } = await runCli([...command.split(" "), folder.path]);
      expect(status, stdout + stderr).to.equal(0);
    }
  });

  it("maps an enum both ways", async () => {
    expect(await server.query("{ listBooks(status: ON_LOAN) { title status } }")).to.eql({
      data: { listBooks: [{ title: "Persuasion", status: "ON_LOAN" }] },
    });
  });

  it("finds an author, and gives null for a 404", async () => {
    const query = "{ a: getAuthor(authorId: 2) { fullName } b: getAuthor(authorId: 9) { id } }";
    expect(await server.query(query)).to.eql({
      data: { a: { fullName: "Mary Shelley" }, b: null },
    });
  });

  it("adds a book, and says why it refuses one", async () => {
    const add = (id) =>
      server.query(`mutation { addBook(input: { title: "Mathilda", authorId: ${id} }) { id } }`);
    expect(await add(2)).to.eql({ data: { addBook: { id: 4 } } });
    const [{ extensions }] = (await add(9)).errors;
    expect(extensions).to.deep.include({ status: 422, body: { author_id: "is not known" } });
  });
});
