// The words under which each part of a device appears in frames, process names, log tags and kernel lines.

import type { ActivityKind, ActivityName } from "./activities.js";

export interface Subsystem {
  /** For the reader: "a line about ...". */
  called: string;
  /** Whole words, in any case. A star lets a word go on, as `ufs*` does in `ufshcd`. */
  spellings: string;
  /** The waits that lead to it, whatever their frames. */
  waits?: readonly (ActivityKind | ActivityName)[];
  /** The subsystem below it, whose driver can hold it up. */
  restsOn?: string;
}

export const SUBSYSTEMS: readonly Subsystem[] = [
  {
    called: "storage",
    spellings:
      "mmc* emmc sdhci* msdc* cqhci cmdq ufs* scsi nvme blk dm-verity ext4 jbd2 f2fs erofs exfat vfat sdcardfs",
    waits: ["disk", "page-fault"],
  },
  {
    called: "shared storage",
    spellings: "vold fuse sdcard media-provider storage-session fsck",
    waits: ["fuse"],
    restsOn: "storage",
  },
  {
    called: "memory",
    spellings: "lowmemorykiller lmkd oom out-of-memory page-allocation kswapd* zram* ion dma-heap",
    waits: ["reclaim"],
  },
  { called: "the Java heap", spellings: "gc out-of-memory", waits: ["gc"] },
  {
    called: "the GPU",
    spellings: "gpu kgsl adreno* gsl mali* kbase pvr* powervr ged fence egl vulkan gles*",
    waits: ["gpu", "fence"],
  },
  {
    called: "the display",
    spellings: "surface-flinger surface-composer composer hwc* sdm sde mdss mdp dsi dpu decon vsync fence buffer-queue",
    waits: ["fence"],
    restsOn: "the GPU",
  },
  { called: "audio", spellings: "audio* alsa tinyalsa snd asoc adsp lpass acdb pal agm sound-trigger time-check" },
  { called: "the camera", spellings: "camera* camx chi mtkcam qcamera* cam isp" },
  {
    called: "media codecs",
    spellings: "media-codec media-server acodec ccodec codec2 omx* nuplayer* vidc vcodec venus",
  },
  { called: "DRM", spellings: "media-drm drm-hal widevine wvcdm oemcrypto", restsOn: "the secure world" },
  { called: "GNSS", spellings: "gnss* gps* loc-svc mnld izat", restsOn: "the modem" },
  { called: "sensors", spellings: "sensor sensors* sensorservice sensorhub slpi ssc sns chre context-hub nanohub" },
  { called: "Wi-Fi", spellings: "wifi* wlan* wpa supplicant hostapd cnss* wpss icnss dhd wcnss" },
  { called: "Bluetooth", spellings: "bluetooth* bt hci btif" },
  { called: "NFC", spellings: "nfc* libnfc nci nxp-tml nxp-hal stnfc secure-element" },
  { called: "the modem", spellings: "ril* qcril* radio modem mpss qmi ccci" },
  { called: "networking", spellings: "netd iptables ip6tables network-management netdev netdevice rtnl netlink" },
  { called: "DNS", spellings: "dns resolv getaddrinfo", waits: ["dns"] },
  { called: "installd or dexopt", spellings: "installd installer dex2oat* dexopt artd", restsOn: "storage" },
  { called: "apexd", spellings: "apexd apex-service", restsOn: "storage" },
  {
    called: "the secure world",
    spellings: "keystore* keymaster keymint gatekeeper* weaver strongbox qsee* tee trusty mobicore tzdev citadel*",
  },
  { called: "biometrics", spellings: "fingerprint* biometric* goodix-fp gf-hal fpc", restsOn: "the secure world" },
  { called: "USB", spellings: "usb* dwc3 xhci gadget mtp typec" },
  { called: "suspend", spellings: "system-suspend suspend-control autosuspend wakeup-count" },
  { called: "the power HAL", spellings: "power-hal hardware-power perf-hal perfd libperfmgr" },
  { called: "the battery", spellings: "health healthd charger fuel-gauge power-supply" },
  { called: "thermal control", spellings: "thermal* tsens" },
  { called: "lights", spellings: "light lights backlight leds" },
  { called: "the vibrator", spellings: "vibrator haptic*" },
  { called: "the database", spellings: "sqlite*", waits: ["database"] },
  { called: "WebView", spellings: "web-view chromium cr" },
  { called: "the vehicle", spellings: "vehicle* vhal car-property car-power" },
  { called: "an I2C bus", spellings: "i2c" },
];
