// A YAML file that people type by hand. A mistake in it is shown with its line.
import { parseDocument } from "yaml";
import type { Document, ParseOptions, SchemaOptions, YAMLError } from "yaml";
import { describePlace, locate, renderExcerpt } from "../base/source.js";
import type { Source, SourceLocation } from "../base/source.js";

/** A line with a secret or a URL's password in it is named, but not shown. */
const PASSWORD = /:\/\/.*@|secret/i;

/** In an indent, or after a key or a dash. Text that is copied from a web page has them. */
const ODD_SPACE = /^ *(?:-|\w+:)? *\u00A0/m;

/** The message shows the place. An editor takes the parts, and shows the place itself. */
export class YamlMistake extends Error {
  readonly filename: string;

  constructor(
    readonly problem: string,
    source: Source,
    readonly location: SourceLocation,
  ) {
    const excerpt = renderExcerpt(source, location);
    const place = ` --> ${describePlace(source.filename, location)}`;
    super(`${problem}\n${PASSWORD.test(excerpt.replace(/^.*/, "")) ? place : excerpt}`);
    this.filename = source.filename!;
  }
}

export class YamlFile {
  /** With a line feed at the end of each line. */
  readonly source: Source;
  readonly document: Document.Parsed;

  /** Throws if it is no YAML. */
  constructor({ filename, text }: Source, options: ParseOptions & SchemaOptions = {}) {
    // YAML ends a line at a lone CR too, and the library does not.
    this.source = { filename, text: text.replace(/\r\n?/g, "\n") };
    this.document = parseDocument(this.source.text, { ...options, prettyErrors: false });

    const oddSpace = ODD_SPACE.exec(this.source.text);
    if (oddSpace) {
      const end = oddSpace.index + oddSpace[0].length;
      throw this.mistake("Replace this no-break space with a plain one.", [end - 1, end]);
    }
    const [problem] = [...this.document.errors, ...this.document.warnings];
    if (problem) throw this.mistake(this.describe(problem), problem.pos);
  }

  mistake(message: string, [start = 0, end = 0]: readonly number[]): YamlMistake {
    return new YamlMistake(message, this.source, locate(this.source, { source: 0, start, end }));
  }

  /** The library's words are for those who know YAML well. */
  private describe({ code, message, pos: [start] }: YAMLError): string {
    if (code === "DUPLICATE_KEY") return "This is set twice. Keep one of the two.";
    if (code === "TAB_AS_INDENT") return "Indent with spaces, since YAML allows no tabs there.";
    if (code === "MULTIPLE_DOCS") return "Remove this `---`, which starts a second document.";
    if (code === "BAD_ALIAS" && this.source.text[start] === "*") return 'Put * in quotes: "*".';
    return `This is not valid YAML: ${message}`;
  }
}
