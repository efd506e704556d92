// The types and fields that an import adds, for which the description has no schema.
import { scalar, type Field, type ObjectType } from "./api.js";
import type { Namespace } from "./names.js";

const REST_FIELD = "additionalProperties";

export function restField(namespace: Namespace): Field {
  const name = namespace.claim([REST_FIELD, "otherProperties"]);
  const description = "The properties that have no field of their own.";
  return { name, key: undefined, type: scalar("JSON"), isRequired: false, description };
}

export function unexpandedType(name: string): ObjectType {
  const fields = [{ name: "id", key: "id", type: scalar("String"), isRequired: false }];
  const description = "An object of which the API sent only the id.";
  return { kind: "object", name, fields, links: [], description };
}

export function fileType(name: string): ObjectType {
  const field = (key: string, isRequired: boolean): Field => {
    return { name: key, key, type: scalar("String"), isRequired };
  };
  const fields = [field("base64", true), field("filename", false), field("contentType", false)];
  return { kind: "input", name, fields, links: [], description: "A file to upload." };
}
