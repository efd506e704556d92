// What a gateway adds to its own `httpCall`, so that an upstream in trouble takes nothing else along.
import { Breakers } from "./breaker.js";
import { Lines } from "./line.js";
import { LoginBackoff } from "./login-backoff.js";
import { RetryBudget } from "./retry-budget.js";

interface LoadSettings {
  upstreamConcurrency: number;
  breaker: boolean;
}

/** The state behind one gateway's limits. */
export interface UpstreamLoad {
  lines: Lines;
  breakers: Breakers | undefined;
  retryBudget: RetryBudget;
  loginBackoff: LoginBackoff;
}

/** `nameOf` says how a refusal names a setting. */
export function upstreamLoad(
  settings: LoadSettings,
  nameOf: (setting: keyof LoadSettings) => string,
): UpstreamLoad {
  const breakerSwitch = nameOf("breaker").replace(/^--/, "--no-");
  return {
    lines: new Lines(settings.upstreamConcurrency, nameOf("upstreamConcurrency")),
    breakers: settings.breaker ? new Breakers(breakerSwitch) : undefined,
    retryBudget: new RetryBudget(),
    loginBackoff: new LoginBackoff(),
  };
}
