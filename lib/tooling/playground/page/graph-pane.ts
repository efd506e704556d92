import type { Picture, PictureNode } from "../protocol.js";
import { byId } from "./dom.js";
import { Viewport } from "./viewport.js";

const ZOOM_STEP = 1.3;

export class GraphPane {
  private readonly pane = byId("graph");
  private readonly viewport = new Viewport(this.pane);
  private operation: string | undefined;

  constructor() {
    byId("zoom-in").addEventListener("click", () => this.viewport.zoom(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.viewport.zoom(1 / ZOOM_STEP));
    byId("fit").addEventListener("click", () => this.viewport.fit());
  }

  show(picture: Picture, note: string, onSelect: (node: PictureNode) => void): void {
    const parsed = new DOMParser().parseFromString(picture.svg, "image/svg+xml");
    const svg = parsed.querySelector("svg");
    if (!svg) return this.markOutdated("The graph could not be drawn");
    // Graphviz titles everything with its id, which a browser would show as a tooltip.
    for (const title of svg.querySelectorAll("title")) title.remove();
    for (const node of picture.nodes) {
      const box = svg.getElementById(node.id) as SVGElement | null;
      if (box) makeButton(box, node.title, () => onSelect(node));
    }
    this.viewport.show(svg);
    if (picture.operation !== this.operation) this.viewport.fit();
    this.operation = picture.operation;
    this.pane.classList.remove("outdated");
    byId("graph-note").textContent = note;
  }

  markOutdated(note: string): void {
    this.pane.classList.add("outdated");
    byId("graph-note").textContent = note;
  }

  highlight(ids: readonly string[]): void {
    for (const box of this.pane.querySelectorAll(".node")) {
      box.classList.toggle("selected", ids.includes(box.id));
    }
  }
}

function makeButton(box: SVGElement, label: string, onPress: () => void): void {
  box.role = "button";
  box.ariaLabel = label;
  box.tabIndex = 0;
  box.addEventListener("click", onPress);
  box.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" || key === " ") onPress();
  });
}
