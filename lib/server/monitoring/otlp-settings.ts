import { isHttpUrl } from "../../base/http.js";
import { log } from "../log.js";

export type OtlpProtocol = "http/protobuf" | "http/json";

/** Undefined if the environment asks for no export. One that cannot be done is only warned of. */
export function otlpProtocol(env: NodeJS.ProcessEnv): OtlpProtocol | undefined {
  const endpoint = otlpSetting(env, "ENDPOINT");
  const exporters = listIn(env.OTEL_TRACES_EXPORTER) ?? ["otlp"];
  const isDisabled = env.OTEL_SDK_DISABLED?.trim().toLowerCase() === "true";
  if (!endpoint || isDisabled || exporters.includes("none")) return undefined;

  if (!exporters.includes("otlp")) return decline("OTEL_TRACES_EXPORTER must be otlp or none");
  // The exporter would take localhost instead.
  if (!isHttpUrl(endpoint.value)) {
    return decline(`${endpoint.name} must be a URL such as http://collector:4318`);
  }
  const protocol = otlpSetting(env, "PROTOCOL");
  if (!protocol) return "http/protobuf";
  const { name, value } = protocol;
  const choice = value.toLowerCase();
  if (choice === "http/protobuf" || choice === "http/json") return choice;
  return decline(`${name} must be http/protobuf or http/json, but is ${value}`);
}

/** The choices in a variable, whose case does not count. */
export function listIn(variable: string | undefined): string[] | undefined {
  if (!variable?.trim()) return undefined;
  return variable.split(",").map((item) => item.trim().toLowerCase());
}

/** The variable for traces alone wins over the general one. An empty one counts as unset. */
function otlpSetting(
  env: NodeJS.ProcessEnv,
  suffix: string,
): { name: string; value: string } | undefined {
  return [`OTEL_EXPORTER_OTLP_TRACES_${suffix}`, `OTEL_EXPORTER_OTLP_${suffix}`]
    .map((name) => ({ name, value: env[name]?.trim() ?? "" }))
    .find(({ value }) => value !== "");
}

function decline(problem: string): undefined {
  log.warn?.(`No traces are exported: ${problem}`);
  return undefined;
}
