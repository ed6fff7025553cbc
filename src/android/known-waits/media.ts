// Players, codecs and the camera.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { CAMERA_SERVER, MEDIA_SERVER } from "./other-ends.js";
import { ASLEEP_IN_JNI, CALLS, CALLS_THROUGH_JNI, ENTERS_MONITOR, NOT_A_HAND_OFF, ONLY_PARKS } from "./shapes.js";

const CODEC_THREAD: OtherEnd = {
  in: "same-process",
  called: "the codec's thread",
  threadName: /^(?:MediaCodec_loop|CodecLooper|NDK MediaCodec_)/,
  frames: /^android::AMessage::deliver$/,
};
const EXO_PLAYER = String.raw`^(?:androidx\.media3\.exoplayer|com\.google\.android\.exoplayer2)\.`;

const video = (): KnownWait[] => [
  {
    ...CALLS_THROUGH_JNI,
    checked: "mediaplayer.cpp, Android 14",
    // prepare waits on a condition for mediaserver's callback, not in the call itself.
    is: undefined,
    nativeTop: undefined,
    frames: /^android\.media\.MediaPlayer\._?prepare$/,
    doing: "waiting for MediaPlayer to prepare its source",
    meaning:
      "prepare, which MediaPlayer.create also calls, returns only when enough of the file or stream has been read.",
    otherEnd: MEDIA_SERVER,
    advice: (context) => [`Use prepareAsync${inCaller(context)}, and start playing in OnPreparedListener.`],
  },
  {
    ...CALLS_THROUGH_JNI,
    checked: "mediaplayer.cpp and NuPlayerDriver.cpp, Android 14",
    frames: /^android\.media\.MediaPlayer\.(?:_reset|_release)$/,
    doing: "waiting for mediaserver to reset or release a MediaPlayer",
    meaning: "mediaserver answers only once the player has shut its source and decoders down.",
    otherEnd: MEDIA_SERVER,
    advice: moveOffAnd("the reset or release of the player"),
  },
  {
    ...CALLS_THROUGH_JNI,
    checked: "mediaplayer.cpp, mediarecorder.cpp and mediametadataretriever.cpp, Android 14",
    frames:
      /^android\.media\.Media(?:Player\.(?:_start|_stop|_pause|_?seekTo|_setDataSource|nativeSetDataSource|_setVideoSurface|getCurrentPosition|getDuration|isPlaying|native_invoke)|MetadataRetriever\.(?:_?setDataSource|_get\w+|getEmbeddedPicture|(?:nativeE|e)xtractMetadata)|Recorder\.(?:_prepare|start|stop|native_reset|release))$/,
    doing: "waiting for mediaserver to answer for a media player, recorder or retriever",
    meaning: "The object itself lives in mediaserver, so even a getter is a call to that process.",
    otherEnd: MEDIA_SERVER,
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "MediaCodec.cpp, Android 14",
    frames:
      /^android::MediaCodec::PostAndAwaitResponse$|^android\.media\.MediaCodec\.native_(?:setup|configure|start|stop|release|reset|flush|setSurface)$/,
    unless: NOT_A_HAND_OFF,
    below: /MediaCodec(?:\.native_|::)(?:setup|init|configure|start|stop|release|reset|flush|setSurface)$/,
    doing: "waiting for a MediaCodec to change its state",
    meaning: "MediaCodec hands the request to its own thread, which waits for the device's codec.",
    otherEnd: CODEC_THREAD,
    advice: moveOffAnd(
      "the use of MediaCodec",
      "Group the reports by device model and codec name, to tell a fault of one vendor's codec.",
    ),
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "MediaCodec.java, Android 14",
    frames: /^android\.media\.MediaCodec\.native_dequeue(?:In|Out)putBuffer$/,
    doing: "waiting for a MediaCodec buffer",
    meaning: "With a negative timeout, the call waits for as long as the codec has no buffer to give.",
    advice: moveOffAnd("the codec loop", "Or use MediaCodec.setCallback, which needs no loop."),
  },
  {
    ...ONLY_PARKS,
    checked: "ExoPlayerImplInternal.java, ExoPlayer 2.19",
    frames: new RegExp(
      String.raw`${EXO_PLAYER}(?:ExoPlayerImplInternal\.waitUninterruptibly|PlayerMessage\.blockUntilDelivered)$`,
    ),
    doing: "waiting for ExoPlayer's playback thread to release a surface or the player",
    meaning: "The playback thread may have to wait for the device's codec first.",
    otherEnd: {
      in: "same-process",
      called: "ExoPlayer's playback thread",
      threadName: /^ExoPlayer(?::Playb|ImplInternal)/,
    },
    advice: () => [
      "Reuse one player instead of making and releasing many, and group the reports by device model to tell a fault of one codec.",
    ],
  },
];

const camera = (): KnownWait[] => [
  {
    ...CALLS_THROUGH_JNI,
    checked: "android_hardware_Camera.cpp, Android 11",
    frames: /^android\.hardware\.Camera\.(?:native_\w+|_?(?:get|start|stop)\w+|setPreview(?:Surface|Texture))$/,
    doing: "in a native method that calls the camera service",
    otherEnd: CAMERA_SERVER,
    advice: moveOffAnd("the use of the camera"),
  },
  {
    ...CALLS,
    checked: "CameraDeviceImpl.java, Android 14",
    frames:
      /^android\.hardware\.camera2\.(?:CameraManager\.openCamera\w*|impl\.CameraDeviceImpl\.(?:close|waitUntilIdle|flush|configureStreamsChecked))$/,
    doing: "waiting for the camera service to open, configure or close a camera",
    meaning:
      "Opening, configuring or closing a camera blocks until the camera HAL is done, although it reports through callbacks.",
    otherEnd: CAMERA_SERVER,
    advice: moveOffAnd("the use of the camera"),
  },
  {
    ...ENTERS_MONITOR,
    checked: "CameraDeviceImpl.java, Android 14",
    frames: /^android\.hardware\.camera2\.impl\.CameraDeviceImpl\b/,
    doing: "waiting for another thread's call on the same camera",
    meaning: "A camera device holds one lock across its calls to the camera service.",
    advice: moveOffAnd("the use of the camera", "Make all calls on a camera from one thread."),
  },
];

export const media = (): KnownWait[] => [...video(), ...camera()];
