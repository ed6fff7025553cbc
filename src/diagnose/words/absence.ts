// That something is not in the input is a claim about all of it, and not only about what was joined to this hang.

import { isServerName, processNameOf, threadsNamed } from "../../android/threads.js";
import { groupBy, memoize } from "../../base/collections.js";
import { opening } from "../../base/wording.js";
import type { Capture } from "../../model/capture.js";
import { isDeferred } from "../../model/deferred.js";
import { hasStack, type ProcessDump } from "../../model/dump.js";
import type { Facts } from "../facts.js";

/** Among more dumps than this, the latest are looked at. */
const MOST_DUMPS = 16;

const dumpsByPid = memoize(({ traceSets }: Capture) =>
  groupBy(
    traceSets.flatMap(({ dumps }) => dumps).filter(({ kind }) => kind !== "channels"),
    ({ pid }) => pid,
  ),
);

/** The dumps that may be of the process that hung. */
function dumpsOfVictim({ capture, episode: { pid, name } }: Facts): ProcessDump[] {
  const mayBeOwn = (dump: ProcessDump): boolean => {
    const other = isDeferred(dump) ? dump.name : processNameOf(dump);
    return other === null || name === null || other === name || (isServerName(other) && isServerName(name));
  };
  const pids = pid === null ? [...dumpsByPid(capture).keys()].slice(-MOST_DUMPS) : [pid, null];
  return pids.flatMap((each) => dumpsByPid(capture).get(each)?.slice(-MOST_DUMPS) ?? []).filter(mayBeOwn);
}

/** `names` are threads of the process that hung, and `called` is what a sentence calls them. It has no full stop. */
export function noStackOf(names: readonly string[], called: string, facts: Facts): string {
  const isShown = (dump: ProcessDump): boolean =>
    names.length === 0 ? dump.threads.some(hasStack) : names.some((name) => threadsNamed(dump, name).some(hasStack));
  if (!dumpsOfVictim(facts).some(isShown)) return `The input has no stack of ${called}`;
  return names.length === 0
    ? `None of the stacks in the input shows ${called}`
    : opening(`the input's stacks of ${called} are not known to be from this hang`);
}

/** For a process of which no dump was joined to this hang. */
export function noStacksOfPeer(called: string, pid: number | undefined, { capture }: Facts): string {
  if (pid !== undefined && dumpsByPid(capture).has(pid))
    return `The input's stacks of ${called} are from another time than this hang.`;
  // A kernel task does not say whose thread it is.
  return `The input has no ${capture.kernelTasks.length > 0 ? "thread dump" : "stacks"} of ${called} from this hang.`;
}
