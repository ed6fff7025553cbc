import { expect, test } from "vitest";
import { readJavaFrame, readKernelFrame, readNativeFrame, readNativeSymbol } from "../../grammars/frames.ts";
import { readLockNote } from "../../grammars/stack/lock-note.ts";

test.each([
  ["native: pc 00001c40  /system/lib/libc.so (msync+12)", { symbol: "msync", pc: "00001c40", number: null }],
  ["native: #03 .../libc.so (read+8)", { symbol: "read", library: "libc.so", pc: null, number: 3 }],
  ["#01 pc 0x1c40 liba.so (a::B::c + 8) (BuildId: 0A1b)", { symbol: "a::B::c", pc: "1c40", buildId: "0a1b" }],
  ["#01 pc 0x1c40 liba.so (a::B::c(int, char*) + 8)", { symbol: "a::B::c", parameters: "int, char*" }],
  ["#01 pc 1c40  /lib/liba.so (a::B::c const+452)", { symbol: "a::B::c", parameters: "" }],
  ["#01 pc 1c40  /lib/liba.so (walk (.__uniq.42)+16)", { symbol: "walk", parameters: "" }],
  ["#01 pc 1c40  /lib/liba.so (...nativeWeigh+16)", { symbol: "nativeWeigh" }],
  ["#01 pc 1c40  /lib/liba.so(a::c(int))", { symbol: "a::c", library: "/lib/liba.so", parameters: "int" }],
  ["#01 pc 0x1c40 split.apk + 4096 (BuildId: 0a)", { symbol: "", library: "split.apk" }],
  ["#01 pc 1c40  /app/base.apk!liba.so (offset 0x4000) (???)", { symbol: "", library: "/app/base.apk!liba.so" }],
  ["#01 pc 0x1c40 liba.so (a::c() [scale.cpp:31])", { symbol: "a::c", sourceFile: "scale.cpp", sourceLine: 31 }],
])("%s", (line, fields) => {
  expect(readNativeFrame(line)).toMatchObject(fields);
});

test.each([
  ["void ns::Pool<int>::take(int, char const*) const", "ns::Pool::take", "int, char const*"],
  ["plain_c", "plain_c", ""],
  ["ns::constant::f[abi:v1](long)", "ns::constant::f", "long"],
])("the bare symbol %s", (text, symbol, parameters) => {
  expect(readNativeSymbol(text)).toEqual({ symbol, parameters });
});

test.each([
  ["at a.B.c (B.java:7)", { symbol: "a.B.c", sourceFile: "B.java", sourceLine: 7, spelling: "at a.B.c (B.java:7)" }],
  ["a.B.c(B.java:~7)", { symbol: "a.B.c", sourceLine: 7, spelling: null }],
  ["at a.B.c(unavailable:2)", { sourceFile: null, sourceLine: 2 }],
  ["at a.B.c(go/retraceme 0a1b:7)", { sourceFile: "go/retraceme 0a1b", sourceLine: 7 }],
  ["at a.B.c(:a.b@1.2:-1)", { sourceFile: ":a.b@1.2", sourceLine: null, isNativeMethod: false }],
  ["at a.B.c(java.base@17.0.2/Native Method)", { isNativeMethod: true, sourceFile: null }],
  ["at java.base/a.B.c(B.java:7)", { symbol: "a.B.c" }],
  ["at a.B$$Lambda$1/0x0000000800c00a08.run(Unknown Source)", { symbol: "a.B$$Lambda$1.run", sourceFile: null }],
  ["a.Pool.a.Link take(int,a.Signal)(SourceFile:7)", { symbol: "a.Pool.take", sourceLine: 7 }],
  ["a.b.void take()(SourceFile:7)", { symbol: "a.b.take" }],
  ["at least twice (on Mondays)", { symbol: "" }],
])("%s", (line, fields) => {
  expect(readJavaFrame(line)).toMatchObject(fields);
});

test.each([
  ["[<c0a1b2c3>] (pipe_wait+0x48/0x1c0) from [<c0a1b2c4>] (pipe_write+0x10/0x20)", "pipe_wait"],
  ["[<c0a1b2c3>] (pipe_wait) from [<c0a1b2c4>] (pipe_write+0x10/0x20)", "pipe_wait"],
  ["pipe_wait from pipe_write+0x10/0x20", "pipe_wait"],
  ["[<ffffffff81000000>] ? pipe_wait+0x48/0x1c0", undefined],
])("%s", (line, symbol) => {
  expect(readKernelFrame(line).symbol).toBe(symbol);
});

test.each([
  ["• locked <0x0A> (a java.lang.Class for a.B)", { action: "locked", address: "0x0a", type: "java.lang.Class<a.B>" }],
  ["waiting to lock <0x0a> (a.B) held by thread 7", { action: "wanted", type: "a.B", ownerTid: 7, spelling: null }],
  ["- waiting to lock  (a a.B) held by thread 7", { action: "wanted", address: null, ownerTid: 7 }],
  ["- waiting on <0x0a> held by tid=7 (sync)", { action: "waiting-on", type: null }],
])("%s", (line, fields) => {
  expect(readLockNote(line)).toMatchObject(fields);
});
