// Calls into the kernel's drivers, known by the library or the kernel function that makes them.

import { searchStep } from "../../report/step.js";
import type { KnownWait } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";

const I2C_SOURCE = "i2c-core-base.c, Linux 0177cfb2a2db";
const TAKES_LOCK = /MutexLock|pthread_(?:mutex|cond)_|mutex::lock$|mutex_(?:slow)?lock/;

function driver(frames: RegExp, name: string, task: string, lookFor: string, checked: string): KnownWait {
  return {
    checked,
    during: ["native-wait"],
    frames,
    unless: TAKES_LOCK,
    doing: `waiting for ${name} ${task}`,
    otherEnd: outsideDumps(name),
    advice: () => [searchStep(`Read the kernel log for ${lookFor}.`)],
  };
}

export const drivers = (): KnownWait[] => [
  driver(
    /^drm(?:ModeAtomicCommit|WaitVBlank|ModeSetCrtc|ModePageFlip)$/,
    "the display driver",
    "to apply a change or reach a vsync",
    "display, panel and DSI timeouts",
    "xf86drmMode.c, libdrm 2.4.75",
  ),
  driver(
    /^pcm_(?:open|start|stop|prepare)$/,
    "the sound driver",
    "to open, start or stop a stream",
    "ALSA, codec and DSP errors",
    "pcm.c, tinyalsa 2.0",
  ),
  driver(
    /^TEEC_(?:InvokeCommand|OpenSession)$/,
    "the secure world",
    "to answer a command",
    "errors of the TEE driver and of its trusted app",
    "tee_client_api.c, OP-TEE 4.10",
  ),
  {
    checked: I2C_SOURCE,
    during: ["native-wait"],
    frames: /^i2c_adapter_lock_bus$/,
    doing: "waiting for the lock of an I2C bus",
    meaning: "Another task holds the bus, and this thread's own transfer has not begun.",
    otherEnd: outsideDumps("the task that holds the I2C bus"),
    advice: () => [
      searchStep(
        "List the kernel's blocked tasks (sysrq w): the holder is likely the one inside an I2C transfer. Then read the kernel log for timeouts of its device.",
      ),
    ],
  },
  driver(
    /^_*i2c_transfer$/,
    "the I2C controller",
    "to complete a transfer",
    "I2C timeouts, and for errors of the device on that bus",
    I2C_SOURCE,
  ),
];
