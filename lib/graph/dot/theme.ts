import type { Group } from "../model.js";
import type { BoxKind } from "./drawing.js";

export interface Colors {
  line: string;
  fill: string;
}

/** Whichever monospaced font a viewer falls back on, its text is as wide as the layout assumed. */
export const FONT = "Courier";
export const TEXT = "#1f2328";
export const QUIET_TEXT = "#57606a";
export const MARK = "#b3261e";
export const LAZY = "#9a6700";

/** For whatever the requested fields do not need. */
export const UNUSED_TEXT = "#a8adb3";
export const UNUSED: Colors = { line: "#d0d3d7", fill: "#f3f4f5" };

export const FAILED: Colors = { line: "#b3261e", fill: "#ffd9d6" };

export const BOX_COLORS: Record<BoxKind, Colors> = {
  request: { line: "#1a7f37", fill: "#d3f3dc" },
  element: { line: "#1a7f37", fill: "#d3f3dc" },
  constant: { line: "#7d6b3a", fill: "#f5eed6" },
  call: { line: "#0b5cc2", fill: "#d6e8ff" },
  value: { line: "#6f42c1", fill: "#ebe0ff" },
  undo: { line: "#a0266e", fill: "#ffdff0" },
  output: { line: "#bc4c00", fill: "#ffe2c7" },
};

export const GROUP_COLORS: Record<Group["kind"], Colors> = {
  loop: { line: "#6fb583", fill: "#f5fcf7" },
  define: { line: "#a98fdc", fill: "#faf7ff" },
  tool: { line: "#84aee0", fill: "#f5f9ff" },
};
