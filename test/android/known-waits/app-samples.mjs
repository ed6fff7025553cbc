// A constructed stack for each row about apps and their libraries: `[part of the row's wording, ...frames]`.

import { CONDITION, PARK, S, SLEEP } from "../../support/dumps.mjs";
import {
  blockedIn,
  bp,
  FSYNC,
  FUTURE,
  LATCH,
  LOCAL_SOCKET,
  NAP,
  native,
  proxy,
  REENTRANT,
  SOCKET,
  TRANSACT,
  WAIT,
} from "./stacks.mjs";

const PREFS = "android.app.SharedPreferencesImpl";
const FLUSH = "android.app.QueuedWork.waitToFinish";
const SQL = "android.database.sqlite.SQLite";
const CIPHER = "net.zetetic.database.sqlcipher.SQLiteConnection";
const EXECUTE = `!${SQL}Connection.nativeExecute`;
const JOIN_BLOCKING = [PARK, "kotlinx.coroutines.BlockingCoroutine.joinBlocking"];
const GMS = "com.google.android.gms";
const FLUTTER = "io.flutter.embedding.engine";
const PROVIDER = [TRANSACT, "android.content.ContentProviderProxy.call"];
const KEYSTORE = proxy("android.system.keystore2.IKeystoreSecurityLevel");
const WORKER = { name: "worker" };

const storage = [
  ["to load", WAIT, `${PREFS}.awaitLoadedLocked`],
  ["changes to be written", LATCH, `${PREFS}$EditorImpl$1.run`, FLUSH],
  ["changes to be written", blockedIn("android.app.QueuedWork.processPendingWork"), FLUSH],
  ["writing pending", FSYNC, `${PREFS}.writeToFile`, FLUSH],
  ["SharedPreferences to be written", LATCH, `${PREFS}$EditorImpl.commit`],
  ["in commit()", FSYNC, `${PREFS}.writeToFile`, `${PREFS}$EditorImpl.commit`],
  ["writing a SharedPreferences file", FSYNC, `${PREFS}.writeToFile`],
  ["loading a SharedPreferences file", `${PREFS}.loadFromDisk`],
  ["database connection", PARK, `${SQL}ConnectionPool.waitForConnection`],
  ["unlock the database", NAP, "#libsqlite.so", `${SQL}Connection.open`, { state: "Native" }],
  ["to open the database", blockedIn(`${SQL}OpenHelper.getReadableDatabase`)],
  ["SQLCipher", `!${CIPHER}.nativeExecuteForLong`, `${CIPHER}.open`],
  ["migrating", EXECUTE, "androidx.room.RoomOpenHelper.onUpgrade"],
  ["ending a database transaction", EXECUTE, `${SQL}Session.endTransactionUnchecked`],
  ["database query", `${EXECUTE}ForCursorWindow`],
  ["Realm write", "!io.realm.internal.OsSharedRealm.nativeBeginTransaction"],
];

const concurrency = [
  ["Room query", ...JOIN_BLOCKING, "androidx.room.util.DBUtil.performBlocking"],
  ["blocked in runBlocking", ...JOIN_BLOCKING],
  ["blocked in runBlocking", PARK, "w3.e.p0", "kotlinx.coroutines.BuildersKt.runBlocking"],
  ["blocked in runBlocking", PARK, "w3.e.p0", "kotlinx.coroutines.BuildersKt.runBlockingK$default"],
  ["lazy", blockedIn("kotlin.SynchronizedLazyImpl.getValue")],
  ["injected", blockedIn("dagger.internal.DoubleCheck.get")],
  ["RxJava", LATCH, "io.reactivex.internal.observers.BlockingMultiObserver.blockingGet"],
  ["RxJava", LATCH, "io.reactivex.rxjava3.core.Completable.blockingAwait"],
  ["RxJava", LATCH, "rx.internal.util.BlockingUtils.awaitForComplete"],
  ["Tasks.await", LATCH, "k2.n.a", `${GMS}.tasks.Tasks.await`],
  ["AsyncTask.get", FUTURE, "android.os.AsyncTask.get"],
  ["runWithScissors", WAIT, "android.os.Handler$BlockingRunnable.postAndWait"],
  ["main thread to run a task", PARK, "android.app.Instrumentation.runOnMainSync", WORKER],
  ["HandlerThread", WAIT, "android.os.HandlerThread.getLooper"],
];

const webView = [
  ["WebView to start", WAIT, "zt.b", "com.android.webview.chromium.WebViewChromiumFactoryProvider.getStatics", WORKER],
  ["to load WebView", blockedIn("android.webkit.WebViewFactory.getProvider")],
  ["starting WebView", "!J.N.VZ", "org.chromium.content.browser.BrowserStartupControllerImpl.a"],
  ["starting WebView", "!java.lang.Runtime.nativeLoad", "android.webkit.WebViewFactory.getProvider"],
  ["cookie", "!J.N.OO", "com.android.webview.chromium.a.getCookie"],
  ["creating a WebView", "yk.a", "android.webkit.WebView.<init>"],
  ["user agent", "yk.a", "android.webkit.WebSettings.getDefaultUserAgent"],
  ["inside Chromium", "WV.ab.run"],
  ["inside Chromium", "#/data/app/com.google.android.webview-1/base.apk", "!android.os.MessageQueue.dispatchEvents"],
  [
    "starting WebView",
    "java.lang.Class.forName",
    "android.webkit.WebViewFactory.getProvider",
    "android.webkit.CookieManager.getInstance",
  ],
];

const engines = [
  ["raster thread", CONDITION, "#libflutter.so", `!${FLUTTER}.FlutterJNI.nativeSurfaceCreated`],
  ["start or shut down", `!${FLUTTER}.FlutterJNI.nativeDestroy`],
  ["engine to load", FUTURE, `${FLUTTER}.loader.FlutterLoader.ensureInitializationComplete`],
  ["Dart", "#libapp.so", "#libflutter.so", { state: "Native", kernelState: "R" }],
  ["JavaScript thread to shut down", CONDITION, native("facebook::react::NativeToJsBridge::destroy")],
  ["create a React Native module", WAIT, "com.facebook.react.bridge.ModuleHolder.getModule"],
  [
    "JavaScript thread to shut down",
    "!com.facebook.jni.HybridData.resetNative",
    "com.facebook.react.bridge.CatalystInstanceImpl$1.run",
  ],
  ["JavaScript debugger", LATCH, "com.facebook.react.devsupport.WebsocketJavaScriptExecutor.executeJSCall"],
  ["React Native thread", WAIT, "com.facebook.react.bridge.queue.MessageQueueThreadImpl.quitSynchronous"],
  [
    "Unity's main thread",
    PARK,
    "java.util.concurrent.Semaphore.tryAcquire",
    "com.unity3d.player.UnityPlayer.pauseUnity",
  ],
  ["Java proxy", CONDITION, "#libil2cpp.so", "!com.unity3d.player.ReflectionHelper.nativeProxyInvoke"],
  ["lifecycle event", "!android.app.NativeActivity.onPauseNative"],
  ["libGDX", WAIT, "com.badlogic.gdx.backends.android.AndroidGraphics.pause"],
  ["SDL", WAIT, "java.lang.Thread.join", "org.libsdl.app.SDLActivity.onDestroy"],
  ["Mono or IL2CPP", "#libc.so sigsuspend", "#libil2cpp.so GC_suspend_handler"],
  [".NET code", "!crc640123456789abcdef.MainActivity.n_onCreate"],
];

const rendering = [
  ["take a frame", "!android.view.ThreadedRenderer.nSyncAndDrawFrame"],
  ["take a frame", CONDITION, native("android::uirenderer::renderthread::DrawFrameTask::postAndWait")],
  ["stop drawing", "!android.graphics.HardwareRenderer.nSetStopped"],
  ["render thread to run a task", "!android.graphics.HardwareRenderer.nCreateProxy"],
  [
    "previous frame",
    "#libc.so __ppoll",
    native("android::Fence::waitForever"),
    native("android::Surface::queueBuffer"),
  ],
  ["free graphics buffer", CONDITION, native("android::BufferQueueProducer::waitForFreeSlotThenRelock")],
  ["inside the GPU driver", CONDITION, "#/vendor/lib64/egl/libGLES_mali.so", native("eglSwapBuffers")],
  ["inside the GPU driver", "!android.opengl.GLES30.glReadPixels"],
  [
    "buffer queue of the surface",
    bp("android::BpGraphicBufferProducer::dequeueBuffer"),
    native("android::uirenderer::renderthread::CanvasContext::draw"),
  ],
  ["GL thread", WAIT, "android.opengl.GLSurfaceView$GLThread.onPause"],
  ["surface lock", REENTRANT, "android.view.SurfaceView.updateSurface"],
  ["lockCanvas", "!android.view.Surface.nativeLockCanvas"],
  ["calls surfaceflinger", "!android.view.SurfaceControl.nativeApplyTransaction"],
];

const media = [
  ["AudioTrack", "!android.media.AudioTrack.native_write_byte"],
  ["AudioRecord", "!android.media.AudioRecord.native_read_in_short_array"],
  ["start or stop a stream", bp("android::media::BpAudioTrack::start"), "!android.media.AudioTrack.native_start"],
  ["calls AudioFlinger", "!android.media.AudioSystem.setParameters"],
  ["same TextToSpeech", blockedIn("android.speech.tts.TextToSpeech.runAction")],
  ["prepare its source", CONDITION, "!android.media.MediaPlayer._prepare"],
  ["release a MediaPlayer", "!android.media.MediaPlayer._reset"],
  ["player, recorder or retriever", "!android.media.MediaPlayer.getCurrentPosition"],
  ["player, recorder or retriever", "!android.media.MediaMetadataRetriever._getFrameAtTime"],
  ["player, recorder or retriever", "!android.media.MediaRecorder.stop"],
  ["change its state", "!android.media.MediaCodec.native_stop"],
  [
    "MediaCodec buffer",
    CONDITION,
    native("android::MediaCodec::PostAndAwaitResponse"),
    "!android.media.MediaCodec.native_dequeueOutputBuffer",
  ],
  ["ExoPlayer", WAIT, "androidx.media3.exoplayer.PlayerMessage.blockUntilDelivered"],
  ["ExoPlayer", WAIT, "com.google.android.exoplayer2.ExoPlayerImplInternal.waitUninterruptibly"],
  [
    "close a camera",
    proxy("android.hardware.camera2.ICameraDeviceUser"),
    "android.hardware.camera2.impl.CameraDeviceImpl.close",
  ],
  ["same camera", blockedIn("android.hardware.camera2.impl.CameraDeviceImpl.close")],
];

const framework = [
  ["to be published", WAIT, `${S}.am.ActivityManagerService.getContentProviderImpl`],
  ["to be published", WAIT, "android.app.ActivityThread.acquireProvider"],
  ["getContentProvider", proxy("android.app.IActivityManager", "getContentProvider")],
  ["settings provider", ...PROVIDER, "android.provider.Settings$NameValueCache.getStringForUser"],
  ["documents provider", ...PROVIDER, "androidx.documentfile.provider.DocumentsContractApi19.getName"],
  ["type or a URI", WAIT, "android.content.ContentResolver$ResultListener.waitForResult"],
  ["authenticator", FUTURE, "android.accounts.AccountManager$AmsTask.internalGetResult"],
  ["generate a key", KEYSTORE, "android.security.keystore2.AndroidKeyStoreKeyPairGeneratorSpi.generateKeyPair"],
  ["use a key", KEYSTORE, "android.security.keystore2.AndroidKeyStoreCipherSpiBase.engineInit"],
  ["room for another operation", SLEEP, "android.security.KeyStoreSecurityLevel.createOperation"],
  ["keystore to call back", FUTURE, "android.security.KeyStore.begin"],
  ["key chain service", LATCH, "android.security.KeyChain.bindAsUser", "android.security.KeyChain.bind", WORKER],
  [
    "Bluetooth process to send",
    FUTURE,
    "com.android.bluetooth.x.com.android.modules.utils.SynchronousResultReceiver.awaitResultNoInterrupt",
    "android.bluetooth.BluetoothAdapter.getName",
  ],
  [
    "autofill",
    LATCH,
    "com.android.internal.util.SyncResultReceiver.waitResult",
    "android.view.autofill.AutofillManager.isEnabled",
  ],
  ["phone process", WAIT, "com.android.phone.PhoneInterfaceManager.sendRequest", WORKER],
  ["geocoder", LATCH, "android.location.Geocoder$SynchronousGeocoder.getResults"],
  ["geocoder, through", proxy("android.location.ILocationManager"), "android.location.Geocoder.getFromLocation"],
  ["typed into", FUTURE, "android.inputmethodservice.RemoteInputConnection.getTextBeforeCursor"],
  ["child process to exit", WAIT, "java.lang.UNIXProcess.waitFor"],
  ["finalizers", WAIT, "java.lang.ref.FinalizerReference.finalizeAllEnqueued"],
  ["exiting", "!java.lang.Runtime.nativeExit", "java.lang.Runtime.exit"],
  ["getSystemService", WAIT, "android.app.SystemServiceRegistry$CachedServiceFetcher.getService"],
  ["call to the display manager", blockedIn("android.hardware.display.DisplayManagerGlobal.getDisplayInfo")],
  ["message queue", blockedIn("android.os.MessageQueue.enqueueMessage")],
  ["System.gc", "!java.lang.Runtime.nativeGc", "java.lang.Runtime.gc"],
  ["the heap", "!dalvik.system.VMDebug.dumpHprofData"],
];

const network = [
  ["host name", "!libcore.io.Linux.android_getaddrinfo", "java.net.InetAddress.getByName"],
  ["HTTP/2", WAIT, "okhttp3.internal.http2.Http2Stream.takeHeaders"],
  ["HttpURLConnection", SOCKET, "com.android.okhttp.internal.huc.HttpURLConnectionImpl.getResponse"],
  ["Volley", WAIT, "com.android.volley.toolbox.RequestFuture.doGet"],
  ["gRPC", PARK, "io.grpc.stub.ClientCalls.blockingUnaryCall"],
  ["Bluetooth socket", LOCAL_SOCKET, "android.bluetooth.BluetoothSocket.connect"],
  ["USB transfer", "!android.hardware.usb.UsbDeviceConnection.native_bulk_request"],
];

const CRASHLYTICS = "com.google.firebase.crashlytics.internal.common";
const sdks = [
  ["previous run", FUTURE, `${CRASHLYTICS}.CrashlyticsCore.finishInitSynchronously`],
  [
    "starting Firebase",
    "!java.lang.Class.classForName",
    "p4.c.b",
    "com.google.firebase.provider.FirebaseInitProvider.onCreate",
  ],
  ["starting the Google Mobile Ads", `${GMS}.internal.ads.zzq.zza`, `${GMS}.ads.MobileAds.initialize`],
  ["starting WorkManager", "androidx.work.WorkManager.initialize", "androidx.work.WorkManagerInitializer.create"],
];

const work = [
  ["MultiDex", "!dalvik.system.DexFile.openDexFileNative", "androidx.multidex.MultiDex.install"],
  ["opening a dex file", "!dalvik.system.DexFile.openDexFileNative"],
  ["verifying", native("art::verifier::MethodVerifier::VerifyMethod", "libart.so"), "!java.lang.Class.newInstance"],
  ["loading a class", "!dalvik.system.DexFile.defineClassNative"],
  ["linker's lock", "#linker64 __dl_syscall", "#linker64 __dl_pthread_mutex_lock", "#linker64 __loader_dlopen"],
  ["SoLoader", FSYNC, "com.facebook.soloader.UnpackingSoSource.prepare"],
  ["another thread to load a native", blockedIn("java.lang.Runtime.loadLibrary0")],
  ["loading a native library", "!java.lang.Runtime.nativeLoad"],
  ["Java resource", "!java.util.zip.ZipFile.open", "java.lang.ClassLoader.getResources"],
  ["decoding an image", "!android.graphics.ImageDecoder.nDecodeBitmap", "android.view.LayoutInflater.inflate"],
  ["compressing", "!android.graphics.Bitmap.nativeCompress"],
  ["PDF", "!android.graphics.pdf.PdfRenderer.nativeRenderPage"],
  ["laying out text", "!android.graphics.text.LineBreaker.nComputeLineBreaks"],
  ["app's resources", blockedIn("android.content.res.AssetManager.getResourceValue")],
  ["inflating", "android.view.View.<init>", "android.view.LayoutInflater.inflate"],
  ["DiffUtil", "org.heron.mail.RowDiff.areItemsTheSame", "androidx.recyclerview.widget.DiffUtil.calculateDiff"],
  ["RecyclerView", "androidx.recyclerview.widget.RecyclerView.dispatchLayoutStep2"],
  ["regular expression", "!com.android.icu.util.regex.MatcherNative.findNextImpl"],
  ["memory-mapped", "!java.nio.MappedByteBuffer.force0"],
  ["folders exists", "!libcore.io.Linux.access", "android.app.ContextImpl.getFilesDir"],
];

export const APP_SAMPLES = [
  storage,
  concurrency,
  webView,
  engines,
  rendering,
  media,
  framework,
  network,
  sdks,
  work,
].flat();
