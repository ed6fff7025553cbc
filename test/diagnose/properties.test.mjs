// What must hold of the weighing, over constructed hangs: each is a root's activity at the end of one shape of chain.
import fc from "fast-check";
import { expect, test } from "vitest";
import { incidentsOf } from "../support/analysis.mjs";
import {
  AMS,
  binderState,
  CONDITION,
  calls,
  channels,
  FILE_WRITE,
  holds,
  IDLE,
  javaDump,
  lock,
  MESSAGE,
  monitor,
  PARK,
  S,
  SLEEP,
  serves,
  sysTidOf,
  thread,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, bugreport, logText, record, watchdogKill } from "../support/logs.mjs";

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 11, numRuns });

const ACTIVITIES = [
  SLEEP,
  FILE_WRITE,
  ["@pipe_write", ...FILE_WRITE],
  ["java.util.TimSort.sort"],
  ["!java.net.SocketInputStream.socketRead0"],
  [...PARK, "java.util.concurrent.CountDownLatch.await"],
  [...CONDITION, "!org.kiosk.till.Scanner.read"],
  calls("org.kiosk.bank.IVault", "open"),
];
const anyActivity = fc.constantFrom(...ACTIVITIES);
const APP = { pid: 4100, name: "org.kiosk.till" };
const PEER = { pid: 700, name: "org.kiosk.drawer" };
const OWN = "org.kiosk.till.Ledger.settle";
const DRAWER = "org.kiosk.drawer.IDrawer";

/** The threads of the process that hung, victim first, and what else is true of that hang. */
function plant(shape, activity, victim, pid) {
  if (shape === "alone") return { threads: [victim([...activity, OWN, ...MESSAGE])] };
  const caller = victim([...calls(DRAWER, "open"), OWN, ...MESSAGE]);
  const call = [pid, sysTidOf(caller, pid)];
  if (shape === "called") {
    const server = thread("binder:700_1", 2, [...activity, "org.kiosk.drawer.Drawer.open", ...serves(DRAWER)]);
    const peerAt = (at) => javaDump({ ...PEER, at }, [thread("main", 1, IDLE), server]);
    return { threads: [caller], peerAt, binder: binderState([call, [700, 701]]) };
  }
  if (shape === "relayed")
    return {
      threads: [caller],
      binder: binderState(
        [call, [700, 701]],
        [
          [700, 701],
          [900, 901],
        ],
      ),
    };
  const owner = thread("worker", 30, [...activity, OWN, holds(lock(0xa)), "java.lang.Thread.run"]);
  return { threads: [victim(["org.kiosk.till.Ledger.read", wants(lock(0xa), 30), ...MESSAGE]), owner] };
}

const present = (files) => Object.fromEntries(Object.entries(files).filter(([, text]) => text));

function killPieces(shape, activity) {
  const { threads, peerAt, binder } = plant(shape, activity, (stack) => watched("android.io", stack), 1200);
  const early = threads.map((each) => (each.stack[0].includes("TimSort") ? { ...each, runMs: 10 } : each));
  const story = watchdogKill({ blocked: threads.slice(0, 1), others: threads.slice(1), early });
  const { log, final } = story;
  return {
    kind: "watchdog",
    pid: 1200,
    at: 67,
    pieces: present({ log, early: story.early, final, peer: peerAt?.(68), binder }),
  };
}

function anrPieces(shape, activity) {
  const { threads, peerAt, binder } = plant(shape, activity, (stack) => thread("main", 1, stack), APP.pid);
  const dump = `Subject: Input dispatching timed out\n${javaDump({ ...APP, at: 67.5 }, threads)}`;
  return {
    kind: "anr",
    pid: APP.pid,
    at: 67,
    pieces: present({ log: logText(anrRecords(67, APP)), dump, peer: peerAt?.(68), binder }),
  };
}

const anyHang = fc
  .tuple(fc.constantFrom(killPieces, anrPieces), fc.constantFrom("alone", "locked", "called", "relayed"), anyActivity)
  .map(([build, shape, activity]) => build(shape, activity));

async function hangIn(files, { kind, pid }) {
  const incidents = await incidentsOf(files);
  const isOwn = (each) => each.kind === kind && each.process.pid === pid && /03-14T09:27:0/.test(each.time);
  return incidents.find(isOwn);
}

const subsetOf = ({ pieces }, names) => Object.fromEntries(names.map((name) => [name, pieces[name]]));

test("adding true evidence never loses a root or a cause", async () => {
  let rooted = 0;
  const ordered = anyHang.chain((hang) => {
    const names = Object.keys(hang.pieces);
    return fc.tuple(fc.constant(hang), fc.shuffledSubarray(names, { minLength: names.length }));
  });
  await check(60, ordered, async ([hang, order]) => {
    let before;
    for (let size = 1; size <= order.length; size++) {
      const now = await hangIn(subsetOf(hang, order.slice(0, size)), hang);
      if (before) expect(now).toBeDefined();
      if (before?.root) {
        rooted++;
        expect(now.root).not.toBeNull();
        expect(now.chain.map((link) => link.thread)).toContain(before.root.thread);
      }
      if (before && before.cause !== "undetermined") expect(now.cause).not.toBe("undetermined");
      before = now;
    }
  });
  expect(rooted).toBeGreaterThan(40);
});

/** Each would decide or sway a hang of `pid` at `at`, if it were of that hang. */
const SWAYING = [
  (pid, at) => [record(at - 40, "am_freeze", `[${pid},org.kiosk.frozen]`)],
  (pid, at) => [
    record(
      at + 1,
      "art",
      `Long monitor contention with owner sync (9) at void a.B.c()(B.java:1) waiters=0 in void a.B.d() for 70s`,
      { pid, tid: pid },
    ),
  ],
  (pid, at) => [record(at + 1, "binder_sample", "[android.app.IActivityManager,3,70000,x,100]", { pid, tid: pid })],
  (pid, at) => [record(at - 2, "art", "Clamp target GC heap from 200MB to 192MB", { pid, tid: pid })],
  (pid, at) =>
    [0, 1, 2, 3].flatMap((ago) =>
      [pid, pid + 9, pid + 29].map((tid) =>
        record(at - ago, "ServiceManager", "Waiting for service vault on /dev/binder", { pid, tid }),
      ),
    ),
];
const DEVICE_WIDE = (at) =>
  [1, 2, 3, 4, 5, 6].map((ago) => record(at - ago, "lowmemorykiller", `Kill 'a.b' (${8000 + ago})`, { pid: 300 }));
const frozenDump = (pid, at) => channels({ pid, name: "org.kiosk.frozen", at }, { [pid]: "do_freezer_trap" });
const cycleDump = (pid, at) =>
  javaDump({ pid, name: "org.kiosk.other", at }, [
    thread("main", 1, ["a.B.c", wants(AMS, 2), holds(lock(0xa)), ...monitor("am.ActivityManagerService")]),
    thread("sync", 2, [`${S}.B.d`, wants(lock(0xa), 1), holds(AMS)]),
  ]);

const verdictOf = ({ cause, confidence, root, chain, signature, summary, evidence }) => ({
  cause,
  confidence,
  root: root?.thread,
  chain: chain.map((link) => link.thread),
  signature,
  quotes: evidence.map(({ text }) => text),
  strain: /The device also shows/.test(summary),
});

test("evidence of another pid, boot or day never changes a verdict", async () => {
  let swayed = 0;
  await check(
    50,
    anyHang,
    fc.boolean(),
    fc.subarray(SWAYING, { minLength: 1 }),
    fc.constantFrom("pid", "day", "boot"),
    async (hang, hasDumps, sways, other) => {
      const { log, ...dumps } = hang.pieces;
      const filesWith = (sections, more) => ({
        report: bugreport({ ...sections, "SYSTEM LOG (logcat)": log }),
        ...(hasDumps && dumps),
        ...more,
      });
      const linesOf = (pid, at) => sways.flatMap((sway) => sway(pid, at));
      const [pid, at] = [other === "pid" ? 6100 : hang.pid, other === "day" ? hang.at - 2 * 86_400 : hang.at];
      const foreign = logText([linesOf(pid, at), other === "pid" ? [] : DEVICE_WIDE(at)]);
      const files =
        other === "boot"
          ? filesWith({ "LAST LOGCAT (logcat -L)": foreign })
          : filesWith(
              { "EVENT LOG (logcat)": foreign },
              { frozen: frozenDump(pid, at), cycle: cycleDump(pid + 1000, at) },
            );
      const alone = verdictOf(await hangIn(filesWith({}), hang));
      expect(verdictOf(await hangIn(files, hang))).toEqual(alone);
      const own = await hangIn(filesWith({ "EVENT LOG (logcat)": logText(linesOf(hang.pid, hang.at)) }), hang);
      if (own.cause !== alone.cause) swayed++;
    },
  );
  expect(swayed).toBeGreaterThan(10);
});

test("renaming an app's packages changes only names", () =>
  check(
    30,
    anyHang,
    fc.constantFrom("com", "io", "de"),
    fc.stringMatching(/^zq[a-z]{3}$/),
    async (hang, domain, word) => {
      const renamed = (text) => text.replaceAll("org.kiosk", `${domain}.${word}`);
      const files = Object.fromEntries(Object.entries(hang.pieces).map(([name, text]) => [name, renamed(text)]));
      const unsigned = ({ signature, formerSignature, ...rest }) => JSON.stringify(rest, null, 1);
      expect(unsigned(await hangIn(files, hang))).toBe(renamed(unsigned(await hangIn(hang.pieces, hang))));
    },
  ));
