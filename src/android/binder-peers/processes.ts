// The interfaces of the daemons, the platform's apps and any app. Each is by who extends its Stub or Bn class, and by
// that code's .rc file or manifest, in one release from 10 to 14.

import type { OtherProcess } from "../known-waits/known-wait.js";
import {
  APEXD,
  ARTD,
  AUDIO_SERVER,
  BACKUP_TRANSPORT,
  BLUETOOTH,
  CAMERA_SERVER,
  daemon,
  HW_SERVICE_MANAGER,
  INSTALLD,
  inProcess,
  KEYSTORE,
  MEDIA_SERVER,
  NETD,
  PROVIDER_HOST,
  SURFACE_CONSUMER,
  SURFACE_FLINGER,
  SYSTEM_SERVER_END,
  VOLD,
} from "../known-waits/other-ends.js";
import { OF_SYSTEM_SERVER } from "./system-server.js";

/** Names are without their I. One that several packages use has the last part of its package before it. */
export const interfacesByProcess = (): [OtherProcess, string][] => [
  [SYSTEM_SERVER_END, OF_SYSTEM_SERVER],
  [{ ...SYSTEM_SERVER_END, formerly: { before: 9, end: daemon("healthd") } }, "BatteryPropertiesRegistrar"],
  [VOLD, "Vold"],
  [INSTALLD, "Installd"],
  [ARTD, "Artd"],
  [APEXD, "ApexService"],
  [NETD, "Netd OemNetd MDns DnsResolver"],
  [KEYSTORE, "KeystoreService KeystoreSecurityLevel KeystoreOperation KeystoreAuthorization KeystoreMaintenance"],
  [daemon("gatekeeperd"), "GateKeeperService"],
  [daemon("statsd"), "Statsd"],
  [daemon("storaged"), "Storaged"],
  [daemon("idmap2d"), "Idmap2"],
  [daemon("incidentd"), "IncidentManager"],
  [daemon("update_engine"), "UpdateEngine UpdateEngineStable"],
  [daemon("wificond"), "Wificond ClientInterface ApInterface WifiScannerImpl"],
  [daemon("gpuservice"), "GpuService"],
  [inProcess("the suspend service", /system\.suspend/), "SystemSuspend SuspendControlService"],
  [HW_SERVICE_MANAGER, "manager.ServiceManager"],
  [inProcess("the service manager", /(?:^|\/)servicemanager\b/), "ServiceManager"],
  [SURFACE_FLINGER, "SurfaceComposer SurfaceComposerClient DisplayEventConnection"],
  [SURFACE_CONSUMER, "GraphicBufferProducer"],
  [AUDIO_SERVER, "AudioFlinger AudioFlingerService AudioPolicyService AudioTrack AudioRecord Effect AAudioService"],
  [CAMERA_SERVER, "CameraService Camera CameraDeviceUser"],
  [
    MEDIA_SERVER,
    "MediaPlayerService MediaPlayer MediaRecorder MediaMetadataRetriever MediaCodecList ResourceManagerService",
  ],
  [inProcess("the media extractor", /media\.?extractor/), "MediaExtractorService MediaExtractor"],
  [
    inProcess("com.android.phone", /^com\.android\.phone$/),
    "Telephony PhoneSubInfo Sub Sms CarrierConfigLoader IccPhoneBook EuiccController EuiccCardController ImsRcsController",
  ],
  [
    BLUETOOTH,
    `Bluetooth BluetoothA2dp BluetoothA2dpSink BluetoothAvrcpController BluetoothGatt BluetoothHeadset
    BluetoothHeadsetClient BluetoothHearingAid BluetoothHidDevice BluetoothHidHost BluetoothLeAudio BluetoothMap
    BluetoothMapClient BluetoothPan BluetoothPbap BluetoothPbapClient BluetoothSap BluetoothSocketManager`,
  ],
  [
    inProcess("the NFC process", /^com\.(?:google\.)?android\.nfc$/),
    "NfcAdapter NfcTag NfcCardEmulation NfcFCardEmulation",
  ],
  [inProcess("the car service", /^com\.android\.car$/), "CarProperty CarPower CarAudio"],
  [inProcess("the key chain app", /^com\.android\.keychain$/), "KeyChainService"],
  [inProcess("the container service", /^com\.android\.defcontainer$/), "MediaContainerService"],
  [
    inProcess("System UI", /^com\.android\.systemui$/),
    "StatusBar KeyguardService RingtonePlayer SystemUiProxy VolumeController QSService",
  ],
  [PROVIDER_HOST, "ContentProvider BulkCursor"],
  [BACKUP_TRANSPORT, "BackupTransport"],
  [inProcess("the text-to-speech engine"), "TextToSpeechService"],
  [inProcess("the input method's app"), "InputMethod InputMethodSession"],
  [inProcess("the wallpaper's app"), "WallpaperEngine WallpaperService"],
  [inProcess("the app that owns the media session"), "MediaSession"],
  [inProcess("the app that it calls back"), "ApplicationThread Window JobService InputMethodClient"],
];
