import { platform } from "#platform";
import type { TextFile } from "../input/walk.js";
import {
  CLASS_LINE,
  isMappingLine,
  type MappedClass,
  type MappingHeader,
  readMappedClass,
  readMappingHeader,
} from "../parse/mapping.js";
import { PageIndex } from "./page-index.js";
import { type Page, pageKeeper } from "./pages.js";

/** A class, with the lines that it was read from. */
export interface ClassEntry extends MappedClass {
  text: string;
  /** Its first line and its source file: all that is needed of a class that was only inlined. */
  head: string;
}

interface ClassLine {
  original: string;
  shrunk: string;
  /** The offset of the line in its bytes. */
  start: number;
}

const UNINDENTED = /\n[^\s#]/g;
const BYTE_ORDER_MARK = "\xef\xbb\xbf";
const PAGE_BYTES = 32 * 1024;

/** Looks only at lines that are not indented, which are about one in fifty. */
function classLinesIn(bytes: Uint8Array, onStray: () => void = () => {}): ClassLine[] {
  const text = platform.latin1(bytes);
  const found: ClassLine[] = [];
  const visit = (start: number): void => {
    const end = text.indexOf("\n", start);
    const line = platform.utf8(bytes, start, end < 0 ? undefined : end);
    const [, original, shrunk] = CLASS_LINE.exec(line) ?? [];
    if (original && shrunk) found.push({ original, shrunk, start });
    else if (!isMappingLine(line)) onStray();
  };
  visit(text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0);
  while (UNINDENTED.test(text)) visit(UNINDENTED.lastIndex - 1);
  return found;
}

/** A mapping of any size. Reading it only notes where each class is; a class is parsed when a frame names it. */
export class Mapping {
  readonly name: string;
  readonly header: MappingHeader;
  /** Lines that are no part of a mapping. */
  strayLines = 0;
  /** Each begins with a class. */
  private readonly pages: Page[] = [];
  private readonly index = new PageIndex();
  private readonly known = new Map<string, ClassEntry | null>();

  private constructor({ name, head }: TextFile) {
    this.name = name;
    this.header = readMappingHeader(head);
  }

  static async read(file: TextFile): Promise<Mapping> {
    const mapping = new Mapping(file);
    const { index, pages } = mapping;
    const keep = pageKeeper(file.stored);
    const open: Uint8Array[] = [];
    let openBytes = 0;
    const endPage = (): void => {
      index.endPage(pages.length);
      pages.push(keep(open.length === 1 ? (open.pop() as Uint8Array) : platform.concat(open.splice(0))));
      openBytes = 0;
    };
    for await (const block of file.blocks) {
      let taken = 0;
      for (const { original, shrunk, start } of classLinesIn(block, () => mapping.strayLines++)) {
        if (openBytes + start - taken >= PAGE_BYTES) {
          open.push(block.subarray(taken, start));
          taken = start;
          endPage();
        }
        index.add(original, true);
        index.add(shrunk);
      }
      open.push(block.subarray(taken));
      openBytes += block.length - taken;
    }
    endPage();
    index.seal();
    return mapping;
  }

  /** The class that has this name in the shrunk program. */
  classShrunkTo(name: string): ClassEntry | null {
    return this.find("shrunk", name, ({ shrunk }) => shrunk === name);
  }

  classNamed(name: string): ClassEntry | null {
    return this.find("original", name, ({ original }) => original === name);
  }

  /** Some class that was written in this package, or below it. */
  classInPackage(name: string): ClassEntry | null {
    return this.find("package", name, ({ original }) => original.startsWith(`${name}.`));
  }

  private find(role: string, name: string, isIt: (line: ClassLine) => boolean): ClassEntry | null {
    const pages = this.index.pagesOf(name);
    if (pages.length === 0) return null;
    const question = `${role} ${name}`;
    if (!this.known.has(question)) this.known.set(question, this.search(pages, isIt));
    return this.known.get(question) ?? null;
  }

  private search(pages: readonly number[], isIt: (line: ClassLine) => boolean): ClassEntry | null {
    for (const number of pages) {
      const page = (this.pages[number] as Page)();
      const lines = classLinesIn(page);
      const at = lines.findIndex(isIt);
      if (at < 0) continue;
      const text = `${platform.utf8(page, lines[at]?.start, lines[at + 1]?.start).trimEnd()}\n`;
      const head = /^.*\r?\n(?:[ \t]*#.*\r?\n)*/.exec(text)?.[0] ?? text;
      return { ...readMappedClass(text, this.header.version), text, head };
    }
    return null;
  }
}
