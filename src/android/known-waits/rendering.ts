// The render thread, surfaces, buffers and the GPU.

import { type Step, searchStep } from "../../report/step.js";
import { moveOff } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { GPU, MAIN_THREAD, SURFACE_CONSUMER, SURFACE_FLINGER } from "./other-ends.js";
import { ASLEEP, ASLEEP_IN_JNI, CALLS, CALLS_THROUGH_JNI, NOT_A_HAND_OFF, ONLY_PARKS, PARKED } from "./shapes.js";

const RENDER_THREAD: OtherEnd = {
  in: "same-process",
  called: "the render thread",
  threadName: /^RenderThread$/,
  idleAt: /ThreadBase::waitForWork$/,
};

const readRenderThread = (): string[] => [
  "Go by the stack of RenderThread, taken at the same moment: it shows whether the GPU, a buffer or the drawing itself is slow.",
  "Give it less to do: smaller bitmaps, fewer layers, blurs and complex paths. If the reports come from a few device models, suspect their GPU driver.",
];
const lightenGpu = (): Step[] => [
  searchStep(
    "Give the GPU less to do in one go: smaller textures, simpler shaders, fewer layers. Group the reports by GPU and driver version, and where the kernel log is at hand, read it for a GPU fault or reset.",
  ),
];

function renderThread(frames: RegExp, task: string, meaning: string): KnownWait {
  return {
    ...ASLEEP_IN_JNI,
    checked: "RenderProxy.cpp and DrawFrameTask.cpp, Android 11",
    frames,
    // Some of these methods also take locks, or call the driver themselves.
    unless: NOT_A_HAND_OFF,
    doing: `waiting for the render thread ${task}`,
    meaning,
    otherEnd: RENDER_THREAD,
    advice: readRenderThread,
  };
}

export const rendering = (): KnownWait[] => [
  renderThread(
    /renderthread::DrawFrameTask::(?:drawFrame|postAndWait)$|\.(?:Hardware|Threaded)Renderer\.nSyncAndDrawFrame$/,
    "to take a frame",
    "RenderThread takes a frame only when it has finished the one before, for any window of the process.",
  ),
  renderThread(
    /RenderProxy::(?:setStopped|pause\w*|destroy\w*|stopDrawing|~RenderProxy)$|\.(?:Hardware|Threaded)Renderer\.n(?:SetStopped|Pause\w*|Destroy\w*|StopDrawing|DeleteProxy)$/,
    "to stop drawing a window or free its resources",
    "RenderThread does that only after the work that it already has.",
  ),
  renderThread(
    /renderthread::RenderProxy::|\.(?:Hardware|Threaded)Renderer\.n(?:CreateProxy|LoadSystemProperties|SetName|InvokeFunctor|CreateTextureLayer|BuildLayer|CopyLayerInto|DetachSurfaceTexture|OverrideProperty|Fence|DumpProfileInfo|CopySurfaceInto)$/,
    "to run a task",
    "RenderThread runs the tasks of all the process's windows, one at a time.",
  ),
  {
    ...ASLEEP,
    checked: "BufferQueueProducer.cpp, Android 14",
    frames: /^android::Fence::wait(?:Forever)?$/,
    below: /::queueBuffer$/,
    doing: "waiting on a fence for the GPU to finish the previous frame",
    meaning: "A frame is queued only once the one before it has been rendered.",
    otherEnd: GPU,
    advice: lightenGpu,
  },
  {
    checked: "BufferQueueProducer.cpp, Android 14",
    during: ["native-wait"],
    frames: /BufferQueueProducer::waitForFreeSlotThenRelock$|^android::(?:BufferQueueProducer|Surface)::dequeueBuffer$/,
    unless: /Gralloc|GraphicBufferAllocator|^_*ioctl$|MutexLock/,
    doing: "waiting for a free graphics buffer",
    meaning: "A buffer comes free when the surface's consumer lets one go. For a window, that is surfaceflinger.",
    advice: () => [
      "Look at the surface's consumer. For a window, check whether surfaceflinger or the display had stalled; for an ImageReader, a SurfaceTexture or an encoder, check that its images are taken and closed.",
    ],
  },
  {
    ...CALLS,
    checked: "BufferQueueLayer.cpp, Android 10; WindowManagerService.java, Android 12",
    frames: /\bBpGraphicBufferProducer::/,
    below: /::uirenderer::renderthread::/,
    doing: "waiting for the buffer queue of the surface that it draws into",
    // From Android 12 a window's queue is in the app itself, so a remote one is some other surface's.
    otherEnd: { ...SURFACE_CONSUMER, formerly: { before: 12, end: SURFACE_FLINGER } },
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "GLES20.java and EGL's Loader.cpp, Android 14",
    frames: /^android\.opengl\.(?:GLES\d+|EGL1\d)\._?e?gl\w+$/,
    library: /\/lib(?:GLES|EGL|GLESv2|GLESv1_CM)_(?!angle|emulation|swiftshader)\w+\.so/,
    // The driver's own threads sleep in it all day.
    below: /^(?:android|java)\.|::uirenderer::|^(?:android::)?e?gl[A-Z]/,
    yields: true,
    doing: "waiting inside the GPU driver",
    advice: (context) => [...(context.caller ? [moveOff(context, "the GL work")] : []), ...lightenGpu()],
  },
  {
    ...ONLY_PARKS,
    checked: "GLSurfaceView.java, Android 14",
    frames:
      /\.GLSurfaceView\$GLThread\.(?:onPause|onResume|surfaceCreated|surfaceDestroyed|onWindowResize|requestExitAndWait)$/,
    doing: "waiting for the GL thread to take a change of its surface or state",
    meaning: "The GL thread answers only between calls to the renderer and to the events queued for it.",
    otherEnd: { in: "same-process", called: "the GL thread", frames: /View\$GLThread\.(?:guardedRun|run)$/ },
    advice: () => [
      "Keep each call of the renderer's onDrawFrame, onSurfaceCreated and onSurfaceChanged short: load assets in steps, or on another thread.",
      "Never let the GL thread wait for the main thread.",
    ],
  },
  {
    ...PARKED,
    checked: "SurfaceView.java, Android 14",
    frames: /^android\.view\.SurfaceView(?:\$\w+)?\.(?:updateSurface|updateWindow|internalLockCanvas|releaseSurfaces)$/,
    below: /\.ReentrantLock\.lock$/,
    unless: /\.surface(?:Created|Changed|Destroyed|RedrawNeeded\w*)$/,
    doing: "waiting for a SurfaceView's surface lock",
    meaning: "A drawing thread holds that lock from lockCanvas until unlockCanvasAndPost.",
    advice: () => [
      "Pair every lockCanvas with unlockCanvasAndPost in a finally block, and do not sleep or wait between the two.",
    ],
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "android_view_Surface.cpp, Android 11; Surface.cpp, Android 14",
    frames: /^android\.view\.Surface\.nativeLockCanvas$/,
    doing: "waiting for a buffer to draw into (lockCanvas)",
    meaning: "A buffer comes free when the surface's consumer lets one go.",
    advice: () => ["Draw only while the surface is shown, and draw a SurfaceView from a thread of its own."],
  },
  {
    ...CALLS_THROUGH_JNI,
    checked: "android_view_SurfaceControl.cpp, Android 11; DisplayEventReceiver.cpp, Android 14",
    frames:
      /^android\.view\.(?:SurfaceControl\.native(?:Create|ApplyTransaction|Screenshot|CaptureLayers|SetDisplay(?:PowerMode|Brightness)|SetDesiredDisplay\w+|Get\w*DisplayInfo|GetDisplayConfigs|GetActiveConfig)|DisplayEventReceiver\.native(?:Init|GetLatestVsyncEventData))$/,
    yields: true,
    doing: "in a native method that calls surfaceflinger",
    otherEnd: SURFACE_FLINGER,
  },
  {
    ...ASLEEP,
    checked: "SurfaceFlinger.cpp, Android 10 and 14",
    frames:
      /SurfaceFlinger::postMessageSync$|^std::\w+::__assoc_sub_state::(?:wait|copy|__sub_wait)$|^std::\w+::__assoc_state::move$/,
    process: /surfaceflinger$/,
    unless: /RenderEngine/,
    below: /SurfaceComposer(?:AIDL)?::|SurfaceFlinger::(?:postMessageSync|onTransact|setPowerMode|doDump)/,
    is: "future",
    doing: "waiting for surfaceflinger's main thread",
    meaning: "surfaceflinger hands such calls to its main thread, which runs them between frames.",
    otherEnd: { ...MAIN_THREAD, called: "surfaceflinger's main thread" },
  },
];
