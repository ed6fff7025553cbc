import { compareText } from "../base/collections.js";
import { describeError, errorCode, LimitError } from "../base/errors.js";
import type { Budget } from "../base/limits.js";
import type { Warning, WarningKind } from "../model/warning.js";
import { isInTraceFolder, isNeverOfTheHang } from "./bugreport-layout.js";
import { chunksOf, peek, readFileChunks, type Seekable, seekableFile, withSpooled } from "./bytes.js";
import type { Chunks } from "./chunks.js";
import { isClutter, statOf } from "./folders.js";
import { inflate } from "./inflate.js";
import { asByteText, lineBlocks } from "./lines.js";
import { ownKindOf } from "./own-output.js";
import type { InputFile } from "./resolve.js";
import { type Encoding, HEAD_BYTES, type Sniffed, sniff } from "./sniff.js";

export interface TextFile {
  name: string;
  encoding: Encoding;
  /** The first lines, for telling the format. */
  head: string;
  /** Whole lines, as bytes in which ASCII is ASCII. */
  blocks: Chunks;
}

export interface Walk {
  budget: Budget;
  warn: (warning: Warning) => void;
  visit: (file: TextFile) => Promise<void>;
  /** Told of each Perfetto trace, which is not read. */
  systemTrace?: (name: string) => void;
}

/** Where a stream comes from, if that says more than its bytes. */
interface Origin {
  path?: string;
  statedBytes?: number;
}

/** The marker that Perfetto's daemon writes among a trace's first packets. */
const PERFETTO_SYNC = Buffer.from("82477a76b28d42ba81dc33326d57a079", "hex");
const TRACE_PACKET_TAG = 0x0a;

function isSystemTrace(name: string, head: Buffer, content: Sniffed): boolean {
  if (head[0] !== TRACE_PACKET_TAG) return false;
  return head.includes(PERFETTO_SYNC) || (content.kind !== "text" && /\.(?:pftrace|perfetto[-_]trace)$/.test(name));
}

/** Opens archives, however they nest, and hands over each text file in them. */
class Walker {
  private readonly timesNamed = new Map<string, number>();

  constructor(private readonly walk: Walk) {}

  async readFile(file: InputFile): Promise<void> {
    if (this.passesOver(file.name)) return;
    this.walk.budget.spend("entries", 1, file.name);
    if ("data" in file) await this.readStream(file.name, chunksOf(file.data), 0);
    else await this.readStream(file.name, readFileChunks(file.path), 0, { path: file.path });
  }

  /** The few places of a bugreport that are known without a look inside. */
  private passesOver(path: string, name = path): boolean {
    if (!isInTraceFolder(path)) return isNeverOfTheHang(path);
    this.walk.systemTrace?.(name);
    return true;
  }

  private warn(kind: WarningKind, file: string, message: string): void {
    this.walk.warn({ kind, file, line: null, message });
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
      this.walk.budget.spend("inflatedBytes", chunk.length, name);
      yield chunk;
    }
  }

  /** An archive may hold one name twice, and a position must lead to one line. */
  private uniqueName(name: string): string {
    const times = (this.timesNamed.get(name) ?? 0) + 1;
    this.timesNamed.set(name, times);
    return times === 1 ? name : `${name}#${times}`;
  }

  private async readText(name: string, encoding: Encoding, headBytes: Buffer, chunks: Chunks): Promise<void> {
    const head = new TextDecoder(encoding).decode(headBytes);
    // A report saved beside its inputs quotes them, and must not count as a second witness.
    const { own, text } = await ownKindOf(head, asByteText(chunks, encoding, headBytes));
    if (own) return this.warn("irrelevant", name, "a file that hangdog wrote, not one from a device");
    const unique = this.uniqueName(name);
    await this.walk.visit({ name: unique, encoding, head, blocks: lineBlocks(text, this.walk.budget, unique) });
  }

  private async readStream(name: string, stream: Chunks, depth: number, origin: Origin = {}): Promise<void> {
    const state = { damaged: false };
    const { head, chunks } = await peek(this.untilDamage(name, stream, state), HEAD_BYTES);
    try {
      const content = sniff(head, name);
      if (isSystemTrace(name, head, content)) return this.walk.systemTrace?.(name);
      if (content.kind === "unreadable") {
        if (head.length > 0 || !state.damaged) this.warn(content.loss, name, content.why);
        return;
      }
      if (content.kind === "text") {
        this.walk.budget.check("inflatedBytes", origin.statedBytes ?? 0, name);
        return await this.readText(name, content.encoding, head, chunks);
      }
      this.walk.budget.check("archiveDepth", depth + 1, name);
      if (content.kind === "gzip") await this.readStream(name, this.counted(name, inflate(chunks, "gzip")), depth + 1);
      else if (content.kind === "tar") await this.readTar(name, chunks, depth + 1);
      else {
        const { path } = origin;
        const file = path === undefined ? null : await statOf(path);
        if (path && file?.isFile()) await this.readZip(name, await seekableFile(path, Number(file.size)), depth + 1);
        else await withSpooled(chunks, (source) => this.readZip(name, source, depth + 1));
      }
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      this.warn("unopened", name, describeError(error));
    } finally {
      await chunks[Symbol.asyncIterator]().return?.();
    }
  }

  private async readZip(name: string, source: Seekable, depth: number): Promise<void> {
    const { listZip, readZipEntry, whyUnreadable } = await import("./zip.js");
    const { entries, damage } = await listZip(source, () => this.walk.budget.spend("entries", 1, name));
    if (damage)
      this.warn("damaged", name, "the zip is truncated or its directory is damaged; reading the entries that remain");
    else if (entries.length === 0) this.warn("irrelevant", name, "the zip is empty");
    const wanted = entries.filter((entry) => !entry.name.endsWith("/") && !isClutter(entry.name));
    for (const entry of wanted.sort((a, b) => compareText(a.name, b.name))) {
      const fullName = `${name}!${entry.name}`;
      if (this.passesOver(entry.name, fullName)) continue;
      const refusal = whyUnreadable(entry);
      const statedBytes = entry.stated?.bytes;
      if (refusal) this.warn("unopened", fullName, refusal);
      else if (statedBytes === 0) this.warn("irrelevant", fullName, "the file is empty");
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
      this.walk.budget.spend("entries", 1, name);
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

export async function walkInputs(files: readonly InputFile[], walk: Walk): Promise<void> {
  const walker = new Walker(walk);
  for (const file of files) await walker.readFile(file);
}
