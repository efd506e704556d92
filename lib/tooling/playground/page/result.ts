import { countOf } from "../../../base/display.js";
import type { RunReport } from "../protocol.js";
import { byId, element } from "./dom.js";
import { codeBlock } from "./highlight.js";
import { problemItem, type Reveal } from "./problems.js";

export function showResult(report: RunReport, reveal: Reveal): void {
  const { data, errors, errorCount, isShortened } = report;
  const result = byId("result");
  const items = errors.map((error) => problemItem(error, reveal));
  result.replaceChildren(element("ul", "problems", ...items));
  if (isShortened) {
    const advice = "This is only the start. The run command prints the whole result.";
    result.append(element("p", "empty", advice));
  }
  if (data !== undefined) result.append(codeBlock(data));
  result.scrollTop = 0;

  const count = countOf(errorCount, "error");
  const listed = errorCount > errors.length ? `${errors.length} of ${count}` : count;
  const note = byId("result-note");
  note.replaceChildren();
  if (errorCount > 0) note.append(element("span", "failed", listed));
  if (isShortened) note.append(element("span", "", "shortened"));
}
