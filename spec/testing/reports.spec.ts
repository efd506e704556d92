import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { coverageAsLcov, reportAsJson, reportAsJunit } from "../../lib/testing/reports/formats.js";
import { runCli } from "../support/cli.js";
import { startServe } from "../support/serve.js";
import { bridge, ENV, oneTest, passes, useProject } from "./project.js";

describe("the reports of bridgeflow test", () => {
  const project = useProject();
  const BODY =
    'with shop\nshop.path = /a\no.v <- shop.v ?? "none" catch "down"\no.w <- shop.typo ? 1 : 2';
  const test = (name, entry, v) =>
    `  - { name: ${name}, query: "{ a { v w } }", upstream: [{ request: GET /a, ${entry} }], expect: { data: { a: { v: ${v}, w: 2 } } } }\n`;
  const GOOD = `${ENV}tests:\n${test("good", "response: { v: 1 }", 1)}`;
  const BOTH = GOOD + test('"<bad> & \\e[31m"', 'response: { v: "]]>\\0" }', 1);
  const cli = (...args) => runCli(args, { cwd: project.folder.path });
  beforeEach(() => {
    const schema = "type Query { a: A, b: Int } type A { v: JSON, w: Int }";
    project.gateway(bridge("Query.a", BODY) + bridge("Query.b", "o = 1"), schema);
  });

  it("list what no test has reached, and reads that were always undefined", async () => {
    const { printed } = await project.run(GOOD, { coverage: true });
    const missed = [
      '12:18  fallback "none"',
      '12:31  catch "down"',
      "13:20  branch 1",
      "15:8  bridge Query.b",
    ];
    expect(printed).to.include(
      `No test reached:\n${missed.map((it) => `  a.bridge:${it}\n`).join("")}\n`,
    );
    expect(printed).to.include("Undefined in every test:\n  a.bridge:13:8  shop.typo\n\n");
  });

  it("add up the coverage of all tests", async () => {
    const result = await project.run(GOOD + test("empty", "response: {}", "none"), {
      coverage: true,
    });
    passes(result);
    expect(result.printed).not.to.match(/fallback|shop\.v/);
    const lcov = coverageAsLcov(result.coverage).split("\n");
    expect(lcov).to.include.members([
      "FNDA:2,Query.a",
      "FNDA:0,Query.b",
      "FNH:1",
      "DA:6,2",
      "end_of_record",
    ]);
  });

  it("count a recorded test once, and an on error only when it is taken", async () => {
    const tool = 'tool soft from shop {\non error = "down"\n}\n';
    project.gateway(tool + bridge("Query.a", "with soft\no <- soft"));
    const counts = ({ coverage }) => coverage.items.map(({ kind, count }) => `${kind} ${count}`);
    const options = { coverage: true, record: true, live: true };
    expect(counts(await project.real(oneTest(), options))).to.eql(["catch 0", "bridge 1"]);
    project.upstream.respond = () => ({ status: 500 });
    expect(counts(await project.real(oneTest(), options))).to.eql(["catch 1", "bridge 1"]);
  });

  it("keep a test's text as text, in JSON, in JUnit and on a terminal", async () => {
    const report = await project.run(BOTH);
    const json = JSON.parse(reportAsJson(report));
    expect(json).to.include({ passed: 1, failed: 1 });
    expect(json.tests[1]).to.include({ name: "<bad> & \u001b[31m", ok: false, line: 4 });

    const xml = reportAsJunit(report);
    expect(XMLValidator.validate(xml)).to.equal(true);
    const { testsuites } = new XMLParser({ ignoreAttributes: false }).parse(xml);
    expect(testsuites).to.include({ "@_tests": "2", "@_failures": "1" });
    expect(testsuites.testsuite.testcase[1].failure["#text"]).to.include('+ "]]>');
    for (const character of "\0\u001b") expect(xml + report.printed).not.to.include(character);
  });

  it("decide the exit status", async () => {
    project.folder.write({ "a.test.yaml": BOTH });
    expect(await cli("test", ".")).to.include({ status: 1 });
    const args = ["test", ".", "--grep", "good", "--lcov", "out/lcov.info", "--min-coverage"];
    expect(await cli(...args, "10")).to.include({ status: 0 });
    expect(await cli(...args, "90")).to.include({ status: 1 });
    expect(readFileSync(join(project.folder.path, "out/lcov.info"), "utf8")).to.match(
      /^SF:a\.bridge\n/,
    );
  });

  it("come from a shell's gateway/*, which check and serve take too", async () => {
    project.folder.write({ "a.test.yaml": GOOD });
    const all = readdirSync(project.folder.path);
    expect((await cli("test", ...all)).stdout).to.include("1 passed");
    expect(await cli("check", ...all)).to.include({ status: 0 });
    const server = await startServe(all, { cwd: project.folder.path });
    await server.stop();
  });
});
