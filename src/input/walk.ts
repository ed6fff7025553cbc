import { platform } from "#platform";
import { compareText } from "../base/collections.js";
import { describeError, errorCode, LimitError } from "../base/errors.js";
import type { Budget } from "../base/limits.js";
import type { Warning, WarningKind } from "../model/warning.js";
import type { Chunks, Seekable } from "../platform/platform.js";
import { isInTraceFolder, isNeverOfTheHang } from "./bugreport-layout.js";
import { peek } from "./bytes.js";
import { isClutter } from "./clutter.js";
import { nothingIn } from "./evidence-names.js";
import { type InputFile, openInput, type Spool, seekableInput, spoolInMemory } from "./input-file.js";
import { asByteText, headText, lineBlocks } from "./lines.js";
import { authorshipOf } from "./own-output.js";
import { type Encoding, HEAD_BYTES, isProfile, type Sniffed, sniff } from "./sniff.js";

export interface TextFile {
  name: string;
  encoding: Encoding;
  /** The first lines, for telling the format. */
  head: string;
  /** Whole lines, as bytes in which ASCII is ASCII. */
  blocks: Chunks;
  /** The bytes as they are stored, if the file is inside no archive and can be read from any offset. */
  stored: Seekable | null;
}

export interface InputVisitor {
  budget: Budget;
  warn: (warning: Warning) => void;
  visit: (file: TextFile) => Promise<void>;
  /** Told of each Perfetto trace, which is not read. */
  systemTrace?: (name: string) => void;
  /** Is told of each heap dump and CPU profile, which are not read. */
  profile?: (name: string) => void;
}

/** Where a stream comes from, if that says more than its bytes. */
interface StreamSource {
  stored?: Seekable | null;
  statedBytes?: number;
}

/** The marker that Perfetto's daemon writes among a trace's first packets. */
const PERFETTO_SYNC = platform.fromLatin1("\x82\x47\x7a\x76\xb2\x8d\x42\xba\x81\xdc\x33\x32\x6d\x57\xa0\x79");
const TRACE_PACKET_TAG = 0x0a;

function isSystemTrace(name: string, head: Uint8Array, content: Sniffed): boolean {
  if (head[0] !== TRACE_PACKET_TAG) return false;
  if (platform.indexOf(head, PERFETTO_SYNC) >= 0) return true;
  return content.kind !== "text" && /\.(?:pftrace|perfetto[-_]trace)$/.test(name);
}

/** Opens archives, however they nest, and hands over each text file in them. */
class Walker {
  private readonly timesNamed = new Map<string, number>();
  /** That of the input being read. */
  private spool: Spool = spoolInMemory;

  constructor(private readonly visitor: InputVisitor) {}

  async readFile(file: InputFile): Promise<void> {
    if (this.passesOver(file.name)) return;
    this.visitor.budget.spend("entries", 1, file.name);
    this.spool = file.spool ?? spoolInMemory;
    const stored = await seekableInput(file);
    await this.readStream(file.name, openInput(file), 0, { stored });
  }

  /** The few places of a bugreport that are known without a look inside. */
  private passesOver(path: string, name = path): boolean {
    if (!isInTraceFolder(path)) return isNeverOfTheHang(path);
    this.visitor.systemTrace?.(name);
    return true;
  }

  private warn(kind: WarningKind, file: string, message: string): void {
    this.visitor.warn({ kind, file, line: null, message });
  }

  /** Damage ends a stream early instead of failing it, so that what came before still counts. */
  private async *untilDamage(name: string, chunks: Chunks, state: { damaged: boolean }): Chunks {
    let bytes = 0;
    try {
      for await (const chunk of chunks) {
        bytes += chunk.length;
        yield chunk;
      }
    } catch (error) {
      if (error instanceof LimitError) throw error;
      state.damaged = true;
      this.warn(
        errorCode(error) ? "unopened" : "damaged",
        name,
        `${describeError(error)}${bytes > 0 ? `; ${bytes} bytes were read` : ""}`,
      );
    }
  }

  private async *counted(name: string, chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      this.visitor.budget.spend("inflatedBytes", chunk.length, name);
      yield chunk;
    }
  }

  /** An archive may hold one name twice, and a position must lead to one line. */
  private uniqueName(name: string): string {
    const times = (this.timesNamed.get(name) ?? 0) + 1;
    this.timesNamed.set(name, times);
    return times === 1 ? name : `${name}#${times}`;
  }

  private async readText(
    { name, encoding, stored }: Omit<TextFile, "head" | "blocks">,
    headBytes: Uint8Array,
    chunks: Chunks,
  ): Promise<void> {
    // A report saved beside its inputs quotes them, and must not count as a second witness.
    const { foreign } = await authorshipOf(headText(headBytes, encoding), asByteText(chunks, encoding, headBytes));
    if (!foreign) return this.warn("irrelevant", name, "a file that hangdog wrote, not one from a device");
    const unique = this.uniqueName(name);
    await this.visitor.visit({
      name: unique,
      encoding,
      head: foreign.head,
      stored,
      blocks: lineBlocks(foreign.text, this.visitor.budget, unique),
    });
  }

  private async readStream(
    name: string,
    stream: Chunks,
    depth: number,
    { stored = null, statedBytes = 0 }: StreamSource = {},
  ): Promise<void> {
    const state = { damaged: false };
    const { head, chunks } = await peek(this.untilDamage(name, stream, state), HEAD_BYTES);
    try {
      const content = sniff(head, name);
      if (isSystemTrace(name, head, content)) return this.visitor.systemTrace?.(name);
      if (isProfile(head)) return this.visitor.profile?.(name);
      if (content.kind === "unreadable") {
        if (head.length === 0 && state.damaged) return;
        if (content.loss === "irrelevant") this.visitor.warn(nothingIn(name, content.why));
        else this.warn(content.loss, name, content.why);
        return;
      }
      if (content.kind === "text") {
        this.visitor.budget.check("inflatedBytes", statedBytes, name);
        return await this.readText({ name, encoding: content.encoding, stored }, head, chunks);
      }
      this.visitor.budget.check("archiveDepth", depth + 1, name);
      if (content.kind === "gzip") {
        const inflated = platform.inflate(chunks, "gzip", stored ? () => stored.chunks(0, stored.size) : undefined);
        await this.readStream(name, this.counted(name, inflated), depth + 1);
      } else if (content.kind === "tar") await this.readTar(name, chunks, depth + 1);
      else if (stored) await this.readZip(name, stored, depth + 1);
      else await this.spool(chunks, (spooled) => this.readZip(name, spooled, depth + 1));
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      this.warn("unopened", name, describeError(error));
    } finally {
      await chunks[Symbol.asyncIterator]().return?.();
    }
  }

  private async readZip(name: string, source: Seekable, depth: number): Promise<void> {
    const { listZip, readZipEntry, whyUnreadable } = await import("./zip.js");
    const { entries, isSalvaged } = await listZip(source, () => this.visitor.budget.spend("entries", 1, name));
    if (isSalvaged)
      this.warn("damaged", name, "the zip is truncated or its directory is damaged; reading the entries that remain");
    else if (entries.length === 0) this.visitor.warn(nothingIn(name, "the zip is empty"));
    const wanted = entries.filter((entry) => !entry.name.endsWith("/") && !isClutter(entry.name));
    for (const entry of wanted.sort((a, b) => compareText(a.name, b.name))) {
      const fullName = `${name}!${entry.name}`;
      if (this.passesOver(entry.name, fullName)) continue;
      const refusal = whyUnreadable(entry);
      const statedBytes = entry.stated?.bytes;
      if (refusal) this.warn("unopened", fullName, refusal);
      else if (statedBytes === 0) this.visitor.warn(nothingIn(fullName, "the file is empty"));
      else await this.readStream(fullName, this.counted(fullName, readZipEntry(source, entry)), depth, { statedBytes });
    }
  }

  private async readTar(name: string, chunks: Chunks, depth: number): Promise<void> {
    const { tarEntries } = await import("./tar.js");
    const entries = tarEntries(chunks)[Symbol.asyncIterator]();
    const endOnDamage = (error: unknown): IteratorReturnResult<undefined> => {
      if (error instanceof LimitError) throw error;
      this.warn("damaged", name, `the tar is truncated or damaged (${describeError(error)})`);
      return { done: true, value: undefined };
    };
    for (;;) {
      const { done, value: entry } = await entries.next().catch(endOnDamage);
      if (done) return;
      this.visitor.budget.spend("entries", 1, name);
      const fullName = `${name}!${entry.name}`;
      if (isClutter(entry.name) || this.passesOver(entry.name, fullName)) continue;
      if (entry.chunks) await this.readStream(fullName, entry.chunks, depth);
      else
        this.warn(
          "unopened",
          fullName,
          "stored in a way that hangdog cannot open. Unpack it (tar xf) and pass the folder",
        );
    }
  }
}

export async function walkInputs(files: readonly InputFile[], visitor: InputVisitor): Promise<void> {
  const walker = new Walker(visitor);
  for (const file of files) await walker.readFile(file);
}
