// Audio, video and the camera.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { AUDIO_SERVER, CAMERA_SERVER, inProcess, MEDIA_SERVER } from "./other-ends.js";
import {
  ASLEEP,
  ASLEEP_IN_JNI,
  CALLS,
  CALLS_THROUGH_JNI,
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

function callsServer(
  otherEnd: OtherEnd,
  frames: RegExp,
  doing: string,
  meaning: string,
  advice: KnownWait["advice"],
): KnownWait {
  return { ...CALLS_THROUGH_JNI, frames, doing, meaning, otherEnd, advice };
}

const audio = (): KnownWait[] => [
  {
    ...ASLEEP_IN_JNI,
    frames: /^android\.media\.AudioTrack\.native_write_\w+$/,
    doing: "waiting for room in an AudioTrack's buffer",
    meaning: "A blocking write returns only as the sound is played.",
    advice: moveOffAnd("the audio output"),
  },
  {
    ...ASLEEP_IN_JNI,
    frames: /^android\.media\.AudioRecord\.native_read_\w+$/,
    doing: "waiting for an AudioRecord to capture sound",
    meaning: "A blocking read returns only as the sound is recorded.",
    advice: moveOffAnd("the recording"),
  },
  callsServer(
    AUDIO_SERVER,
    /^android\.media\.(?:Audio(?:Track|Record)\.native_(?:setup|start|stop|pause|release)|ToneGenerator\.native_setup|audiofx\.\w+\.native_(?:setup|release|setEnabled))$/,
    "waiting for audioserver to open, start or stop a stream or an effect",
    "audioserver may have to change the audio route first, which can take seconds with Bluetooth.",
    moveOffAnd("the audio call"),
  ),
  {
    ...CALLS_THROUGH_JNI,
    frames: /^android\.media\.(?:AudioSystem|audiopolicy\.\w+)\./,
    isGeneral: true,
    doing: "in a native method that calls audioserver",
    otherEnd: AUDIO_SERVER,
  },
  {
    ...ASLEEP,
    frames: /^android::AudioPolicyService::AudioCommandThread::sendCommand$/,
    doing: "waiting for the audio policy's command thread",
    meaning: "That thread runs the policy's commands one at a time, and most of them call AudioFlinger.",
    otherEnd: {
      in: "same-process",
      called: "the audio policy's command thread",
      frames: /AudioCommandThread::threadLoop$/,
      threadName: /^ApmAudio$/,
    },
  },
  {
    ...ASLEEP_IN_JNI,
    frames:
      /^android\.media\.SoundPool(?:\$SoundPoolImpl)?\.(?:_?play|stop|_load|(?:native_)?release|autoPause|autoResume)$/,
    doing: "waiting inside SoundPool",
    meaning: "SoundPool shares its locks with threads that decode sounds and call audioserver.",
    advice: moveOffAnd("the use of SoundPool"),
  },
  {
    ...ENTERS_MONITOR,
    frames:
      /^android\.speech\.tts\.TextToSpeech\.(?:runAction|shutdown|dispatchOnInit)$|\.TextToSpeech\$Connection\.runAction$/,
    doing: "waiting for another thread's call to the text-to-speech engine",
    meaning: "TextToSpeech holds one lock across every call to the engine, and while it connects.",
    advice: moveOffAnd("every use of TextToSpeech"),
  },
  {
    ...CALLS,
    frames: /\.ITextToSpeechService\$Stub\$Proxy\./,
    doing: "waiting for a reply from the text-to-speech engine",
    meaning: "The engine is another app, which may load voice data before it answers.",
    otherEnd: inProcess("the text-to-speech engine"),
    advice: moveOffAnd("every use of TextToSpeech"),
  },
];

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
    meaning: "These calls block although they report through callbacks, and they wait for the camera HAL.",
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

export const media = (): KnownWait[] => [...audio(), ...video(), ...camera()];
