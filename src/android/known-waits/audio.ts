// Playing, recording and speaking.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { AUDIO_SERVER, inProcess } from "./other-ends.js";
import { ASLEEP, ASLEEP_IN_JNI, CALLS, CALLS_THROUGH_JNI, callsServer, ENTERS_MONITOR } from "./shapes.js";

export const audio = (): KnownWait[] => [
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
    yields: true,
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
      idleAt: /^pthread_cond_(?:timed)?wait$/,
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
