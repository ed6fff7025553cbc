// What the kernel and lmkd logged about the whole device.

import { mainThreadOf, processLabelOf } from "../../android/threads.js";
import { MINUTE, SECOND } from "../../base/time.js";
import { count } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";

const RECENT_MS = 3 * MINUTE;
/** A device that is out of memory may log nothing for many minutes. */
const SWAP_WINDOW_MS = 15 * MINUTE;
const EXHAUSTED_SWAP_SHARE = 0.02;
/** A healthy device kills a cached app now and then. */
const KILLS_UNDER_PRESSURE = 5;
/** Where a healthy daemon's main thread sleeps. */
const ORDINARY_CHANNEL =
  /binder|poll|select|futex|sigtimedwait|sigsuspend|nanosleep|pause|do_wait|pipe_|skb|unix_|accept|sk_wait|inotify/;

export function storageErrors({ log, episode }: Facts): Evidence[] {
  const errors = log.around(episode, { kind: "storage-error", beforeMs: RECENT_MS, afterMs: 10 * SECOND });
  return errors
    .slice(-1)
    .map((error) => evidenceAt(error, `the kernel logged ${count(errors.length, "storage error")} around the hang`));
}

export function lowMemoryKills({ log, episode }: Facts): { areMany: boolean; evidence: Evidence[] } {
  const [logged = [], recorded = []] = (["low-memory", "kill-info"] as const).map((kind) =>
    log.around(episode, { kind, beforeMs: RECENT_MS, afterMs: 0 }),
  );
  const kills = logged.length >= recorded.length ? logged : recorded;
  const says = `the low memory killer acted ${count(kills.length, "time")} in the 3 minutes before`;
  return {
    areMany: kills.length >= KILLS_UNDER_PRESSURE,
    evidence: kills.slice(-1).map((kill) => evidenceAt(kill, says)),
  };
}

export function exhaustedSwap({ log, episode }: Facts): Evidence[] {
  const last = log.around(episode, { kind: "kill-info", beforeMs: SWAP_WINDOW_MS, afterMs: 0 }).at(-1);
  const isExhausted = last && Number(last.fields.swapFree) < Number(last.fields.swapTotal) * EXHAUSTED_SWAP_SHARE;
  return isExhausted ? [evidenceAt(last, "swap was used up at lmkd's last kill before the hang")] : [];
}

/** Every device pages now and then, so this supports other signs and is none by itself. */
export function pagingTasks({ log, episode }: Facts): Evidence[] {
  const frames = log.around(episode, { kind: "paging", beforeMs: MINUTE, afterMs: MINUTE });
  return frames.slice(-1).map((frame) => evidenceAt(frame, "a task in the kernel log waits for a page"));
}

/** Threads asleep in a driver, in the processes that were dumped for the same hang. */
export function driverLeads({ episode, hang }: Facts): Evidence[] {
  const dumps = episode.companions
    .flatMap((set) => set.dumps)
    .filter(({ kind, pid }) => kind === "channels" && pid !== episode.pid);
  const mains = dumps
    .filter((dump) => dump.name?.startsWith("/") && dump !== hang?.graph.moment.dumpOf(hang.end))
    .map((dump) => ({ dump, channel: mainThreadOf(dump)?.kernel[0] }));
  return mains
    .flatMap(({ dump, channel }) =>
      channel && !ORDINARY_CHANNEL.test(channel.symbol)
        ? [evidenceAt(channel, `a lead: the main thread of ${processLabelOf(dump)} sleeps in ${channel.symbol}`)]
        : [],
    )
    .slice(0, 2);
}
