// All stacks are constructed.

import { describe, expect, test } from "vitest";
import { likelyPeer } from "../../src/android/binder-calls.ts";
import { halsByPackage } from "../../src/android/binder-peers/hals.ts";
import { interfacesByProcess } from "../../src/android/binder-peers/processes.ts";
import { serverOf } from "../../src/android/binder-peers/server-of.ts";
import { bp, native, proxy, threadOf } from "./known-waits/stacks.mjs";

const stub = (name) => `${name}$Stub$Proxy.query`;

test.each([
  [stub("android.app.IAlarmManager"), "system_server"],
  [stub("com.android.internal.telecom.ITelecomService"), "system_server"],
  ["android.app.ActivityManagerProxy.startService", "system_server"],
  ["android::BpSensorEventConnection::enableDisable", "system_server"],
  [stub("android.os.IVold"), "vold"],
  [stub("android.net.connectivity.android.net.INetd"), "netd"],
  [stub("com.android.internal.telephony.ITelephony"), "com.android.phone"],
  ["android.content.ContentProviderProxy.query", "the process that hosts the content provider"],
  ["android::gui::BpSurfaceComposer::setPowerMode", "surfaceflinger"],
  ["BpCameraService::connect", "cameraserver"],
  ["android.hardware.thermal.V2_0.IThermal$Proxy.getTemperatures", "the thermal HAL"],
  [stub("com.android.wifi.x.android.hardware.wifi.supplicant.ISupplicant"), "the Wi-Fi supplicant HAL"],
  ["android::hardware::gnss::V1_0::BpHwGnss::_hidl_stop", "the GNSS HAL"],
  // One package, two servers.
  [stub("android.hardware.usb.IUsbManager"), "system_server"],
  [stub("android.hardware.usb.IUsb"), "the USB HAL"],
  // One name, several packages.
  [stub("android.media.session.ISession"), "system_server"],
  [stub("android.hardware.biometrics.face.ISession"), "the face HAL"],
  ["android::media::BpEffect::command", "audioserver"],
  ["aidl::android::hardware::audio::effect::BpEffect::command", "the audio effect HAL"],
  [stub("android.os.IServiceManager"), "the service manager"],
  ["android::hidl::manager::V1_0::BpHwServiceManager::get", "hwservicemanager"],
])("%s is served by %s", (symbol, called) => {
  expect(serverOf(symbol)?.called).toBe(called);
});

test.each([
  ["a vendor's addition to a platform package", stub("android.os.IHeronPolicy")],
  ["a vendor's interface with a platform name", stub("vendor.heron.IPowerManager")],
  ["a vendor's package with android in it", stub("com.heron.android.IPowerManager")],
  ["a callback that apps implement", stub("android.app.IProcessObserver")],
  ["a HAL's call back to the framework", "android::hardware::gnss::V1_0::BpHwGnssCallback::gnssLocationCb"],
  ["the namesake of a system service", stub("android.permission.IPermissionController")],
  ["a frame that is no proxy's", "android.os.PowerManager.isInteractive"],
])("%s has no known server", (_, symbol) => {
  expect(serverOf(symbol)).toBeUndefined();
});

test("no interface is listed twice", () => {
  const names = [
    ...interfacesByProcess().flatMap(([, names]) => names.match(/\S+/g)),
    ...Object.entries(halsByPackage()).flatMap(([path, hal]) =>
      hal.interfaces.match(/\S+/g).map((name) => path + name),
    ),
  ];
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

describe("the likely peer", () => {
  const peerOf = async (release, stack, name = "org.heron.mail") => {
    const thread = await threadOf({ stack: stack.flat() });
    const fingerprint = release && `heron/wader/wader:${release}/AB1C.240101.001/1:user/release-keys`;
    return likelyPeer(thread, { name, fingerprint, threads: [thread] })?.called;
  };
  const AUDIO = "!android.media.AudioSystem.setParameters";
  const QUEUE = bp("android::BpGraphicBufferProducer::dequeueBuffer");
  const DRAWS = native("android::uirenderer::renderthread::CanvasContext::draw");
  const CONSUMER = "the process that consumes the surface's frames";

  test.each([
    ["6.0.1", "mediaserver", [AUDIO]],
    ["7.0", "audioserver", [AUDIO]],
    [null, "audioserver", [AUDIO]],
    [null, "mediaserver", [AUDIO, "android.media.AudioService.setMode"]],
    [null, "audioserver", [AUDIO, "com.android.server.MountService.notify"]],
    ["6.0.1", "mediaserver", [bp("android::BpCameraService::connect")]],
    ["8.1.0", "healthd", [proxy("android.os.IBatteryPropertiesRegistrar")]],
    ["9", "system_server", [proxy("android.os.IBatteryPropertiesRegistrar")]],
    ["7.1.2", undefined, ["!com.android.server.lights.LightsService.setLight_native"]],
    ["8.0.0", "the lights HAL", ["!com.android.server.lights.LightsService.setLight_native"]],
    ["11", "surfaceflinger", [QUEUE, DRAWS]],
    ["12", CONSUMER, [QUEUE, DRAWS]],
    ["11", CONSUMER, [QUEUE, "!android.opengl.EGL14.eglSwapBuffers"]],
  ])("on release %s is %s", async (release, called, stack) => {
    expect(await peerOf(release, stack)).toBe(called);
  });

  test("is never the caller's own process", async () => {
    const stack = [proxy("android.app.IAlarmManager")];
    expect([await peerOf("14", stack), await peerOf("14", stack, "system_server")]).toEqual([
      "system_server",
      undefined,
    ]);
  });
});
