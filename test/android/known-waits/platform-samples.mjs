// A constructed stack for each row about the platform: `[part of the row's wording, ...frames]`.

import { CONDITION, NATIVE_CALL, PARK, S, SLEEP } from "../../support/dumps.mjs";
import {
  blockedIn,
  bp,
  FUTURE,
  HIDL_LOOK_UP,
  IOCTL,
  LATCH,
  LOCAL_SOCKET,
  LOOK_UP,
  NAP,
  NATIVE_LOOK_UP,
  native,
  proxy,
  WAIT,
} from "./stacks.mjs";

const BOOT = `${S}.SystemServer.startOtherServices`;

const probes = [
  ["free binder thread", "!android.os.Binder.blockUntilThreadAvailable", `${S}.Watchdog$BinderThreadMonitor.monitor`],
  ["IVold.monitor", proxy("android.os.IVold", "monitor")],
  ["input dispatcher", CONDITION, native("android::inputdispatcher::InputDispatcher::monitor")],
  ["input reader", CONDITION, native("android::InputReader::monitor")],
  ["input threads", `!${S}.input.NativeInputManagerService$NativeImpl.monitor`],
  ["input threads", `!${S}.input.InputManagerService.nativeMonitor`],
  ["native daemon", blockedIn(`${S}.NativeDaemonConnector.monitor`)],
];

const boot = [
  ["sensor service to register", "!android.hardware.SystemSensorManager.nativeCreate", BOOT],
  ["audio policy service to register", "!android.media.audiopolicy.AudioVolumeGroup.native_list_audio_volume_groups"],
  ["audio policy service to register", NAP, native("android::AudioSystem::get_audio_flinger")],
  ["audio service starts", NAP, "!android.media.AudioSystem.getMasterMute", `${S}.audio.AudioService.<init>`],
  ["surfaceflinger to register", NAP, native("android::ComposerService::connectLocked")],
  ["starting the sensor service", `!${S}.sensors.SensorService.startSensorServiceNative`],
  ["installd to come up", LATCH, `${S}.pm.Installer.checkBeforeRemote`],
  ["netd to come up", SLEEP, "android.net.util.NetdService.get"],
  ["netd to come up", LATCH, `${S}.NetworkManagementService.create`],
  ["apexd to register", LOOK_UP, `${S}.pm.ApexManager$ApexManagerImpl.waitForApexService`],
  ["artd to register", LOOK_UP, `${S}.art.GlobalInjector.getArtd`],
  ["BPF", NAP, native("android::bpf::waitForProgsLoaded")],
  ["hwservicemanager to be ready", CONDITION, native("android::hardware::waitForHwServiceManager")],
  ...[
    ["GNSS", `!${S}.location.GnssLocationProvider.class_init_native`],
    ["GNSS", `!${S}.location.gnss.hal.GnssNative.native_class_init_once`],
    ["power", `!${S}.power.PowerManagerService.nativeInit`],
    ["vibrator", `!${S}.VibratorService.vibratorInit`],
    ["thermal", `!${S}.HardwarePropertiesManagerService.nativeInit`],
    ["consumer IR", `!${S}.ConsumerIrService.halOpen`],
    ["VR", `!${S}.vr.VrManagerService.initializeNative`],
    ["TV input", `!${S}.tv.TvInputHal.nativeOpen`],
    ["lights", LOOK_UP, `${S}.lights.LightsService$VintfHalCache.get`],
    ["health", LOOK_UP, `${S}.health.HealthServiceWrapperAidl$ServiceManagerStub.waitForDeclaredService`],
    ["thermal", LOOK_UP, `${S}.power.ThermalManagerService$ThermalHalAidlWrapper.connectToHal`],
    ["power stats", LOOK_UP, `${S}.powerstats.PowerStatsHALWrapper$VintfHalCache.get`],
    ["USB", LOOK_UP, `${S}.usb.hal.port.UsbPortAidl.connectToProxy`],
    ["USB gadget", LOOK_UP, `${S}.usb.hal.gadget.UsbGadgetAidl.connectToProxy`],
    ["face", LOOK_UP, `${S}.biometrics.sensors.face.aidl.FaceProvider.getHalInstance`],
    ["fingerprint", LOOK_UP, `${S}.biometrics.sensors.fingerprint.aidl.FingerprintProvider.getHalInstance`],
    ["context hub", LOOK_UP, `${S}.location.contexthub.IContextHubWrapper.maybeConnectToAidlGetProxy`],
    ["sound trigger", LOOK_UP, `${S}.soundtrigger_middleware.DefaultHalFactory.create`],
    ["Weaver", LOOK_UP, `${S}.locksettings.SyntheticPasswordManager.getWeaverServiceInternal`],
    ["OEM lock", LOOK_UP, `${S}.oemlock.VendorLockAidl.getOemLockHalService`],
    ["radio", LOOK_UP, "com.android.internal.telephony.RIL.getRadioServiceProxy"],
    ["composer", NATIVE_LOOK_UP, native("android::Hwc2::AidlComposer::AidlComposer")],
    ["graphics allocator", NATIVE_LOOK_UP, native("android::Gralloc4Allocator::Gralloc4Allocator")],
    ["audio", NATIVE_LOOK_UP, native("android::hardware::audio::V6_0::IDevicesFactory::getService")],
    ["camera", NATIVE_LOOK_UP, native("android::hardware::camera::provider::V2_4::ICameraProvider::getService")],
    ["composer", NATIVE_LOOK_UP, native("android::hardware::graphics::composer::V2_1::IComposer::getService")],
    ["Keymaster", NATIVE_LOOK_UP, native("android::hardware::keymaster::V4_0::IKeymasterDevice::getService")],
    ["lights", NATIVE_LOOK_UP, native("android::hardware::light::V2_0::ILight::getService")],
    ["vehicle", HIDL_LOOK_UP, "android.hardware.automotive.vehicle.V2_0.IVehicle.getService"],
    ["fingerprint", HIDL_LOOK_UP, "android.hardware.biometrics.fingerprint.V2_1.IBiometricsFingerprint.getService"],
    ["health", HIDL_LOOK_UP, "android.hardware.health.V2_0.IHealth.getService"],
    ["HDMI-CEC", HIDL_LOOK_UP, "android.hardware.tv.cec.V1_0.IHdmiCec.getService"],
    ["USB", HIDL_LOOK_UP, "android.hardware.usb.V1_0.IUsb.getService"],
    ["Wi-Fi", HIDL_LOOK_UP, "com.android.wifi.x.android.hardware.wifi.V1_0.IWifi.getService"],
  ].map(([name, ...stack]) => [`the ${name} HAL to come up`, ...stack]),
];

const TERMINATION = [...PARK, "java.util.concurrent.ThreadPoolExecutor.awaitTermination"];
const serverWork = [
  ["a boot task", FUTURE, "com.android.internal.util.ConcurrentUtils.waitForFutureNoInterrupt", BOOT],
  ["last boot tasks", TERMINATION, `${S}.SystemServerInitThreadPool.shutdown`],
  ["last boot tasks", TERMINATION, `${S}.SystemServiceManager.startBootPhase`],
  ["to be parsed", LATCH, `${S}.pm.ParallelPackageParser.take`],
  ["to be compiled", FUTURE, `${S}.art.Utils.getFuture`, `${S}.art.DexoptHelper.dexoptInternal`],
  ["battery statistics", FUTURE, `${S}.am.BatteryStatsService.awaitUninterruptibly`],
  ["energy use", FUTURE, `${S}.am.BatteryExternalStatsWorker.awaitControllerInfo`],
  ["MediaProvider", FUTURE, `${S}.storage.StorageUserConnection$ActiveConnection.waitForAsync`],
  ["print spooler", WAIT, `${S}.print.RemotePrintSpooler.bindLocked`],
  ["backup agent", WAIT, `${S}.backup.UserBackupManagerService.bindToAgentSynchronous`],
  ["backup transport", FUTURE, `${S}.backup.transport.BackupTransportClient.getFutureResult`],
  ["injected input", `!${S}.input.InputManagerService.nativeInjectInputEvent`],
  ["screenshot", LATCH, "android.window.ScreenCapture$1.getBuffer"],
  ["screenshot", LATCH, "android.window.ScreenCapture$ScreenshotSync.get"],
  ["memory map", "!android.os.Debug.getPss"],
  ["dump its stacks", "!android.os.Debug.dumpNativeBacktraceToFileTimeout"],
  ["control group", "!android.os.Process.setProcessGroup", { kernelState: "D" }],
];

const COMMAND = [LATCH, `${S}.NativeDaemonConnector$ResponseQueue.remove`];
const daemons = [
  ["installd to compile", proxy("android.os.IInstalld", "dexopt")],
  ["artd to compile", proxy(`${S}.art.IArtd`, "dexopt")],
  ["apps' files", proxy("android.os.IInstalld", "getAppSize")],
  ["format", proxy("android.os.IVold", "format")],
  ["mount or unmount", proxy("android.os.IVold", "mount")],
  ["vold to answer a command", ...COMMAND, `${S}.MountService.mountVolume`],
  ["netd to answer a command", ...COMMAND, `${S}.NetworkManagementService.setFirewallEnabled`],
  ["installd to answer a command", LOCAL_SOCKET, "com.android.internal.os.InstallerConnection.readFully"],
  ["zygote", LOCAL_SOCKET, "android.os.ZygoteProcess.attemptZygoteSendArgsAndGetResult"],
  ["lmkd", LOCAL_SOCKET, `${S}.am.LmkdConnection.write`],
  ["system property", "!android.os.SystemProperties.native_set"],
  ["fsck", "#libc.so read", "#libc.so getline", native("android::vold::ForkExecvp")],
  ["fsck", "#libc.so wait4", native("android::vold::ForkExecvp")],
  ["dex2oat", "#libc.so __ppoll", native("android::installd::dexopt")],
  ["dex2oat", "#libc.so wait4", native("android::installd::dexopt")],
];

const halsThroughJni = [
  ["power", "power.PowerManagerService.nativeSetPowerMode"],
  ["power", "power.PowerManagerService.nativeSetInteractive"],
  ["GNSS", "location.gnss.hal.GnssNative.native_stop"],
  ["GNSS", "location.GpsLocationProvider.native_stop"],
  ["lights", "lights.LightsService.setLight_native"],
  ["vibrator", "VibratorService.vibratorOn"],
  ["thermal", "HardwarePropertiesManagerService.nativeGetDeviceTemperatures"],
].map(([name, method]) => [`calls the ${name} HAL`, `!${S}.${method}`]);

const POLL = bp("android::hardware::sensors::V1_0::BpHwSensors::poll");
const others = [
  ["while the sensor service starts", POLL, native("android::SensorService::onFirstRef")],
  ["report an event", POLL, native("android::SensorService::threadLoop")],
  ["may suspend", `!${S}.power.PowerManagerService.nativeSetAutoSuspend`],
  ["monkey", proxy("android.app.IActivityController", "appCrashed")],
  ["started the instrumentation", proxy("android.app.IInstrumentationWatcher")],
  ["to open a file", proxy("com.android.internal.os.IShellCallback", "openFile")],
  ["a crash of its own", proxy("android.app.IActivityManager", "handleApplicationCrash")],
  [
    "calls the sensor service",
    "!android.hardware.SystemSensorManager$BaseEventQueue.nativeEnableSensor",
    "android.app.ActivityThread.main",
  ],
  [
    "surfaceflinger's main thread",
    CONDITION,
    native("android::SurfaceFlinger::postMessageSync"),
    { name: "binder:610_2", process: "/system/bin/surfaceflinger" },
  ],
  ["command thread", CONDITION, native("android::AudioPolicyService::AudioCommandThread::sendCommand")],
  ["display driver", IOCTL, native("drmModeAtomicCommit")],
  ["sound driver", IOCTL, native("pcm_prepare")],
  ["lock of an I2C bus", "@rt_mutex_lock", "@i2c_adapter_lock_bus", "@i2c_transfer", IOCTL],
  ["I2C controller", "@schedule_timeout", "@i2c_transfer", IOCTL],
  ["secure world", IOCTL, native("TEEC_InvokeCommand")],
  ["calls the camera service", NATIVE_CALL, "!android.hardware.Camera.native_setup"],
];

const services = [
  ["the window manager", proxy("android.view.IWindowSession", "relayout")],
  ["the activity manager", proxy("android.app.IActivityManager", "serviceDoneExecuting")],
  ["the activity manager", proxy("android.app.IActivityManager", "getRunningAppProcesses")],
  ["the connectivity service", proxy("android.net.IConnectivityManager", "getActiveNetworkInfo")],
  ["the storage service", proxy("android.os.storage.IStorageManager", "getVolumeList")],
].map(([called, ...stack]) => [`${called} in system_server`, ...stack]);

export const PLATFORM_SAMPLES = [probes, boot, serverWork, daemons, halsThroughJni, others, services].flat();
