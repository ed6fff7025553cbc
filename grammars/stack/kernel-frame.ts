//   kernel: pipe_write+0x48/0x1c0
//   [<c0a1b2c3>] (pipe_write+0x48/0x1c0) from [<c0a1b2c4>] (vfs_write+0x10/0x20)
import type { FrameText } from "./entry.js";

const KERNEL_FRAME = /^(?:kernel:\s*)?(?:\[<\w+>\]\s*)?\(?([A-Za-z_][\w.$]*)(?:\+0x|\)? from |\s*$)/;

/**
 * Compilers add suffixes such as `.isra.3` and `$hash` to the names of kernel functions.
 * The symbol is empty for x86's `? name`, which is a stale address on the stack and no caller.
 */
export function readKernelFrame(content: string): FrameText {
  return { kind: "kernel", symbol: KERNEL_FRAME.exec(content)?.[1]?.replace(/[.$].*/, ""), spelling: content };
}
