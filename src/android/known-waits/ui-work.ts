// Views, text, images and resources: the work that has a remedy of its own.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { COMPUTES, ENTERS_MONITOR, WORKS } from "./shapes.js";

export const uiWork = (): KnownWait[] => [
  {
    ...WORKS,
    frames:
      /^android\.graphics\.(?:BitmapFactory\.nativeDecode\w+|ImageDecoder\.nDecodeBitmap|BitmapRegionDecoder\.nativeDecodeRegion)$/,
    onlyComputes: true,
    doing: "decoding an image",
    advice: moveOffAnd(
      "the decoding",
      "Decode at the size that is shown. Put a large drawable in drawable-nodpi, or give it versions for each density, so that it is not scaled up.",
    ),
    checked: "BitmapFactory.java, ImageDecoder.java and BitmapRegionDecoder.java, Android 14",
  },
  {
    ...WORKS,
    frames: /^android\.graphics\.Bitmap\.native(?:Compress|Copy\w*|GetPixels)$/,
    onlyComputes: true,
    doing: "compressing or copying a bitmap",
    advice: moveOffAnd("the bitmap work"),
    checked: "Bitmap.java, Android 14",
  },
  {
    ...WORKS,
    frames:
      /^android\.graphics\.pdf\.(?:PdfRenderer\.native(?:Create|OpenPageAndGetSize|RenderPage)|PdfDocument\.nativeWriteTo)$/,
    onlyComputes: true,
    doing: "rendering or writing a PDF",
    advice: moveOffAnd("the PDF work"),
    checked: "PdfRenderer.java and PdfDocument.java, Android 14",
  },
  {
    during: ["running", "native-wait"],
    frames:
      /^android\.(?:text\.(?:StaticLayout|DynamicLayout|MeasuredParagraph)\.|graphics\.text\.(?:LineBreaker|MeasuredText)\b)/,
    onlyComputes: true,
    doing: "laying out text",
    advice: () => [
      "Show less text in one view: split a long text over the items of a list, or measure it in the background with PrecomputedText.",
      "Turn hyphenation off, and use the simple break strategy.",
    ],
    checked: "StaticLayout.java, LineBreaker.java and MeasuredText.java, Android 14",
  },
  {
    ...ENTERS_MONITOR,
    frames: /^android\.(?:content\.res\.(?:AssetManager|ResourcesImpl|StringBlock)|app\.ResourcesManager)\./,
    doing: "waiting for another thread to finish with the app's resources",
    meaning: "A process's threads share the locks of its resources.",
    advice: () => [
      "Look for a background thread that loads many resources, assets or other packages' icons, and have it load fewer at a time.",
    ],
    checked: "AssetManager.java, ResourcesImpl.java, StringBlock.java and ResourcesManager.java, Android 14",
  },
  {
    ...WORKS,
    frames: /^android\.view\.LayoutInflater\.inflate$/,
    yields: true,
    doing: "inflating a layout",
    advice: (context) => [
      `Inflate less at once${inCaller(context)}: flatten the layout, and put the parts that are not shown at first in a ViewStub.`,
    ],
    checked: "LayoutInflater.java, Android 14",
  },
  {
    ...COMPUTES,
    frames: /^(?:androidx\.recyclerview|android\.support\.v7)\.\w+\.DiffUtil\.calculateDiff$/,
    ownFramesAbove: 3,
    isOnMain: true,
    doing: "comparing two lists with DiffUtil",
    advice: () => ["Use ListAdapter or AsyncListDiffer, which compare in the background."],
    checked: "DiffUtil.java, the support library of Android 8",
  },
  {
    ...COMPUTES,
    frames: /\.RecyclerView\.(?:dispatchLayoutStep2|onMeasure)$/,
    yields: true,
    doing: "laying out a RecyclerView",
    advice: () => ["Make the items' layouts simpler, and update only those that changed."],
    checked: "RecyclerView.java and LinearLayoutManager.java, the support library of Android 8",
  },
];
