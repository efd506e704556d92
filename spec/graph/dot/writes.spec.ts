import { instance } from "@viz-js/viz";
import { expect } from "chai";
import { parseBridge, toDot } from "../../../lib/core.js";

const documentOf = (body, operation = "Mutation.m") =>
  parseBridge(`tool post from std.httpCall { .method = POST }
    define twice { with post as one  with post as two  force one  force two }
    bridge ${operation} { with input as i  with output as o\n${body} }`);

describe("toDot with writes", () => {
  let viz;
  before(async () => (viz = await instance()));

  /** The classes and lines of text of each box, by its title. */
  function boxesOf(document, options) {
    const { output, errors } = viz.render(toDot(document, options), { format: "json" });
    expect(errors).to.deep.equal([]);
    const boxes = JSON.parse(output).objects.filter(({ name }) => !name.startsWith("cluster"));
    return Object.fromEntries(
      boxes.map((box) => {
        const [title, ...lines] = box._ldraw_.filter(({ op }) => op === "T").map((it) => it.text);
        return [title, { lines, classes: box.class }];
      }),
    );
  }

  it("shows the checks, then the forced writes in written order", () => {
    const boxes = boxesOf(
      documentOf(`with post as last  with post as first  with post as rest  with std.httpCall as get
        alias allowed <- get.ok || throw "No"
        force first
        with twice
        o.rows <- i.list[] as x { with post as each  force each }
        force last  force allowed  o.id <- rest.id`),
    );
    expect(boxes.allowed.lines).to.include("force, check");
    expect(boxes.first.lines).to.include("force, write, turn 1");
    expect(boxes.one.lines).to.include("force, write, turn 2");
    expect(boxes.two.lines).to.include("force, write, turn 3");
    expect(boxes.each.lines).to.include("force, write, turn 4.1");
    expect(boxes.last.lines).to.include("force, write, turn 5");
    expect(boxes.rest.lines).to.include("write");
    expect(boxes.get.lines).not.to.include("write");
  });

  it("goes by the metadata of the tools", () => {
    const document = documentOf("with own  o.id <- own.id");
    const linesWith = (write) => {
      const own = Object.assign(() => 1, { bridge: { write } });
      return boxesOf(document, { tools: { own } }).own.lines;
    };
    expect(boxesOf(document).own.lines).to.deep.equal(["guessed write"]);
    expect(linesWith(true)).to.deep.equal(["write"]);
    expect(linesWith(false)).to.deep.equal([]);
  });

  it("greys out no write of a mutation, nor what decides on one", () => {
    const body = `with post  with std.httpCall as test  with std.httpCall as get
      o.a = 1  o.b <- test.ok ? post.id : get.id`;
    const options = { requestedFields: ["a"] };
    const { post, test, get } = boxesOf(documentOf(body), options);
    expect([post, test, get].map((it) => it.classes)).to.eql(["call", "call", "call unused"]);
    expect(boxesOf(documentOf(body, "Query.q"), options).post.classes).to.equal("call unused");
  });

  it("draws an undo, with its text as text", () => {
    const document = documentOf('with post  force post  undo post <- "</td><b>&{post.id}"');
    const undo = { lines: [" ", '"</td><b>&{post.id}"'], classes: "undo" };
    expect(boxesOf(document)["undo post"]).to.deep.equal(undo);
    expect(toDot(document)).to.include("(undo)");
  });

  it("draws a stored document that has no positions", () => {
    const document = documentOf("with twice");
    const text = JSON.stringify(document, (key, value) => (key === "position" ? undefined : value));
    expect(toDot({ ...JSON.parse(text), format: 2 })).to.equal(toDot(document));
  });
});
