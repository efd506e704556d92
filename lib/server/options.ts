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
  keepAlive: number;
  drainTimeout: number;
  watch?: boolean;
  trace?: boolean;
}
