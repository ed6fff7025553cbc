import { append } from "../../model/collections.js";
import type { LogEvent, LogEventKind, LogRecord } from "../../model/log.js";

interface Rule {
  kind: LogEventKind;
  /** The tags to which it applies; absent where the tag varies. */
  tags?: string[];
  /** Without tags: how the message starts. The skimmer passes over lines that match no tag and no start. */
  starts?: string[];
  /** May name the groups `detail`, and `ms` or `seconds`. */
  pattern: RegExp;
}

const WATCHDOG = ["Watchdog"];
const HAL_FAILURE = /(?<detail>.*)/;

/** The log lines that bear on a hang. Rules that go by the message are tried before those that go by the tag. */
const RULES: Rule[] = [
  {
    kind: "kill",
    starts: ["*** WATCHDOG"],
    pattern: /^\*\*\* WATCHDOG KILLING (?:SYSTEM PROCESS|THE SYSTEM):? ?(?<detail>.*)/,
  },
  { kind: "goodbye", starts: ["*** GOODBYE"], pattern: /^\*\*\* GOODBYE!/ },
  { kind: "early-dump", starts: ["WAITED_"], pattern: /^WAITED_(?:HALF|UNTIL_PRE_WATCHDOG)/ },
  { kind: "early-dump", tags: WATCHDOG, pattern: /^\*\*pre_watchdog happen \*\*(?<detail>.*)/ },
  { kind: "overdue", tags: WATCHDOG, pattern: /^\*\*SWT happen \*\*(?<detail>.*)/ },
  {
    kind: "overdue",
    tags: ["watchdog"],
    pattern:
      /^\[?(?:Service=)?(?<detail>Blocked in .*?|Open FD high water.*?|com\.android\.server\.[\w.$]+|null|surfaceflinger +hang\.?)\]?$/,
  },
  {
    kind: "spared",
    tags: WATCHDOG,
    pattern: /^(?<detail>Debugger (?:was )?connected|Restart not allowed): Watchdog is/,
  },
  { kind: "spared", tags: WATCHDOG, pattern: /^(?<detail>Activity controller) requested to cont?inue to wait/ },
  { kind: "pause", tags: WATCHDOG, pattern: /^Pausing HandlerChecker: (?<detail>.{1,80}?) for reason/ },
  { kind: "resume", tags: WATCHDOG, pattern: /^Resuming HandlerChecker: (?<detail>.{1,80}?) for reason.*count: 0$/ },
  { kind: "timeout-setting", tags: WATCHDOG, pattern: /^Watchdog timeout updated to (?<ms>\d{1,9}) millis/ },
  {
    kind: "hang-request",
    starts: ["Hanging system"],
    pattern: /^Hanging system process at request of pid (?<detail>\d+)/,
  },
  { kind: "dump-file", starts: ["Dumping to"], pattern: /^Dumping to \/data\/anr\/anr_(?<detail>[\d-]+)/ },
  { kind: "server-start", starts: ["Entered the"], pattern: /^Entered the Android system server!/ },
  {
    kind: "server-exit",
    starts: ["Exit zygote"],
    pattern: /^Exit zygote because system server \((?:pid )?(?<detail>\d+)\)/,
  },
  { kind: "anr-event", tags: ["am_anr"], pattern: /^\[(?<detail>.{0,16}\d,.*?)\]?$/ },
  {
    kind: "anr-report",
    starts: ["ANR in"],
    pattern: /^ANR in (?:process: )?(?<detail>[\w.:$/-]+)(?: \([^)]*\))?(?:, time=\d+)?$/,
  },
  {
    kind: "slow-message",
    starts: ["Slow d", "Dispatch took"],
    pattern: /^(?:Slow (?:dispatch|delivery)|Dispatch) took (?<ms>\d+)ms (?:on )?(?<detail>[^\s,]+)/,
  },
  {
    kind: "contention",
    starts: ["Long monitor"],
    pattern: /^Long monitor contention .* for (?:(?<seconds>[\d.]+)s|(?<ms>[\d.]+)ms)/,
  },
  { kind: "lock-sample", tags: ["dvm_lock_sample"], pattern: /^\[[^,]*,[^,]*,(?<detail>[^,]*),(?:time=)?(?<ms>\d+)/ },
  { kind: "binder-sample", tags: ["binder_sample"], pattern: /^\[(?<detail>[^,]*),[^,]*,(?:time=)?(?<ms>\d+)/ },
  {
    kind: "pool-starved",
    starts: ["binder thread", "All binder", "Waiting for thread"],
    pattern:
      /^(?:(?:binder thread pool|All binder threads in pool) \(\d+ threads\) \w+ for (?<ms>\d+) ms$|Waiting for thread to be free)/,
  },
  { kind: "binder-failure", starts: ["!!! FAILED"], pattern: /^!!! FAILED BINDER TRANSACTION/ },
  {
    kind: "binder-failure",
    tags: ["binder", "binder_alloc"],
    pattern: /^(?<detail>\d+):.{0,64}?(?:transaction.{0,40}? failed|no address space|no async space|spamming oneway)/,
  },
  {
    kind: "service-wait",
    starts: ["Waited one", "Waiting for service", "getService:", "Waited for hw"],
    pattern:
      /^(?:Waited one second for|Waiting for service|getService: Trying again for|Waited for(?= hwservicemanager))(?!.*successful after) '?(?<detail>[\w.@:/-]*\w)/,
  },
  { kind: "service-fault", starts: ["CANNOT LINK", "Fatal signal", "Abort message"], pattern: HAL_FAILURE },
  {
    kind: "service-fault",
    tags: ["init"],
    pattern:
      /^(?:Service .{1,200}(?:exited with status [1-9]|received signal|killed by signal)|Control message: Could not|Could not (?:ctl\.|start)|[Cc]annot (?:find|execv)|process with updatable)/,
  },
  {
    kind: "service-fault",
    tags: [
      "hwservicemanager",
      "servicemanager",
      "vndksupport",
      "HidlServiceManagement",
      "ServiceManagement",
      "LegacySupport",
    ],
    pattern:
      /Cannot find entry|[Cc]ould not (?:be found|find|load|register|get)|was unable to|dlopen|must be in VINTF|is not registered/,
  },
  {
    kind: "service-fault",
    starts: ["Could not register", "Could not get pass", "Failed to register"],
    pattern: HAL_FAILURE,
  },
  { kind: "service-fault", tags: ["SELinux"], pattern: /^avc: +denied +\{ add \}/ },
  { kind: "low-memory", tags: ["lowmemorykiller", "lmkd"], pattern: /^Kill/ },
  { kind: "fence-timeout", tags: ["Fence"], pattern: /didn't signal in (?<ms>\d+) ms/ },
];

/** WindowManager prints its own "ANR in" line for an ANR that ActivityManager reports too. */
const REPORTS_ANRS = /ActivityManager|anr/i;

function rulesBy(keysOf: (rule: Rule) => string[] | undefined): Map<string, Rule[]> {
  const rules = new Map<string, Rule[]>();
  for (const rule of RULES) for (const key of keysOf(rule) ?? []) append(rules, key, rule);
  return rules;
}

const BY_START = rulesBy((rule) => rule.starts);
const BY_TAG = rulesBy((rule) => rule.tags);
const START = new RegExp(`^(?:${[...BY_START.keys()].join("|").replaceAll("*", "\\*")})`);
/** With no tag, as in `-v raw`, the rules that go by tag apply only to lines that can be nothing else. */
const TAGLESS =
  /^(?:Blocked in |\*\*(?:SWT|pre_watchdog) |Debugger |Restart not |Activity controller |(?:Pausing|Resuming) HandlerChecker|Watchdog timeout|\[\d+,\d+,[\w.:]+,-?\d{6,},[A-Za-z])/;
const FOR_TAGLESS = ["Watchdog", "watchdog", "am_anr"].flatMap((tag) => BY_TAG.get(tag) ?? []);

export const WATCHED = { tags: [...BY_TAG.keys()], starts: [...BY_START.keys()] };

function rulesFor(tag: string | null, message: string): Rule[] {
  const byStart = BY_START.get(START.exec(message)?.[0] ?? "") ?? [];
  const byTag = tag === null ? TAGLESS.test(message) && FOR_TAGLESS : BY_TAG.get(tag);
  return byTag ? [...byStart, ...byTag] : byStart;
}

export function eventOf(
  record: LogRecord,
  kind: LogEventKind,
  detail = "",
  durationMs: number | null = null,
): LogEvent {
  const { file, line, text, time, pid, tid, level, tag, message, prefix } = record;
  return { file, line, text, time, pid, tid, level, tag, message, prefix, kind, detail, durationMs };
}

export function classify(record: LogRecord): LogEvent | null {
  // Samsung marks the lines that it copies to the kernel log with "!@".
  const message = record.message.trim().replace(/^!@ ?/, "");
  for (const rule of rulesFor(record.tag, message)) {
    if (rule.kind === "anr-report" && record.tag !== null && !REPORTS_ANRS.test(record.tag)) continue;
    const match = rule.pattern.exec(message);
    if (!match) continue;
    const { detail, ms, seconds } = match.groups ?? {};
    const durationMs = Number(ms ?? Number(seconds) * 1000);
    return eventOf(record, rule.kind, detail, Number.isNaN(durationMs) ? null : durationMs);
  }
  return null;
}
