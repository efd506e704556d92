import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect } from "chai";
import { projectRoot } from "../support/cli.js";
import { pages, readPage } from "./pages.js";

function resolves(link, from) {
  const [file, anchor] = link.split("#");
  const target = file === "" ? from : posix.join(posix.dirname(from), file);
  if (!existsSync(join(projectRoot, target))) return false;
  return anchor === undefined || readPage(target).anchors.includes(anchor);
}

describe("the manual's links", () => {
  for (const { path, links } of pages) {
    it(`resolve in ${path}`, () => {
      const internal = links.filter((link) => !/^\w+:/.test(link));
      expect(internal.filter((link) => !resolves(link, path))).to.deep.equal([]);
    });
  }

  it("lead from the README to every page", () => {
    const [readme, ...others] = pages;
    expect(readme.links).to.include.members(others.map(({ path }) => path));
  });
});
