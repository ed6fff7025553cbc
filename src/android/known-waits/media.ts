// Audio, video and the camera.

import type { KnownWait } from "./known-wait.js";
import { AUDIO_SERVER, CAMERA_SERVER } from "./other-ends.js";
import { CALLS_THROUGH_JNI } from "./shapes.js";

export const media = (): KnownWait[] => [
  {
    ...CALLS_THROUGH_JNI,
    frames: /^android\.media\.AudioSystem\./,
    isGeneral: true,
    doing: "in a native method that calls audioserver",
    otherEnd: AUDIO_SERVER,
  },
  {
    ...CALLS_THROUGH_JNI,
    frames: /^android\.hardware\.Camera\.(?:native_setup|_?(?:get|start|stop)\w+)$/,
    doing: "in a native method that calls cameraserver",
    otherEnd: CAMERA_SERVER,
  },
];
