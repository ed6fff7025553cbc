// Calls into the kernel's drivers, known by the library or the kernel function that makes them.

import type { KnownWait } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";

function driver(frames: RegExp, name: string, task: string, lookFor: string): KnownWait {
  return {
    during: ["native-wait"],
    frames,
    unless: /MutexLock|pthread_(?:mutex|cond)_|mutex::lock$/,
    doing: `waiting for ${name} ${task}`,
    otherEnd: outsideDumps(name),
    advice: () => [
      `Read the kernel log for ${lookFor}.`,
      "Take the thread's kernel stack while it hangs, to see where in the driver it sleeps.",
    ],
  };
}

export const drivers = (): KnownWait[] => [
  driver(
    /^drm(?:ModeAtomicCommit|WaitVBlank|ModeSetCrtc|ModePageFlip)$/,
    "the display driver",
    "to apply a change or reach a vsync",
    "display, panel and DSI timeouts",
  ),
  driver(
    /^pcm_(?:open|close|start|stop|prepare)$/,
    "the sound driver",
    "to open, start or stop a stream",
    "ALSA, codec and DSP errors",
  ),
  driver(
    /^_*i2c_(?:transfer|smbus_xfer)$/,
    "the I2C controller",
    "to complete a transfer",
    "I2C timeouts, and for errors of the device on that bus",
  ),
  driver(
    /^_*spi_sync$/,
    "the SPI controller",
    "to complete a transfer",
    "SPI timeouts, and for errors of the device on that bus",
  ),
  driver(
    /^QSEECom_(?:send_\w*cmd\w*|start_app)$|^TEEC_(?:InvokeCommand|OpenSession)$/,
    "the secure world",
    "to answer a command",
    "errors of the TEE driver and of its trusted app",
  ),
  driver(
    /^_*request_firmware$/,
    "the kernel",
    "to load a firmware file",
    "the name of the firmware, and check that the file is in the build",
  ),
];
