import type { Call, Picture, PictureNode, RunReport } from "../protocol.js";
import { clearDetails, showDetails } from "./details.js";
import { byId } from "./dom.js";
import { GraphPane } from "./graph-pane.js";
import type { Reveal } from "./problems.js";
import { showResult } from "./result.js";
import { Waterfall } from "./waterfall.js";

/** The graph, the result, the calls and the details, and whether they still fit the editors. */
export class RunView {
  private readonly graph = new GraphPane();
  private readonly waterfall = new Waterfall();
  private isGraphColoured = false;
  private selectedId: string | undefined;

  constructor() {
    clearDetails();
  }

  get hasRun(): boolean {
    return document.body.dataset.run !== undefined;
  }

  markStale(): void {
    if (this.hasRun) document.body.dataset.run = "outdated";
    if (this.isGraphColoured) this.graph.markOutdated("stale colours, from an earlier run");
  }

  showPlainGraph(picture: Picture, reveal: Reveal): void {
    this.isGraphColoured = false;
    this.graph.show(picture, "not run yet", (node) => this.choose(node, undefined, reveal));
  }

  showNoGraph(reason: string): void {
    this.isGraphColoured = false;
    this.graph.markOutdated(reason);
  }

  /** `isCurrent` is false if something was edited during the run. */
  showRun(report: RunReport, reveal: Reveal, isCurrent: boolean): void {
    const { picture, calls } = report;
    const callsOf = (node: PictureNode): Call[] => {
      return calls.filter((call) => call.nodes.includes(node.id));
    };

    document.body.dataset.run = isCurrent ? "current" : "outdated";
    showResult(report, reveal);
    this.waterfall.show(report, (call) => {
      const node = picture?.nodes.find(({ id }) => call.nodes.includes(id));
      if (node) this.choose(node, [call], reveal);
      // After an edit, the same id may stand for another node.
      if (document.body.dataset.run === "outdated") this.graph.highlight([]);
    });
    if (picture && isCurrent) {
      this.isGraphColoured = true;
      this.graph.show(picture, "coloured by the last run", (node) => {
        this.choose(node, callsOf(node), reveal);
      });
    }

    // The chosen node follows into the new run, but leaves the cursor where the user put it.
    const selected = isCurrent && picture?.nodes.find(({ id }) => id === this.selectedId);
    if (selected) this.select(selected, callsOf(selected), reveal);
    else clearDetails();
  }

  private choose(node: PictureNode, calls: Call[] | undefined, reveal: Reveal): void {
    this.select(node, calls, reveal);
    reveal(node.place);
    byId("details-pane").scrollIntoView({ block: "nearest" });
  }

  private select(node: PictureNode, calls: Call[] | undefined, reveal: Reveal): void {
    this.selectedId = node.id;
    this.graph.highlight([node.id]);
    this.waterfall.highlight(calls ?? []);
    showDetails(node, calls, reveal);
  }
}
