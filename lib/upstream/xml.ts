// `http.response = "xml"`: a document as an object.
import type { X2jOptions } from "fast-xml-parser";
import { setField, type Fields } from "../base/values.js";

/** The parser's form: one key for the name, which leads to the content, and one for attributes. */
type XmlNode = Record<string, unknown>;

const TEXT = "#text";
const CDATA = "#cdata";
const ATTRIBUTES = ":@";
/** The parser refuses or changes names such as `constructor`, so it sees each behind this mark. */
const MARK = "<";

const OPTIONS: X2jOptions = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  cdataPropName: CDATA,
  ignorePiTags: true,
  parseTagValue: false,
  trimValues: false,
  // It would leave `&#233;` as it is, and an entity that nothing declares too.
  processEntities: false,
  transformTagName: (name) => (name.startsWith(MARK) ? name : MARK + name),
};

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
/** Comments, CDATA and instructions are passed over, since they may quote a declaration. */
const MARKUP = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|<!/g;
const NAMESPACE = /^@xmlns(:|$)/;
const BLANK = /^[ \t\r\n]*$/;

let library: typeof import("fast-xml-parser") | undefined;

/** To be awaited before `parseXml`. */
export async function loadXmlParser(): Promise<void> {
  library ??= await import("fast-xml-parser");
}

/** Null for an empty text. Its errors say what the text is, and quote nothing of it. */
export function parseXml(text: string, lists: readonly string[]): Fields | null {
  if (BLANK.test(text)) return null;
  for (const [markup] of text.matchAll(MARKUP)) {
    if (markup === "<!") throw new Error("XML that has a document type declaration");
  }
  const roots = readNodes(text).filter((node) => !(TEXT in node));
  if (roots.length !== 1) throw new Error("XML that has no single root");
  return contentOf(roots, {}, new Set(lists)) as Fields;
}

function readNodes(text: string): XmlNode[] {
  const { XMLParser, XMLValidator } = library!;
  // The parser alone takes a document that is cut off for a whole one.
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) throw new Error(`invalid XML on line ${verdict.err.line}`);
  try {
    return new XMLParser(OPTIONS).parse(text) as XmlNode[];
  } catch {
    throw new Error("XML that is invalid or nested too deeply");
  }
}

/** An element's text, or an object if it has attributes or elements. */
function contentOf(nodes: XmlNode[], attributes: XmlNode, lists: Set<string>): Fields | string {
  const members = new Map<string, unknown[]>();
  function add(name: string, value: unknown): void {
    if (!members.has(name)) members.set(name, []);
    members.get(name)!.push(value);
  }

  for (const [name, value] of Object.entries(attributes)) {
    if (NAMESPACE.test(name)) continue;
    // Section 3.3.3 of XML 1.0.
    add(`@${localName(name.slice(1))}`, unescaped(String(value).replace(/[\t\n]/g, " ")));
  }
  let text = "";
  let hasElements = false;
  for (const node of nodes) {
    const name = Object.keys(node).find((key) => key.startsWith(MARK));
    if (name === undefined) {
      text += textOf(node);
      continue;
    }
    hasElements = true;
    const content = contentOf(node[name] as XmlNode[], (node[ATTRIBUTES] ?? {}) as XmlNode, lists);
    add(localName(name.slice(MARK.length)), content);
  }
  if (members.size === 0) return text;

  const fields: Fields = {};
  for (const [name, values] of members) {
    setField(fields, name, values.length > 1 || lists.has(name) ? values : values[0]);
  }
  const isOnlyLayout = hasElements && BLANK.test(text);
  if (text !== "" && !isOnlyLayout) fields[TEXT] = text;
  return fields;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function textOf(node: XmlNode): string {
  const section = node[CDATA] as XmlNode[] | undefined;
  return section ? String(section[0]![TEXT]) : unescaped(String(node[TEXT]));
}

function unescaped(text: string): string {
  return text.replace(/&([#\w]+);/g, (_, name: string) => {
    const character = ENTITIES.get(name) ?? characterOf(name);
    if (character === undefined) throw new Error("XML that has an unknown entity");
    return character;
  });
}

/** For `#233` or `#xE9`. */
function characterOf(reference: string): string | undefined {
  if (!/^#(\d+|x[\da-fA-F]+)$/.test(reference)) return undefined;
  const code = Number(`0${reference.slice(1)}`);
  return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}
