export interface ServerOptions {
  /** Folders that are each one document, whatever they hold. */
  root?: string[];
  schema?: string[];
  ignore?: string[];
}
