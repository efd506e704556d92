/** The flags of `bridgeflow serve`. */
export interface ServeOptions {
  schema?: string[];
  tools?: string;
  env?: string[];
  redis?: string;
  host: string;
  port: number;
  maxBody: number;
  maxDepth: number;
  drainTimeout: number;
  watch?: boolean;
  trace?: boolean;
}
