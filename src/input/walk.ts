import { stat } from "node:fs/promises";
import { compareText } from "../base/collections.js";
import { describeError, errorCode, LimitError } from "../base/errors.js";
import type { Budget } from "../base/limits.js";
import type { Warning, WarningKind } from "../model/warning.js";
import { bugreportExtras } from "./bugreport-layout.js";
import { type Chunks, chunksOf, peek, readFileChunks, type Seekable, seekableFile, withSpooled } from "./bytes.js";
import { inflate } from "./inflate.js";
import { asByteText, lineBlocks } from "./lines.js";
import { type InputFile, isClutter } from "./resolve.js";
import { type Encoding, HEAD_BYTES, sniff } from "./sniff.js";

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
}

/** Opens archives, however they nest, and hands over each text file in them. */
class Walker {
  private readonly timesNamed = new Map<string, number>();

  constructor(private readonly walk: Walk) {}

  async readFile(file: InputFile): Promise<void> {
    this.walk.budget.spend("entries", 1, file.name);
    if ("data" in file) await this.readStream(file.name, chunksOf(file.data), 0);
    else await this.readStream(file.name, readFileChunks(file.path), 0, file.path);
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

  private async readStream(name: string, stream: Chunks, depth: number, path?: string): Promise<void> {
    const state = { damaged: false };
    const { head, chunks } = await peek(this.untilDamage(name, stream, state), HEAD_BYTES);
    try {
      const content = sniff(head, name);
      if (content.kind === "unreadable") {
        if (head.length > 0 || !state.damaged) this.warn(content.loss, name, content.why);
        return;
      }
      if (content.kind === "text") {
        const { encoding } = content;
        const unique = this.uniqueName(name);
        const blocks = lineBlocks(asByteText(chunks, encoding, head), this.walk.budget, unique);
        await this.walk.visit({ name: unique, encoding, head: new TextDecoder(encoding).decode(head), blocks });
        return;
      }
      this.walk.budget.check("archiveDepth", depth + 1, name);
      if (content.kind === "gzip") await this.readStream(name, this.counted(name, inflate(chunks, "gzip")), depth + 1);
      else if (content.kind === "tar") await this.readTar(name, chunks, depth + 1);
      else {
        const file = path === undefined ? null : await stat(path);
        if (path && file?.isFile()) await this.readZip(name, await seekableFile(path, file.size), depth + 1);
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
    const isExtra = bugreportExtras(entries.map((entry) => entry.name));
    const wanted = entries.filter(
      (entry) => !entry.name.endsWith("/") && !isClutter(entry.name) && !isExtra(entry.name),
    );
    const statedBytes = wanted.reduce((sum, entry) => sum + (entry.stated?.bytes ?? 0), 0);
    this.walk.budget.check("inflatedBytes", statedBytes, name);
    for (const entry of wanted.sort((a, b) => compareText(a.name, b.name))) {
      const fullName = `${name}!${entry.name}`;
      const refusal = whyUnreadable(entry);
      if (refusal) this.warn("unopened", fullName, refusal);
      else if (entry.stated?.bytes === 0) this.warn("irrelevant", fullName, "the file is empty");
      else await this.readStream(fullName, this.counted(fullName, readZipEntry(source, entry)), depth);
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
      if (!isClutter(entry.name)) await this.readStream(`${name}!${entry.name}`, entry.chunks, depth);
    }
  }
}

export async function walkInputs(files: readonly InputFile[], walk: Walk): Promise<void> {
  const walker = new Walker(walk);
  const isExtra = bugreportExtras(files.map((file) => file.name));
  for (const file of files) if (!isExtra(file.name)) await walker.readFile(file);
}
