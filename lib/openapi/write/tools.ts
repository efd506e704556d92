// The blocks that all bridges of an API share.
import type { Block, Expression, Statement } from "../../parser/syntax.js";
import type { Access, Api, Helper } from "../model/api.js";
import { credentialWires, fromEnvironment } from "./credentials.js";
import { reservedDefine } from "./reserved.js";
import { ShapeTable } from "./shapes.js";
import {
  block,
  call,
  chain,
  commented,
  constBlock,
  literal,
  object,
  path,
  raise,
  relative,
  set,
  template,
  tool,
  using,
  when,
  wire,
} from "./syntax.js";

/** Words that mean something else after `with`, or at the start of a statement. */
const RESERVED =
  /^(std|input|output|context|const|parent|with|as|from|tool|define|bridge|version|alias|force|on|memoize|error|catch|throw|panic|continue|break|and|or|not|true|false|null|httpCall|audit)$/i;

export class SharedBlocks {
  readonly shapes: ShapeTable;
  private readonly name: string;
  private readonly accesses: Access[];
  private readonly usedHelpers = new Set<Helper>();

  constructor(
    private readonly api: Api,
    private readonly descriptionFile: string,
  ) {
    this.shapes = new ShapeTable(api.types);
    this.name = RESERVED.test(api.name) ? `${api.name}Api` : api.name;
    this.accesses = [...new Set(api.operations.map(({ access }) => access))];
  }

  toolFor(access: Access): string {
    const isOnBase = this.accesses.length === 1 || access.credentials.length === 0;
    return isOnBase ? this.name : `${this.name}.${access.name}`;
  }

  helper(helper: Helper): string {
    this.usedHelpers.add(helper);
    return `${this.name}.${helper}`;
  }

  baseUrl(byDefault: string | undefined): Expression {
    const { urlVariable } = this.api;
    const unset = raise(literal(`${urlVariable} is not set, and the API has no default URL`));
    return chain("||", fromEnvironment(urlVariable), byDefault ? literal(byDefault) : unset);
  }

  /** To be asked for after the bridges, since it leaves out what none of them uses. */
  blocks(): Block[] {
    const signedIn = this.accesses.filter((access) => this.toolFor(access) !== this.name);
    const translators = (["decode", "encode"] as const).filter((it) => this.usedHelpers.has(it));
    return [
      this.baseTool(),
      ...signedIn.map((access) =>
        tool(this.toolFor(access), this.name, [
          using("context"),
          ...credentialWires(access.credentials),
        ]),
      ),
      ...(this.usedHelpers.has("refusal") ? [this.refusal()] : []),
      ...(this.usedHelpers.has("reserved") ? [reservedDefine(this.helper("reserved"))] : []),
      ...translators.map((helper) => this.translator(helper)),
      ...(translators.length > 0 ? [this.table()] : []),
    ];
  }

  private baseTool(): Block {
    const { title, version, baseUrl, operations } = this.api;
    const credentials = this.accesses.length === 1 ? this.accesses[0]!.credentials : [];
    const statements: Statement[] = [
      using("context"),
      wire(relative("baseUrl"), this.baseUrl(baseUrl)),
      set(relative("headers", "Accept"), "application/json"),
      set(relative("http", "openapi"), `./${this.descriptionFile}`),
      ...credentialWires(credentials),
    ];
    if (operations.some(({ root }) => root === "Mutation")) {
      statements.push(set(relative("http", "defaultBody"), false));
    }
    const heading = ["The API:", title ?? this.api.name, version ?? ""].join(" ");
    return commented(heading, tool(this.name, "std.httpCall", statements));
  }

  private refusal(): Block {
    const status = path("i", "in", "status");
    const thrown = object([
      ["message", template("The upstream service answered with status ", status)],
      ["code", literal("UPSTREAM_HTTP_ERROR")],
      ["status", status],
      ["body", path("i", "in", "body")],
    ]);
    const isListed = call(
      "std.arr.contains",
      path("i", "statuses"),
      wire(relative("value"), status),
    );
    return commented(
      "Shows the client why its input was refused. Other answers may echo our credentials.",
      block(
        "define",
        this.helper("refusal"),
        [using("input", "i"), using("output", "o")],
        [wire(path("o"), when(isListed, raise(thrown), literal(null)))],
      ),
    );
  }

  private translator(helper: Helper): Block {
    const shapes = wire(relative("shapes"), path("c", `${this.name}Shapes`));
    return tool(this.helper(helper), `std.obj.${helper}`, [using("const", "c"), shapes]);
  }

  private table(): Block {
    return commented(
      "Where the API's keys and values differ from the schema's names. Others pass as they are.",
      constBlock(`${this.name}Shapes`, this.shapes.definitions()),
    );
  }
}
