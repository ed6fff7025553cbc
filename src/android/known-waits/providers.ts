// Content providers: waiting for one to be published, and calling one.

import { searchStep } from "../../report/step.js";
import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { PROVIDER_HOST, SYSTEM_SERVER_END } from "./other-ends.js";
import { CALLS, PARKED } from "./shapes.js";

const PUBLISHED = "The wait ends when the provider's process has started and published it.";
/** A vendor may subclass the service, which is its own lock. */
const ACTIVITY_MANAGER_LOCK = /\.\w*ActivityManagerService\w*$/;
const lookAtHost = searchStep(
  "Read the log for the start of the provider's process: it may be slow, or crash before it publishes.",
);

export const providers = (): KnownWait[] => [
  {
    ...PARKED,
    frames: /\.(?:ActivityManagerService|ContentProviderHelper)\.getContentProviderImpl$/,
    doing: "waiting for a content provider to be published",
    meaning: `${PUBLISHED} Publishing takes the ActivityManagerService lock.`,
    otherEnd: PROVIDER_HOST,
    otherEndNeeds: ACTIVITY_MANAGER_LOCK,
    advice: () => [lookAtHost, "Never acquire a content provider while holding the ActivityManagerService lock."],
    checked: "ActivityManagerService.java, Android 10; ContentProviderHelper.java, Android 12 and 14",
  },
  {
    ...PARKED,
    frames: /^android\.app\.ActivityThread\.acquireProvider$/,
    unless: /\.installProvider$/,
    doing: "waiting for a content provider to be published",
    meaning: PUBLISHED,
    otherEnd: PROVIDER_HOST,
    otherEndNeeds: ACTIVITY_MANAGER_LOCK,
    advice: moveOffAnd("the use of the provider", lookAtHost),
    checked: "ActivityThread.java, Android 12 and 14",
  },
  {
    ...CALLS,
    frames: /^android\.app\.(?:IActivityManager\$Stub\$|ActivityManager)Proxy\.getContentProvider$/,
    doing: "asking system_server for a content provider (getContentProvider)",
    meaning: "Up to Android 11, the call also waits until the provider's process has started and published it.",
    otherEnd: SYSTEM_SERVER_END,
    advice: moveOffAnd("the use of the provider"),
    checked: "ActivityManagerService.java, Android 10 and 11; ContentProviderHelper.java, Android 12 and 14",
  },
  {
    ...CALLS,
    frames: /^android\.content\.ContentProviderProxy\./,
    below: /^android\.provider\.Settings\$NameValueCache\./,
    doing: "calling the settings provider",
    meaning: "The settings provider runs in system_server.",
    otherEnd: SYSTEM_SERVER_END,
    advice: moveOffAnd("the call", "Keep the value of a setting, and follow its changes with a ContentObserver."),
    checked: "Settings.java, Android 14; SettingsProvider's manifest, Android 11",
  },
  {
    ...CALLS,
    frames: /^android\.content\.ContentProviderProxy\./,
    below: /\.DocumentsContractApi\d+\.|^android\.provider\.DocumentsContract\./,
    doing: "calling a documents provider",
    meaning:
      "Each use of DocumentFile or DocumentsContract is a call to a documents provider, which may read slow storage or the network.",
    otherEnd: PROVIDER_HOST,
    advice: moveOffAnd("the call", "For a folder, fetch all the columns of its children in one query."),
    checked: "DocumentsContract.java, Android 14; DocumentsContractApi19.java, the support library of Android 8",
  },
  {
    ...PARKED,
    frames: /^android\.content\.ContentResolver\$ResultListener\.waitForResult$/,
    onlyWaits: true,
    doing: "waiting for a content provider to look up a type or a URI",
    meaning: "The provider's process may have to start first.",
    otherEnd: PROVIDER_HOST,
    advice: moveOffAnd("the call"),
    checked: "ContentResolver.java, Android 14",
  },
];
