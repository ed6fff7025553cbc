// How a thread got to where it is: what Android was having it do.

import type { Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { methodOf } from "../frames.js";
import { bootFrameOf, isBooting } from "../threads.js";

/** For each kind, whether it is bound to main: whether Android runs it there, whatever the app would like. */
const IS_BOUND_TO_MAIN = {
  crash: false,
  boot: true,
  "start-up": true,
  "provider-start": true,
  activity: true,
  fragment: true,
  "lifecycle-event": true,
  configuration: true,
  "low-memory": true,
  click: true,
  touch: true,
  key: true,
  input: true,
  "text-change": true,
  list: true,
  composition: true,
  inflation: true,
  layout: true,
  drawing: true,
  frame: true,
  surface: true,
  window: true,
  broadcast: true,
  service: true,
  job: true,
  connection: true,
  dump: false,
  "binder-call": false,
  probe: false,
  "platform-channel": false,
  "task-result": true,
  "looper-callback": false,
  coroutine: false,
  "posted-task": false,
  message: false,
} satisfies Record<string, boolean>;

export type OccasionKind = keyof typeof IS_BOUND_TO_MAIN;
export type LifecycleStep = (typeof STEPS)[number][0];

export interface Occasion {
  kind: OccasionKind;
  /** For an activity, a fragment, a service or a surface. */
  step: LifecycleStep | undefined;
  frame: Frame;
  isBoundToMain: boolean;
}

type OccasionFrame = [OccasionKind, RegExp];

/** These hold whatever else goes on inside them. */
const OVERALL: OccasionFrame[] = [
  ["crash", /\.(?:dispatchU|u)ncaughtException$/],
  [
    "provider-start",
    /\.ActivityThread\.installContentProviders$|^androidx\.startup\.InitializationProvider\.onCreate$/,
  ],
  [
    "start-up",
    /\.(?:ActivityThread\.handleBindApplication|callApplicationOnCreate|LoadedApk\.makeApplication\w*)$|Application\.(?:onCreate|attachBaseContext)$/,
  ],
];

/** Of these the innermost counts. They include the callbacks' own names, for stacks that are cut short. */
const SIGNS: OccasionFrame[] = [
  [
    "fragment",
    /\.Fragment\.perform(?:Create\w*|(?:View|Activity)Created|Start|Resume|Pause|Stop|Destroy\w*)$|Fragment\.on(?:Create(?:View)?|ViewCreated|Start|Resume|Pause|Stop|Destroy(?:View)?)$/,
  ],
  [
    "activity",
    /\.(?:Activity\.perform|Instrumentation\.callActivityOn|Application\.dispatchActivity(?:Pre|Post)?)(?:Create|Start|Restart|Resume|Pause|Stop|Destroy|Save\w+|NewIntent)\w*$|\.ActivityThread\.(?:(?:handle|perform)(?:Launch|Relaunch|Start|Resume|Pause|Stop|Destroy)Activity\w*|deliverResults|handleSendResult)$|Activity\.on(?:Create|Start|Restart|Resume|Pause|Stop|Destroy|ActivityResult)$/,
  ],
  ["configuration", /\.(?:handle|perform|on)(?:Activity)?ConfigurationChanged$/],
  ["low-memory", /\.(?:handle|on)(?:TrimMemory|LowMemory)$/],
  ["click", /\.(?:View\.perform(?:Long)?Click|performItemClick|onClick|onOptionsItemSelected)$/],
  ["touch", /\.(?:dispatch(?:Touch|Pointer|GenericMotion)Event|onTouch(?:Event)?)$/],
  ["text-change", /\.(?:TextView\.send(?:On|After)TextChanged|(?:on|after)TextChanged|onQueryTextChange)$/],
  ["key", /\.(?:dispatchKeyEvent|onKey(?:Down|Up)|onBackPressed)$/],
  [
    "input",
    /\.(?:InputEventReceiver\.(?:dispatchInputEvent|consumeBatchedInputEvents)|ViewRootImpl\.deliverInputEvent)$/,
  ],
  [
    "list",
    /\.(?:onBindViewHolder|onCreateViewHolder|onViewRecycled|\w*LayoutManager\.(?:fill|onLayoutChildren)|RecyclerView\.(?:dispatchLayout\w*|scrollStep)|GapWorker\.\w+|AbsListView\.obtainView|ListView\.layoutChildren)$/,
  ],
  [
    "composition",
    /^androidx\.compose\.runtime\.(?:Recomposer\.(?:performRecompose|composeInitial\S*)|ComposerImpl\.doCompose\S*)$/,
  ],
  ["inflation", /\.LayoutInflater\.inflate$/],
  [
    "surface",
    /\.(?:surface(?:Created|Changed|Destroyed)|SurfaceView\.update(?:Surface|Window)|onSurfaceTexture(?:Available|Destroyed))$/,
  ],
  ["layout", /\.(?:View(?:Group)?\.(?:measure|layout)|ViewRootImpl\.perform(?:Measure|Layout)|onMeasure|onLayout)$/],
  ["drawing", /\.(?:View\.(?:draw|updateDisplayListIfDirty)|ViewRootImpl\.(?:performDraw|draw)|onDraw|dispatchDraw)$/],
  ["frame", /\.(?:Choreographer\.doFrame|ViewRootImpl\.performTraversals)$/],
  ["broadcast", /\.ActivityThread\.handleReceiver$|\.LoadedApk\$ReceiverDispatcher\$Args|\.onReceive$/],
  ["job", /\.JobServiceEngine\$JobHandler\.handleMessage$|\.on(?:Start|Stop)Job$/],
  ["service", /\.ActivityThread\.handle(?:(?:Create|Bind|Unbind|Stop)Service|ServiceArgs)$|\.onStartCommand$/],
  ["connection", /\.LoadedApk\$ServiceDispatcher\.do(?:Connected|Death)$|\.onService(?:Dis)?[cC]onnected$/],
  ["dump", /^android\.os\.Binder\.(?:doDump|dump|shellCommand)$|\.ActivityThread\.handleDump\w+$/],
  [
    "binder-call",
    /\$Stub\.onTransact|Native\.onTransact$|^android\.os\.Binder\.execTransact|(?:^|::)Bn[A-Z]\w+::(?:onTransact|_hidl_\w+)$/,
  ],
  ["probe", /^com\.android\.server\.Watchdog\$HandlerChecker\.run$/],
  [
    "platform-channel",
    /^io\.flutter\..*\.(?:MethodChannel\$IncomingMethodCallHandler\.onMessage|DartMessenger\.invokeHandler)$/,
  ],
  ["task-result", /^android\.os\.AsyncTask\.finish$/],
];

/** These say only that something was dispatched, so any other sign says more. */
const DISPATCHES: OccasionFrame[] = [
  ["window", /\.(?:dispatch|on)(?:(?:AttachedTo|DetachedFrom)Window|Window(?:Focus|Visibility)Changed)$/],
  ["lifecycle-event", /\.lifecycle\.LifecycleRegistry\.(?:handleLifecycleEvent|sync)$/],
  ["looper-callback", /^android\.os\.MessageQueue\.nativePollOnce$/],
  ["coroutine", /^kotlinx\.coroutines\.DispatchedTask\.run$/],
  ["posted-task", /^android\.os\.Handler\.handleCallback$/],
  ["message", /(?<!ActivityThread\$H)\.handleMessage$/],
];

const STEPS = [
  ["result", /Result|NewIntent/],
  ["save", /Save/],
  ["create", /Create|[lL]aunch|Available/],
  ["destroy", /Destroy|StopService/],
  ["start", /[sS]tart|ServiceArgs/],
  ["resume", /Resume/],
  ["pause", /Pause/],
  ["stop", /Stop/],
  ["bind", /Bind/],
  ["unbind", /Unbind/],
  ["update", /Changed|^update/],
] as const;
const HAS_STEPS = new Set<OccasionKind>(["activity", "fragment", "service", "surface"]);

function occasionAt(frame: Frame, kind: OccasionKind, isMain: boolean): Occasion {
  const method = methodOf(frame.symbol);
  const step = HAS_STEPS.has(kind) ? STEPS.find(([, pattern]) => pattern.test(method))?.[0] : undefined;
  return { kind, step, frame, isBoundToMain: isMain && IS_BOUND_TO_MAIN[kind] };
}

function innermost(frames: readonly Frame[], signs: readonly OccasionFrame[], isMain: boolean): Occasion | undefined {
  for (const frame of frames) {
    const sign = signs.find(([, pattern]) => pattern.test(frame.symbol));
    if (sign) return occasionAt(frame, sign[0], isMain);
  }
  return undefined;
}

/** `from` is the frame that answers for the wait or the work. A sign above it is something that it asked for itself. */
export function occasionOf(
  thread: Thread,
  frames: readonly Frame[],
  from: Frame | undefined,
  isMain: boolean,
): Occasion | undefined {
  // A native dump has its Java frames among the native ones.
  const asJava = { ...thread, java: [...frames] };
  const boot = isBooting(asJava) && (bootFrameOf(asJava) ?? frames.at(-1));
  if (boot) return occasionAt(boot, "boot", isMain);
  const outwards = frames.slice(from ? Math.max(0, frames.indexOf(from)) : 0);
  return (
    OVERALL.map((sign) => innermost(frames, [sign], isMain)).find((found) => found) ??
    innermost(outwards, SIGNS, isMain) ??
    // On top, a frame has dispatched nothing.
    innermost(outwards.slice(outwards[0] === frames[0] && !from ? 1 : 0), DISPATCHES, isMain)
  );
}
