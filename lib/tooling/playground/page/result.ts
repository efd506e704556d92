import { countOf } from "../../../base/display.js";
import type { RunReport } from "../protocol.js";
import { byId, element } from "./dom.js";
import { codeBlock } from "./highlight.js";
import { problemItem, type Reveal } from "./problems.js";

export function showResult({ data, errors }: RunReport, reveal: Reveal): void {
  const items = errors.map((error) => problemItem(error, reveal));
  const result = byId("result");
  result.replaceChildren(element("ul", "problems", ...items));
  if (data !== undefined) result.append(codeBlock(data));
  result.scrollTop = 0;
  byId("result-note").textContent = errors.length > 0 ? countOf(errors.length, "error") : "";
}
