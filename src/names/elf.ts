// Only what tells one library from another is read here. Its debug data is llvm-symbolizer's to read.

export interface ElfFacts {
  buildId: string | null;
  abi: Abi | null;
  /** Stripping removes the symbol table along with the debug data. */
  isUnstripped: boolean;
}

export type Abi = "arm" | "arm64" | "x86" | "x86_64" | "riscv64";

type Read = (offset: number, length: number) => Buffer;

const MAGIC = "\x7fELF";
const ABIS: Record<number, Abi> = { 3: "x86", 40: "arm", 62: "x86_64", 183: "arm64", 243: "riscv64" };
/** An executable and a shared object; an object file's addresses are not yet those that a device prints. */
const LINKED_TYPES = [2, 3];
const NOTE_SEGMENT = 4;
const NOTE_SECTION = 7;
const SYMBOL_TABLE = 2;
const BUILD_ID_NOTE = 3;
const MOST_BYTES = 256 * 1024;

/** Where the fields stand: in the file header, then in an entry of each of its two tables. */
const LAYOUTS = {
  1: {
    wordBytes: 4,
    segments: { table: 28, shape: 42, type: 0, offset: 4, size: 16 },
    sections: { table: 32, shape: 46, type: 4, offset: 16, size: 20 },
  },
  2: {
    wordBytes: 6,
    segments: { table: 32, shape: 54, type: 0, offset: 8, size: 32 },
    sections: { table: 40, shape: 58, type: 4, offset: 24, size: 32 },
  },
};

function buildIdIn(notes: Buffer): string | null {
  const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;
  for (let at = 0; at + 12 <= notes.length; ) {
    const start = at + 12 + padded(notes.readUInt32LE(at));
    const size = notes.readUInt32LE(at + 4);
    if (notes.readUInt32LE(at + 8) === BUILD_ID_NOTE && notes.toString("latin1", at + 12, start) === "GNU\0")
      return notes.toString("hex", start, start + size) || null;
    at = start + padded(size);
  }
  return null;
}

/** Null unless it is a linked, little-endian ELF file. `read` may give fewer bytes than it is asked for. */
export function readElf(read: Read): ElfFacts | null {
  const header = read(0, 64);
  if (header.length < 64 || header.toString("latin1", 0, 4) !== MAGIC || header[5] !== 1) return null;
  if (!LINKED_TYPES.includes(header.readUInt16LE(16))) return null;
  const { wordBytes, segments, sections } = LAYOUTS[header[4] === 1 ? 1 : 2];
  const entriesOf = (layout: typeof segments): { type: number; bytes: () => Buffer }[] => {
    const entryBytes = header.readUInt16LE(layout.shape);
    if (entryBytes < layout.size + wordBytes) return [];
    const length = Math.min(MOST_BYTES, entryBytes * header.readUInt16LE(layout.shape + 2));
    const table = read(header.readUIntLE(layout.table, wordBytes), length);
    return Array.from({ length: Math.floor(table.length / entryBytes) }, (_, index) => {
      const word = (field: number): number => table.readUIntLE(index * entryBytes + field, wordBytes);
      return {
        type: table.readUInt32LE(index * entryBytes + layout.type),
        bytes: () => read(word(layout.offset), Math.min(MOST_BYTES, word(layout.size))),
      };
    });
  };
  const ownSections = entriesOf(sections);
  const notes = [
    ...ownSections.filter(({ type }) => type === NOTE_SECTION),
    ...entriesOf(segments).filter(({ type }) => type === NOTE_SEGMENT),
  ];
  return {
    buildId: notes.reduce<string | null>((id, { bytes }) => id ?? buildIdIn(bytes()), null),
    abi: ABIS[header.readUInt16LE(18)] ?? null,
    isUnstripped: ownSections.some(({ type }) => type === SYMBOL_TABLE),
  };
}
