// What the middle of a stack says, between the frame that waits or works and the occasion.

import { groupBy, maxBy } from "../../base/collections.js";
import type { Frame } from "../../model/frame.js";
import { isFramework, isRenamed } from "./origin.js";

const FILLS_TO_MEASURE = /\.(?:RecyclerView\.dispatchLayoutStep2|ListView\.measureHeightOfChildren)$/;
const MEASURES_LIST = /\.(?:RecyclerView|ListView)\.onMeasure$/;
const MEASURES_WITHOUT_BOUND = /\.(?:Nested|Horizontal)?ScrollView\.(?:onMeasure|measureChild\w*)$/;
/** A layout only passes on the calls of its children. */
const WIDGET = /^android\.widget\.(?!\w*Layout[.$])/;
/** Overloads that pass a call on share one name, and with no line numbers they look alike. */
const MOST_OVERLOADS = 5;

export interface StackMiddle {
  /** The scroll view that measures a list with no bound, so that the list lays its items out to learn its size. */
  scroller: Frame | undefined;
  /** The outermost static initializer. It runs once, on whichever thread first uses its class. */
  initializer: Frame | undefined;
  /** The innermost frame of one of Android's own views, within the occasion. */
  widget: Frame | undefined;
  /** A line that is on the stack many times. Views, which nest by nature, do not count. */
  recursion: { frame: Frame; depth: number } | undefined;
}

function scrollerOf(frames: readonly Frame[]): Frame | undefined {
  const list = frames.findIndex(
    ({ symbol }, index) => FILLS_TO_MEASURE.test(symbol) && MEASURES_LIST.test(frames[index + 1]?.symbol ?? ""),
  );
  return list < 0 ? undefined : frames.slice(list).find(({ symbol }) => MEASURES_WITHOUT_BOUND.test(symbol));
}

function recursionOf(frames: readonly Frame[]): StackMiddle["recursion"] {
  const named = frames.filter((frame) => frame.kind === "java" && !isFramework(frame) && !isRenamed(frame));
  const [frame, ...rest] =
    maxBy(groupBy(named, ({ symbol, sourceLine }) => `${symbol} ${sourceLine}`).values(), ({ length }) => length) ?? [];
  return frame && rest.length >= MOST_OVERLOADS ? { frame, depth: rest.length + 1 } : undefined;
}

/** `frames` are those of the task, and `occasion` is one of them. */
export function middleOf(frames: readonly Frame[], occasion: Frame | undefined): StackMiddle {
  return {
    scroller: scrollerOf(frames),
    recursion: recursionOf(frames),
    initializer: frames.findLast(({ symbol }) => symbol.endsWith(".<clinit>")),
    widget: frames.slice(0, occasion ? frames.indexOf(occasion) + 1 : 0).find(({ symbol }) => WIDGET.test(symbol)),
  };
}
