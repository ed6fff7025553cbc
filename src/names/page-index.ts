const PAGES = 2 ** 22;
const DOT = 46;
const SEED = 0x811c9dc5;

function mixed(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193);
}

/**
 * Which pages may hold a name. A mapping can have a million classes, too many to keep as strings, so each name is one
 * number: 30 bits of its hash, then its page.
 */
export class PageIndex {
  private entries = new Float64Array(1024);
  private size = 0;
  private readonly ofPage = new Set<number>();

  /** With `packages`, each package above the name can be looked up too. */
  add(name: string, packages = false): void {
    let hash = SEED;
    for (let at = 0; at < name.length; at++) {
      const code = name.charCodeAt(at);
      if (packages && code === DOT) this.ofPage.add(hash >>> 2);
      hash = mixed(hash, code);
    }
    this.ofPage.add(hash >>> 2);
  }

  /** The names that were added since the last call are on this page. */
  endPage(page: number): void {
    if (this.size + this.ofPage.size > this.entries.length) {
      const grown = new Float64Array(Math.ceil((this.size + this.ofPage.size) * 1.5));
      grown.set(this.entries);
      this.entries = grown;
    }
    for (const hash of this.ofPage) this.entries[this.size++] = hash * PAGES + page;
    this.ofPage.clear();
  }

  seal(): void {
    this.entries = this.entries.subarray(0, this.size).sort();
  }

  pagesOf(name: string): number[] {
    let hash = SEED;
    for (let at = 0; at < name.length; at++) hash = mixed(hash, name.charCodeAt(at));
    const pageAt = (index: number): number => (this.entries[index] ?? Infinity) - (hash >>> 2) * PAGES;
    let low = 0;
    for (let high = this.size; low < high; ) {
      const middle = (low + high) >>> 1;
      if (pageAt(middle) < 0) low = middle + 1;
      else high = middle;
    }
    const pages: number[] = [];
    while (pageAt(low) < PAGES) pages.push(pageAt(low++));
    return pages;
  }
}
