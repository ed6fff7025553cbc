// A real program is shrunk by ProGuard and run; its own stacks are then retraced and held against the unshrunk ones.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/cli.mjs";
import { sleepingIn } from "../support/names.mjs";
import { incidentWith, retraced } from "../support/names-analysis.mjs";
import { describeWith, run } from "../support/names-tools.mjs";

const SOURCES = {
  "Main.java": `package org.kiosk.till;
public class Main {
  public static void main(String[] args) {
    Runnable sale = args.length > 5 ? new Thread() : new Runnable() {
      public void run() {
        new Cart().pay(System.getProperty("user.dir"));
      }
    };
    sale.run();
  }
}`,
  "Cart.java": `package org.kiosk.till;
class Cart {
  void pay(String card) {
    if (card == null) refund(System.nanoTime());
    book(card.length());
  }
  void refund(long when) {
    System.err.println(when);
  }
  private void book(int amount) {
    System.err.println(amount);
    Ledger.append(amount);
  }
}`,
  "Ledger.java": `package org.kiosk.till;
class Ledger {
  static void append(int amount) {
    for (StackTraceElement frame : new Throwable().getStackTrace()) System.out.println(frame);
  }
}`,
};
const COMMON = [
  "-injars classes",
  // ProGuard 6 cannot read a newer JDK's own classes, and this program needs little of them.
  "-dontwarn",
  "-dontpreverify",
  "-keep class org.kiosk.till.Main { public static void main(java.lang.String[]); }",
  "-keepclassmembers class * { public void run(); }",
];
const WITH_LINES = ["-keepattributes SourceFile,LineNumberTable", "-renamesourcefileattribute SourceFile"];

describeWith(["javac", "java", "proguard"], "real ProGuard output", () => {
  test("each build's stack comes back as the unshrunk one, with one signature", async () => {
    const folder = folderWith(SOURCES);
    run(folder, "javac", "--release", "8", "-d", "classes", ...Object.keys(SOURCES));
    const stackOf = (classes) =>
      run(
        folder,
        "java",
        "-XX:+UnlockDiagnosticVMOptions",
        "-XX:-BytecodeVerificationRemote",
        "-cp",
        classes,
        "org.kiosk.till.Main",
      )
        .trim()
        .split("\n");
    const build = (name, ...rules) => {
      run(
        folder,
        "proguard",
        ...[...COMMON, ...rules, `-outjars ${name}.jar -printmapping ${name}.txt`].join(" ").split(" "),
      );
      return { stack: stackOf(`${name}.jar`), mapping: readFileSync(join(folder, `${name}.txt`), "utf8") };
    };
    const real = stackOf("classes");
    const renamed = build("renamed", ...WITH_LINES, "-dontoptimize");
    const inlined = build("inlined", ...WITH_LINES, "-repackageclasses z", "-optimizations method/inlining/*");
    expect(inlined.stack.length).toBeLessThan(real.length);
    for (const { stack, mapping } of [renamed, inlined]) {
      expect(stack.join()).not.toContain("Cart");
      expect(await retraced(stack, mapping)).toEqual({ frames: real, warnings: [] });
      expect((await incidentWith(sleepingIn(stack), mapping)).signature).toBe(
        (await incidentWith(sleepingIn(real))).signature,
      );
    }
    expect(await retraced(renamed.stack, inlined.mapping)).toEqual({
      frames: renamed.stack,
      warnings: [expect.stringMatching(/not used/)],
    });

    const lineless = build("lineless", "-dontoptimize");
    expect((await retraced(lineless.stack, lineless.mapping)).frames.slice(0, 2)).toEqual([
      "org.kiosk.till.Ledger.append(Ledger.java)",
      "org.kiosk.till.Cart.{book|pay|refund}(ambiguous)",
    ]);
  });
});
