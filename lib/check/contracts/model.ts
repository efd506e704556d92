// What an upstream promises, as far as the checks need it. lib/openapi makes it from a description.
import type { Span } from "../../base/source.js";

export interface Contract {
  /** Of its file, for messages. */
  name: string;
  endpoints: Endpoint[];
  /** The paths of the files on disk that it was read from. */
  files(): string[];
}

/** Throws an error that says what is wrong with the description. */
export type ReadContract = (fileOrUrl: string) => Promise<Contract>;

/** Its types are worked out on first use, since a gateway may call few of a thousand. */
export interface Endpoint {
  method: string;
  /** With `{name}` for each parameter, and no query. */
  path: string;
  /** The paths of its servers, such as `/v1`. */
  serverPaths: string[];
  description: string | undefined;
  isDeprecated: boolean;
  request(): RequestTypes;
  /** Of the successful answers. */
  answer(): DataType;
  /** Of the other answers, as far as they are described. */
  failure(): DataType;
}

export interface RequestTypes {
  query: ObjectForm;
  /** By their names in lower case. */
  headers: ObjectForm;
  /** Undefined if it takes none. */
  body: DataType | undefined;
  isBodyRequired: boolean;
}

/** All that a value can be. Null has no form, since it fits every type. */
export type DataType = readonly Form[];
export type Form = AnyForm | ScalarForm | ListForm | ObjectForm;

interface AnyForm {
  kind: "any";
  name?: undefined;
}

interface Named {
  /** For messages. Only what comes from a description has a name, and only that is reported. */
  name?: string | undefined;
}

export interface ScalarForm extends Named {
  kind: "scalar";
  type?: "string" | "number" | "boolean";
  format?: string | undefined;
  values?: readonly unknown[] | undefined;
}

export interface ListForm extends Named {
  kind: "list";
  items(): DataType;
}

export interface ObjectForm extends Named {
  kind: "object";
  fields(): Map<string, DataField>;
  /** The type under any other key, if it can have others. */
  rest?: (() => DataType) | undefined;
  /** The member of a union that a shape has made of it. */
  typename?: string | undefined;
  /** How the upstream spells a field that has been renamed since. */
  keyFor?: ((name: string) => string) | undefined;
}

export interface DataField {
  type(): DataType;
  description?: string | undefined;
  isRequired?: boolean;
  isDeprecated?: boolean;
  /** Only the description that this one replaces has it. */
  isRemoved?: boolean;
  /** The description that this one replaces lacks it. */
  isAdded?: boolean;
  /** Hears that a bridge asks for it by name. */
  onRead?: () => void;
  /** Of the wire that sets it. */
  span?: Span;
}
