// A project's settings and tools, as `check` would have them.
import { stat } from "node:fs/promises";
import type { ToolMap } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import { loadSettings, settingsFileIn } from "../../node/load-settings.js";
import { YamlMistake } from "../../node/yaml-file.js";
import type { SettingName } from "../../settings/model.js";
import type { Layout, Root } from "./layout.js";
import type { CheckSettings, ServerOptions } from "./options.js";

const NAMES: SettingName[] = ["schema", "tools", "ignore"];

export interface Configuration {
  schema?: string[];
  ignore?: string[];
  tools?: ToolMap;
  /** Why some of the settings are not used. */
  troubles: string[];
  mistake?: YamlMistake;
}

/** Resolves to nothing if the module cannot be loaded. */
type ToolLoader = (path: string) => Promise<ToolMap | undefined>;

export class Configurations {
  private readonly modules = new Map<string, { savedAt?: number; tools: ReturnType<ToolLoader> }>();

  constructor(
    private readonly options: ServerOptions,
    private readonly layout: Layout,
    private readonly loadTools: ToolLoader,
  ) {
    // So that it is ready for the first file.
    if (options.tools !== undefined) void this.toolsIn(options.tools);
  }

  async of(root: Root | undefined): Promise<Configuration> {
    const configuration: Configuration = { troubles: [] };
    const { schema, ignore, tools } = await this.read(root, configuration).catch(
      (error: unknown) => {
        configuration.troubles.push(`The settings are not used: ${messageOf(error)}`);
        if (error instanceof YamlMistake) configuration.mistake = error;
        return this.read(undefined, configuration).catch(() => this.options);
      },
    );
    const loaded = tools === undefined ? undefined : await this.toolsIn(tools);
    return { ...configuration, schema, ignore, tools: loaded };
  }

  private async read(root: Root | undefined, { troubles }: Configuration): Promise<CheckSettings> {
    const { config, schema, tools, ignore } = this.options;
    const request = { paths: [], given: { schema, tools, ignore }, names: NAMES };
    const found = root && config === undefined ? settingsFileIn(root.folder) : undefined;
    const settings = await loadSettings({ ...request, config: config ?? found });
    if (found === undefined || this.layout.isChosen(found)) return settings;

    // Looking at a stray file must not run the code that lies beside it.
    const own = await loadSettings(request);
    if (own.tools !== settings.tools) {
      troubles.push(`The tools are not loaded, since ${found} is outside the workspace`);
    }
    return { ...settings, tools: own.tools };
  }

  /** A module is loaded again only after it has been saved. */
  private async toolsIn(path: string): ReturnType<ToolLoader> {
    const savedAt = (await stat(path).catch(() => undefined))?.mtimeMs;
    const known = this.modules.get(path);
    if (known && known.savedAt === savedAt) return known.tools;
    const tools = this.loadTools(path);
    this.modules.set(path, { savedAt, tools });
    return tools;
  }
}
