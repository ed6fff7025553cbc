// The head of a dropbox entry: its line in `dumpsys dropbox`, if it came from there, and its header fields.
//
//   2024-03-19 06:13:54 system_server_watchdog (compressed text, 14945 bytes)
//   Process: system_server
//   Subject: Blocked in handler on main thread (main)

import { lazy } from "../src/base/collections.js";
import type { Line } from "../src/model/source.js";
import { LineParser, lineOf, lineToken } from "./line-grammar.js";

const ENTRY =
  /(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?) (\S+) \((?:(?:compressed )?(?:text|data), \d+ bytes|contents lost|no file)\)/;
const FIELD = /([A-Za-z][\w-]*):(?: |(?![^\n]))/;
const PATH = /\/data\/system\/dropbox\//;

export const ENTRY_LINE = new RegExp(`^${ENTRY.source}`);
export const HEAD_LINE = new RegExp(`^(?:${FIELD.source}|${PATH.source})`);

const Entry = lineToken("Entry", ENTRY);
const Field = lineToken("Field", FIELD);
const Other = lineToken("Other", /(?:)/);

export interface DropboxHead {
  listing: { time: string; tag: string } | null;
  /** The first of each key. */
  fields: Map<string, { value: string; line: Line }>;
}

function headFrom(entry: Line | undefined, lines: Line[]): DropboxHead {
  const [, time, tag] = (entry && ENTRY.exec(entry.content)) ?? [];
  const fields: DropboxHead["fields"] = new Map();
  for (const line of lines.toReversed()) {
    const colon = line.content.indexOf(":");
    fields.set(line.content.slice(0, colon), { value: line.content.slice(colon + 1).trim(), line });
  }
  return { listing: time && tag ? { time, tag } : null, fields };
}

class DropboxParser extends LineParser {
  constructor() {
    super([Entry, Field, Other]);
    this.performSelfAnalysis();
  }

  parse(lines: readonly Line[]): DropboxHead {
    return this.run(lines, () => this.head());
  }

  private readonly head = this.RULE("head", (): DropboxHead => {
    const entry = this.OPTION(() => lineOf(this.CONSUME(Entry)));
    const fields: Line[] = [];
    this.MANY(() =>
      this.OR([
        { ALT: () => fields.push(lineOf(this.CONSUME(Field))) },
        { ALT: () => this.CONSUME(Other) },
        { ALT: () => this.CONSUME2(Entry) },
      ]),
    );
    return this.ACTION(() => headFrom(entry, fields));
  });
}

const parser = lazy(() => new DropboxParser());

export function parseDropboxHead(lines: readonly Line[]): DropboxHead {
  return parser().parse(lines);
}
