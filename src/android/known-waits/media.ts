// Players, codecs and the camera.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { CAMERA_SERVER, MEDIA_SERVER } from "./other-ends.js";
import {
  ASLEEP_IN_JNI,
  CALLS,
  CALLS_THROUGH_JNI,
  callsServer,
  ENTERS_MONITOR,
  NOT_A_HAND_OFF,
  ONLY_PARKS,
} from "./shapes.js";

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
  callsServer(
    MEDIA_SERVER,
    /^android\.media\.MediaPlayer\.(?:_reset|_release|_stop)$/,
    "waiting for mediaserver to stop or release a MediaPlayer",
    "mediaserver first ends what the player is doing, which may be a read from the network.",
    moveOffAnd("the reset or release of the player"),
  ),
  callsServer(
    MEDIA_SERVER,
    /^android\.media\.MediaPlayer\.(?:_start|_pause|_?seekTo|_setDataSource|nativeSetDataSource|_setVideoSurface|getCurrentPosition|getDuration|isPlaying|native_invoke)$/,
    "waiting for mediaserver to answer for a MediaPlayer",
    "The player itself lives in mediaserver, so even a getter is a call to that process.",
    moveOffAnd("the use of MediaPlayer"),
  ),
  callsServer(
    MEDIA_SERVER,
    /^android\.media\.MediaMetadataRetriever\.(?:_?setDataSource|_get\w+|getEmbeddedPicture|(?:nativeE|e)xtractMetadata)$/,
    "waiting for mediaserver to read a media file for MediaMetadataRetriever",
    "The call returns only when the file or stream has been parsed, or the frame decoded.",
    moveOffAnd("the use of MediaMetadataRetriever"),
  ),
  callsServer(
    MEDIA_SERVER,
    /^android\.media\.MediaRecorder\.(?:_prepare|start|stop|native_reset|release)$/,
    "waiting for mediaserver to start or stop a MediaRecorder",
    "mediaserver has to set up or drain its encoders and their sources.",
    moveOffAnd("the use of MediaRecorder"),
  ),
  {
    ...ASLEEP_IN_JNI,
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
    frames: /^android\.media\.MediaCodec\.native_dequeue(?:In|Out)putBuffer$/,
    doing: "waiting for a MediaCodec buffer",
    meaning: "With a negative timeout, the call waits for as long as the codec has no buffer to give.",
    advice: moveOffAnd("the codec loop", "Or use MediaCodec.setCallback, which needs no loop."),
  },
  {
    during: ["binder-call", "native-wait", "running"],
    frames: /^android\.media\.MediaCodecList\.native_/,
    isTop: true,
    doing: "loading the device's list of codecs",
    advice: moveOffAnd("the first use of MediaCodecList"),
  },
  {
    during: ["binder-call", "native-wait"],
    frames: /^android\.media\.MediaDrm\./,
    isTop: true,
    doing: "waiting for the device's DRM plug-in",
    meaning: "Even making a MediaDrm, or reading a property of it, can start a trusted app.",
    advice: moveOffAnd("the use of MediaDrm"),
  },
  {
    ...ONLY_PARKS,
    frames: new RegExp(
      String.raw`${EXO_PLAYER}(?:ExoPlayerImplInternal\.(?:release|waitUninterruptibly|setForegroundMode|setVideoOutput)|PlayerMessage\.blockUntilDelivered)$`,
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
  callsServer(
    CAMERA_SERVER,
    /^android\.hardware\.Camera\.(?:native_\w+|_?(?:get|start|stop)\w+|setPreview(?:Surface|Texture|Display))$/,
    "in a native method that calls cameraserver",
    "cameraserver passes most calls on to the camera HAL, and opening or stopping a camera can take seconds.",
    moveOffAnd("the use of the camera"),
  ),
  {
    ...CALLS,
    frames:
      /^android\.hardware\.camera2\.(?:CameraManager\.openCamera\w*|impl\.CameraDeviceImpl\.(?:close|waitUntilIdle|flush|configureStreamsChecked))$/,
    doing: "waiting for cameraserver to open, configure or close a camera",
    meaning:
      "Opening, configuring or closing a camera blocks until the camera HAL is done, although it reports through callbacks.",
    otherEnd: CAMERA_SERVER,
    advice: moveOffAnd("the use of the camera"),
  },
  {
    ...ENTERS_MONITOR,
    frames: /^android\.hardware\.camera2\.impl\.Camera(?:Device|CaptureSession)Impl\b/,
    doing: "waiting for another thread's call on the same camera",
    meaning: "A camera device holds one lock across its calls to cameraserver.",
    advice: moveOffAnd("the use of the camera", "Make all calls on a camera from one thread."),
  },
];

export const media = (): KnownWait[] => [...video(), ...camera()];
