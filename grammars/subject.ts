// A Watchdog subject: one clause a blocked checker.
//
//   Blocked in monitor a.b.Service on monitor thread (watchdog.monitor) for 67s, Blocked in handler on main thread (main)
import { createToken, EmbeddedActionsParser, type IToken, Lexer } from "chevrotain";
import { lazy } from "../src/base/collections.js";
import type { BlockedChecker } from "../src/model/subject.js";
import { category, PARSER_CONFIG, quickLexer } from "./line-grammar.js";

const Any = category("Any");
const Space = createToken({ name: "Space", pattern: /[\s,]+/, group: Lexer.SKIPPED });
const InMonitor = createToken({ name: "InMonitor", pattern: /Blocked in monitor\b/ });
const InHandler = createToken({ name: "InHandler", pattern: /Blocked in handler\b/ });
const On = createToken({ name: "On", pattern: /on(?=\s)/, categories: [Any] });
const Seconds = createToken({ name: "Seconds", pattern: /for \d{1,9}s\b/, categories: [Any] });
const ThreadName = createToken({ name: "ThreadName", pattern: /\([^()]{1,100}\)/, categories: [Any] });
const Word = createToken({ name: "Word", pattern: /[^\s,][^\s,(]*/, categories: [Any] });
const TOKENS = [Space, InMonitor, InHandler, On, Seconds, ThreadName, Word, Any];

class SubjectParser extends EmbeddedActionsParser {
  private readonly lexer = quickLexer(TOKENS);

  constructor() {
    super(TOKENS, PARSER_CONFIG);
    this.performSelfAnalysis();
  }

  parse(text: string): BlockedChecker[] {
    this.input = this.lexer.tokenize(text).tokens;
    return this.subject().filter((checker) => checker.thread !== "");
  }

  private readonly subject = this.RULE("subject", (): BlockedChecker[] => {
    const checkers: BlockedChecker[] = [];
    this.MANY(() =>
      this.OR([{ ALT: () => checkers.push(this.SUBRULE(this.clause)) }, { ALT: () => this.CONSUME(Any) }]),
    );
    return checkers;
  });

  /** Every part is optional, as a long subject may be cut anywhere. */
  private readonly clause = this.RULE("clause", (): BlockedChecker => {
    const monitor = this.OR<IToken | undefined>([
      {
        ALT: () => {
          this.CONSUME(InMonitor);
          return this.OPTION(() => this.CONSUME(Word));
        },
      },
      { ALT: () => void this.CONSUME(InHandler) },
    ]);
    // Android 14.0 prints "on" twice.
    this.MANY(() => this.CONSUME(On));
    const words: string[] = [];
    this.MANY2(() => words.push(this.CONSUME2(Word).image));
    const thread = this.OPTION2(() => this.CONSUME(ThreadName).image.slice(1, -1));
    const seconds = this.OPTION3(() => Number.parseInt(this.CONSUME(Seconds).image.slice("for ".length), 10));
    return {
      description: words.join(" "),
      thread: thread ?? "",
      monitor: monitor?.image ?? null,
      seconds: seconds ?? null,
    };
  });
}

const parser = lazy(() => new SubjectParser());

/** Empty for a subject that names no checker: up to Android 4.3, the descriptor kill, an ANR. */
export function parseSubject(text: string): BlockedChecker[] {
  return text.includes("Blocked in ") ? parser().parse(text) : [];
}
