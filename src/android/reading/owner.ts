// Whose code each frame of a thread is, from the process's name, the packages and the order of the frames.

import { isPresent, memoize, only } from "../../base/collections.js";
import { baseName } from "../../base/wording.js";
import type { ProcessDump, Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { methodOf, outerClassOf } from "../frames.js";
import { type Library, libraryOfPackage } from "../libraries.js";
import { hasManyProducts, librariesAmong, organizationOf } from "../packages.js";
import { isSystemServer, mainThreadOf } from "../threads.js";
import { isManaged, isRenamed, isTelling, originOf } from "./origin.js";

/** `own` is the reader's: the app, a service of system_server, or a daemon. A guess rests on the frames' order or names. */
export type Owner =
  { kind: "platform" } | ({ kind: "library"; isGuess: boolean } & Library) | { kind: "own"; isGuess: boolean };

const PLATFORM: Owner = { kind: "platform" };
const OWN: Owner = { kind: "own", isGuess: false };
const LIKELY_OWN: Owner = { kind: "own", isGuess: true };

const LONGEST_RENAMED = 2;
const INSTALLED_PACKAGE = /^\/data\/(?:app\/(?:~~[^/]+\/)?|data\/)([a-z][\w.]+)/;
/** What phone makers add to the framework. */
const PHONE_MAKER =
  /^(?:miuix?|oplus|oppo|vivo|huawei|vendor|com\.(?:miui|xiaomi|samsung|sec|huawei|hihonor|oplus|oppo|coloros|vivo|mediatek|qualcomm|qti|lge|motorola|transsion|meizu|flyme|sony\w*|htc)|org\.codeaurora)$/;
/** A library hides its workings in a package of this kind, which an app has no need of. */
const NAMED_AS_SDK = /^(?:[a-z]\w*\.)*(?:\w*sdk\w*|internal)\./;
const APPLICATION = /(?:Application|App)\.(?:onCreate|attachBaseContext)$/;
const STARTS_APPLICATION = /\.(?:callApplicationOnCreate|Application\.attach)$/;
const SCREEN = /(?:Activity|Fragment|ViewModel|WidgetProvider|Screen(?:Kt)?)[.$]/;
const CALLS_SCREEN = /\.(?:Activity|Fragment)\.(?:perform\w+|-\$\$Nest\w+)$|\.callActivityOn\w+$|\.View\.performClick$/;

function isNamedAndUnlisted(frame: Frame): boolean {
  return isManaged(frame) && originOf(frame) === "unlisted" && !isRenamed(frame);
}

function hasRenamedPackage(frame: Frame): boolean {
  return isRenamed(frame) && !/^[a-z]{2,4}\.\w{4,}\./.test(frame.symbol);
}

/** Whether its name says whose it is. */
function isReadable(frame: Frame): boolean {
  if (!isTelling(frame)) return false;
  return (
    originOf(frame) !== "unlisted" ||
    (isManaged(frame) && organizationOf(frame.symbol) !== undefined && !hasRenamedPackage(frame))
  );
}

/** The organizations of the frames that have such a name, or that such a frame calls. */
function organizationsAt(frames: readonly Frame[], named: RegExp, calledBy: RegExp): string[] {
  return frames
    .filter(
      (frame, index) =>
        isNamedAndUnlisted(frame) && (named.test(frame.symbol) || calledBy.test(frames[index + 1]?.symbol ?? "")),
    )
    .map(({ symbol }) => organizationOf(symbol))
    .filter(isPresent);
}

interface App {
  /** Its id, from the process's name or from where its files are installed. */
  id: string | undefined;
  organizations: Set<string>;
  /** Whether any frame is in those, which shows that the app's code is not under another name than its id. */
  isSeen: boolean;
}

/** The packages that a thread's native code was installed with. */
function packagesLoadedBy({ native }: Thread): string[] {
  return native.flatMap((frame) => {
    const installed = INSTALLED_PACKAGE.exec(frame.library)?.[1];
    return installed && originOf(frame) === "unlisted" ? [installed] : [];
  });
}

const appOf = memoize((dump: ProcessDump): App => {
  const main = mainThreadOf(dump) ?? dump.threads[0];
  const installed = (main && packagesLoadedBy(main)[0]) ?? only([...new Set(dump.threads.flatMap(packagesLoadedBy))]);
  const id = /^[a-z]\w*(?:\.\w+)+/.exec(dump.name ?? "")?.[0] ?? installed;
  const organizations = new Set(
    [
      id && organizationOf(`${id}.App.onCreate`),
      ...organizationsAt(main?.java ?? [], APPLICATION, STARTS_APPLICATION),
    ].filter(isPresent),
  );
  const prefixes = [...organizations].map((each) => `${each}.`);
  const isSeen = dump.threads.some(({ java }) =>
    java.some(({ symbol }) => prefixes.some((each) => symbol.startsWith(each))),
  );
  return { id, organizations, isSeen };
});

/** Whether the dump shows code under the app's own name, so that code under another is hardly the app's. */
export function showsAppCode(dump: ProcessDump): boolean {
  return appOf(dump).isSeen;
}

/** A library has one name on every thread of the dump. */
const libraryNamesIn = memoize(({ threads }: ProcessDump) =>
  librariesAmong(threads.flatMap(({ java }) => java.filter((frame) => originOf(frame) === "unlisted"))),
);

/** Where nothing names the app's code: that of its screens, or else the outermost, since an app calls its libraries. */
function likelyOwn(frames: readonly Frame[], { id, isSeen }: App): { organization?: string; owner: Owner } {
  if (isSeen) return { owner: OWN };
  const sdks = new Set(
    frames.filter(({ symbol }) => NAMED_AS_SDK.test(symbol)).map(({ symbol }) => organizationOf(symbol)),
  );
  const candidates = frames.filter((frame) => !isNamedAndUnlisted(frame) || !sdks.has(organizationOf(frame.symbol)));
  const screen = organizationsAt(candidates, SCREEN, CALLS_SCREEN).at(-1);
  if (screen || id) return { organization: screen, owner: OWN };
  const organizations = candidates.filter(isNamedAndUnlisted).map(({ symbol }) => organizationOf(symbol));
  return { organization: organizations.findLast((each) => !hasManyProducts(each)), owner: LIKELY_OWN };
}

/** system_server, or a daemon: a process with no Java runtime in it. */
const isPlatformProcess = memoize((dump: ProcessDump): boolean => {
  const runsJava = ({ java, native }: Thread): boolean =>
    java.length > 0 || native.some(({ library }) => /lib(?:art|dvm)\.so|app_process|^\/data\//.test(library));
  return (
    isSystemServer(dump) ||
    (dump.name !== null && (dump.name.startsWith("/") || !dump.isPartial) && !dump.threads.some(runsJava))
  );
});

/** `frames` are those of one thread, innermost first. */
export function ownersAmong(frames: readonly Frame[], dump: ProcessDump): (frame: Frame) => Owner {
  const isPlatform = isPlatformProcess(dump);
  const app = appOf(dump);
  const here = likelyOwn(frames, app);
  // A worker's stack may hold nothing but a library, while main shows the app's screen.
  const onMain = here.owner === LIKELY_OWN ? likelyOwn(mainThreadOf(dump)?.java ?? [], app) : here;
  // Or main shows other code calling into the package that this thread starts in.
  const isCalledOnMain = mainThreadOf(dump)?.java.some(({ symbol }) => organizationOf(symbol) === here.organization);
  const likely = onMain.owner === OWN || (onMain.organization && here.organization && isCalledOnMain) ? onMain : here;
  // An app may be a library maker's own, and have its packages inside the library's.
  const isInApp = (frame: Frame): boolean =>
    frame.symbol.startsWith(`${app.id}.`) ||
    (!libraryOfPackage(frame.symbol) && originOf(frame) === libraryOfPackage(`${app.id}.`));

  /** A worker with no readable frame is likely of the library that has main waiting in one of the same classes. */
  function ofRenamedTask(): Owner {
    const main = mainThreadOf(dump)?.java ?? [];
    const site = main.find(isTelling);
    const isShared =
      site && !frames.includes(site) && frames.some(({ symbol }) => outerClassOf(symbol) === outerClassOf(site.symbol));
    const owner = isShared && ownersAmong(main, dump)(site);
    return owner && owner.kind === "library" ? owner : LIKELY_OWN;
  }

  /** R8 renames an SDK along with the app, but for what the manifest or reflection needs. That names the code above it. */
  function ofRenamed(frame: Frame): Owner {
    const index = frames.indexOf(frame);
    const [inner, outer] = [frames.slice(0, index).findLast(isReadable), frames.slice(index).find(isReadable)];
    if (!outer) return ofRenamedTask();
    const around = ownerOf(outer);
    if (around.kind !== "library" || around.sort === "toolkit") return LIKELY_OWN;
    // A listener keeps the name of the method that it implements, and a tool calls back whatever it is given.
    const called = frames.slice(index, frames.indexOf(outer)).findLast(isTelling) ?? frame;
    const isItsOwn = around.sort !== "tool" && methodOf(called.symbol).length <= LONGEST_RENAMED;
    const isInside = inner && typeof originOf(outer) === "object" && originOf(inner) === originOf(outer);
    return isItsOwn || isInside ? around : LIKELY_OWN;
  }

  function ofJava(frame: Frame): Owner {
    const organization = organizationOf(frame.symbol);
    if (isPlatform || organization === "com.android" || app.organizations.has("com.android")) return OWN;
    if (organization && app.organizations.has(organization)) return OWN;
    if (!organization || hasRenamedPackage(frame)) return ofRenamed(frame);
    if (organization === likely.organization) return likely.owner;
    if (PHONE_MAKER.test(organization)) return PLATFORM;
    return { kind: "library", name: libraryNamesIn(dump)(frame.symbol), sort: "sdk", isGuess: true };
  }

  /** A native library belongs to whoever declares the JNI method that leads into it. */
  function ofNative({ library }: Frame): Owner {
    const entry = frames.find(isManaged);
    if (isPlatform) return OWN;
    if (entry && isTelling(entry) && originOf(entry) !== "platform") return ownerOf(entry);
    const installed = INSTALLED_PACKAGE.exec(library)?.[1];
    if (installed && app.id && installed !== app.id)
      return { kind: "library", name: installed, sort: "sdk", isGuess: true };
    return installed || !entry || baseName(library).includes(".apk") ? LIKELY_OWN : PLATFORM;
  }

  function ownerOf(frame: Frame): Owner {
    const origin = originOf(frame);
    if (typeof origin === "object") return isInApp(frame) ? OWN : { kind: "library", isGuess: false, ...origin };
    if (origin === "unlisted") return isManaged(frame) ? ofJava(frame) : ofNative(frame);
    // With no Java below it, the platform's native code is all that a daemon or a native service consists of.
    return origin === "platform" && isPlatform && !isManaged(frame) && !frames.some(isManaged) ? OWN : PLATFORM;
  }
  return ownerOf;
}
