import type { Settings } from "../../settings/model.js";

/** The settings that change what `check` finds. */
export type CheckSettings = Pick<Settings, "schema" | "tools" | "ignore">;

export interface ServerOptions extends CheckSettings {
  /** Folders that are each one document, whatever they hold. */
  root?: string[];
  /** The settings of every project, instead of its own bridgeflow.yaml. */
  config?: string;
}
