import { createToken, EmbeddedActionsParser, type IToken, Lexer, type TokenType } from "chevrotain";
import type { Line } from "../src/model/source.js";

/** One token a line lexes ten times as fast as one a word, and damage cannot spread past the line. */
export function lineToken(name: string, start: RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern: new RegExp(`(?:${start.source})[^\\n]*\\n`), categories, line_breaks: true });
}

export function category(name: string, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern: Lexer.NA, categories });
}

export function lineOf(token: IToken): Line {
  return token.payload;
}

/** Chevrotain's checks of a grammar cost start-up time, so only the test of the grammars turns them on. */
export const PARSER_CONFIG = { maxLookahead: 1, skipValidations: true };

export function quickLexer(tokens: TokenType[]): Lexer {
  return new Lexer(tokens, {
    positionTracking: "onlyOffset",
    safeMode: true,
    skipValidations: PARSER_CONFIG.skipValidations,
  });
}

/**
 * A grammar over lines. Its last token must match any line and its rules must accept any order of tokens:
 * damage is a production like any other, so parsing always goes on at the next block.
 */
export abstract class LineParser extends EmbeddedActionsParser {
  private readonly lexer: Lexer;

  protected constructor(tokens: TokenType[]) {
    super(tokens, PARSER_CONFIG);
    this.lexer = quickLexer(tokens);
  }

  protected run<Result>(lines: readonly Line[], rule: () => Result): Result {
    // Decoding an entity or an escape can put a newline inside a line, which must still be one token.
    const text = lines.map(({ content }) => `${content.includes("\n") ? content.replaceAll("\n", " ") : content}\n`);
    const { tokens } = this.lexer.tokenize(text.join(""));
    for (let index = 0; index < tokens.length; index++) (tokens[index] as IToken).payload = lines[index];
    this.input = tokens;
    const result = rule();
    const [error] = this.errors;
    this.input = [];
    if (error) throw new Error(`${this.constructor.name} is not total: ${error.message}`);
    return result;
  }
}
