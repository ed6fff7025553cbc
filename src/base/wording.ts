export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

export function duration(ms: number): string {
  if (Math.abs(ms) < 1000) return `${Math.round(ms)} ms`;
  return `${Number((ms / 1000).toFixed(Math.abs(ms) < 10_000 ? 1 : 0))} s`;
}

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** `a, b and c`, or `a, b and 7 more`. */
export function listOf(names: readonly string[], most = 4, total = names.length): string {
  const shown = names.slice(0, most);
  if (total > shown.length) return `${shown.join(", ")} and ${total - shown.length} more`;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

export function clip(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

const QUOTE_END_CHARS = 30;

/** A long log line often ends in the figure that matters, so its middle is left out. */
export function clipMiddle(text: string, most: number): string {
  return text.length > most ? `${clip(text, most - QUOTE_END_CHARS)}${text.slice(-QUOTE_END_CHARS)}` : text;
}

/** As many whole sentences as fit, or else the start of the first. */
export function leadingSentences(text: string, most: number): string {
  const end = text.length > most ? text.lastIndexOf(". ", most - 1) : -1;
  return end > 0 ? text.slice(0, end + 1) : clip(text, most);
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("!")) + 1);
}

/** Joins the sentences that are there. */
export function sentences(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

/** For a phrase that starts a sentence. Names of threads and processes keep their case, so only an article is raised. */
export function opening(phrase: string): string {
  return phrase.replace(
    /^(?:the|an?|another|its|whichever|whatever) /,
    (word) => word[0]?.toUpperCase() + word.slice(1),
  );
}

/** Without a time for the run queue, the kernel keeps no schedstat, and CPU time is known only in ticks. */
export function cpuGained(runMs: number, queuedMs: number | null): string {
  return runMs === 0 && queuedMs === null ? "gained no CPU tick" : `ran ${duration(runMs)}`;
}
