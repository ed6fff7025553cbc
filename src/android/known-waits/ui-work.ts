// Views, text, images and resources. Most of this has to be on the main thread, so the advice is to do less of it.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { COMPUTES, ENTERS_MONITOR, movable, WORKS } from "./shapes.js";

function onUiThread(frames: RegExp, doing: string, ...tips: string[]): KnownWait {
  return { ...COMPUTES, frames, doing, advice: () => tips };
}

const bitmaps = (): KnownWait[] => [
  movable(
    /^android\.graphics\.(?:BitmapFactory\.nativeDecode\w+|ImageDecoder\.nDecodeBitmap|BitmapRegionDecoder\.nativeDecodeRegion)$/,
    "decoding an image",
    "the decoding",
    "Decode at the size that is shown. Put a large drawable in drawable-nodpi, or give it versions for each density, so that it is not scaled up.",
  ),
  movable(
    /^android\.graphics\.Bitmap\.nativeCompress$/,
    "compressing a bitmap",
    "Bitmap.compress",
    "PNG is much slower than JPEG.",
  ),
  movable(
    /^android\.graphics\.Bitmap\.(?:createScaledBitmap|nativeCopy\w*|nativeGetPixels)$/,
    "scaling or copying a bitmap",
    "the bitmap work",
  ),
  movable(/^android\.graphics\.pdf\.Pdf(?:Renderer|Document)\b/, "rendering or writing a PDF", "the PDF work"),
];

export const uiWork = (): KnownWait[] => [
  ...bitmaps().map((row): KnownWait => ({ ...row, onlyComputes: true })),
  movable(
    /^android\.graphics\.Typeface\.(?:createFrom(?:Asset|File|Resources)|nativeCreateFrom(?:Asset|File))$/,
    "loading a font",
    "the loading of the font",
    "Load each font once and keep the Typeface.",
  ),
  {
    ...onUiThread(
      /^android\.(?:text\.(?:StaticLayout|DynamicLayout|MeasuredParagraph)\.|graphics\.text\.(?:LineBreaker|MeasuredText)\b)/,
      "laying out text",
      "Show less text in one view: split a long text over the items of a list, or measure it in the background with PrecomputedText.",
      "Turn hyphenation off, and use the simple break strategy.",
    ),
    during: ["running", "native-wait"],
    onlyComputes: true,
  },
  {
    ...WORKS,
    frames:
      /^android\.content\.res\.ApkAssets\.nativeLoad\w*$|^android\.content\.res\.AssetManager\.addAssetPathNative$/,
    isTop: true,
    yields: true,
    doing: "opening an APK's resources",
    advice: () => [
      "Keep resources.arsc small and uncompressed, and load other packages' resources, such as their labels and icons, in the background.",
    ],
  },
  {
    ...ENTERS_MONITOR,
    frames: /^android\.(?:content\.res\.(?:AssetManager|ResourcesImpl|StringBlock)|app\.ResourcesManager)\./,
    doing: "waiting for another thread to finish with the app's resources",
    meaning: "A process's threads share the locks of its resources.",
    advice: () => [
      "Look for a background thread that loads many resources, assets or other packages' icons, and have it load fewer at a time.",
    ],
  },
  {
    ...WORKS,
    frames:
      /^android\.content\.res\.AssetManager\.(?:nativeList|list|nativeAssetRead\w*|readAsset\w*|nativeOpenAsset\w*|openAsset)$/,
    isTop: true,
    yields: true,
    doing: "reading from the APK's assets",
    meaning: "Listing assets scans the whole APK, and reading a compressed one inflates it.",
    advice: moveOffAnd("the reading"),
  },
  {
    ...WORKS,
    frames: /^android\.view\.LayoutInflater\.inflate$/,
    yields: true,
    doing: "inflating a layout",
    advice: (context) => [
      `Inflate less at once${inCaller(context)}: flatten the layout, and put the parts that are not shown at first in a ViewStub.`,
    ],
  },
  {
    ...onUiThread(
      /^(?:androidx\.recyclerview|android\.support\.v7)\.\w+\.DiffUtil\.calculateDiff$/,
      "comparing two lists with DiffUtil",
      "Use ListAdapter or AsyncListDiffer, which compare in the background.",
    ),
    ownFramesAbove: 3,
  },
  {
    ...onUiThread(
      /\.RecyclerView\.(?:dispatchLayoutStep2|onMeasure)$/,
      "laying out a RecyclerView",
      "Do not nest a RecyclerView in a scrolling view of the same direction: it then lays out every item.",
      "Make the items' layouts simpler, and update only those that changed.",
    ),
    yields: true,
  },
  {
    ...onUiThread(
      /^androidx\.compose\.(?:runtime\.(?:Recomposer|ComposerImpl|CompositionImpl)|ui\.node\.MeasureAndLayoutDelegate)\b/,
      "composing or laying out Jetpack Compose content",
      "Use lazy lists for long content, look for state that is written during composition or layout, and ship a Baseline Profile.",
    ),
    yields: true,
  },
  {
    ...onUiThread(
      /^android\.view\.View\.(?:measure|layout)$/,
      "measuring or laying out views",
      "Record a system trace to see whether one pass is slow or passes repeat. Flatten nested weights and RelativeLayouts, and look for requestLayout called during layout.",
    ),
    yields: true,
  },
];
