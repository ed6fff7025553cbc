// Playing, recording and speaking. The words name no process, since that was mediaserver before Android 7.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { AUDIO_SERVER } from "./other-ends.js";
import { ASLEEP, ASLEEP_IN_JNI, CALLS_THROUGH_JNI, ENTERS_MONITOR } from "./shapes.js";

export const audio = (): KnownWait[] => [
  {
    ...ASLEEP_IN_JNI,
    checked: "AudioTrack.java, Android 14",
    frames: /^android\.media\.AudioTrack\.native_write_\w+$/,
    doing: "waiting for room in an AudioTrack's buffer",
    meaning: "A blocking write returns only as the sound is played.",
    advice: moveOffAnd("the audio output"),
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "AudioRecord.java, Android 14",
    frames: /^android\.media\.AudioRecord\.native_read_\w+$/,
    doing: "waiting for an AudioRecord to capture sound",
    meaning: "A blocking read returns only as the sound is recorded.",
    advice: moveOffAnd("the recording"),
  },
  {
    ...CALLS_THROUGH_JNI,
    checked: "AudioTrack.cpp, Android 14",
    frames: /^android\.media\.Audio(?:Track|Record)\.native_(?:setup|start|stop|pause)$/,
    doing: "waiting for AudioFlinger to open, start or stop a stream",
    otherEnd: AUDIO_SERVER,
    advice: moveOffAnd("the audio call"),
  },
  {
    ...CALLS_THROUGH_JNI,
    checked: "android_media_AudioSystem.cpp, Android 11",
    frames: /^android\.media\.AudioSystem\.\w+$/,
    yields: true,
    doing: "in a native method that calls AudioFlinger or the audio policy service",
    otherEnd: AUDIO_SERVER,
  },
  {
    ...ASLEEP,
    checked: "AudioPolicyService.cpp, Android 14",
    frames: /^android::AudioPolicyService::AudioCommandThread::sendCommand$/,
    doing: "waiting for the audio policy's command thread",
    meaning: "That thread runs the policy's commands one at a time.",
    otherEnd: {
      in: "same-process",
      called: "the audio policy's command thread",
      frames: /AudioCommandThread::threadLoop$/,
      threadName: /^ApmAudio$/,
      idleAt: /^pthread_cond_(?:timed)?wait$/,
    },
  },
  {
    ...ENTERS_MONITOR,
    checked: "TextToSpeech.java, Android 14",
    frames: /^android\.speech\.tts\.TextToSpeech(?:\.(?:runAction|shutdown|dispatchOnInit)|\$Connection\.runAction)$/,
    doing: "waiting for another thread's use of the same TextToSpeech",
    meaning: "TextToSpeech holds one lock across every call to the engine, which is another app, and across onInit.",
    advice: moveOffAnd("every use of TextToSpeech"),
  },
];
