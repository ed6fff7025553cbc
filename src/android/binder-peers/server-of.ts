// Which process serves the interface that a proxy's frame names, on stock Android.

import { lazy } from "../../base/collections.js";
import { halPackageIn } from "../hal-package.js";
import type { OtherProcess } from "../known-waits/known-wait.js";
import { halsByPackage } from "./hals.js";
import { interfacesByProcess } from "./processes.js";

/** AIDL and HIDL in Java, the handwritten proxies, and C++. Each captures the interface's name. */
export const PROXIES = [
  /\.I(\w+)\$(?:Stub\$)?Proxy\.\w+$/,
  /\.(?!Binder)(\w+)Proxy\.\w+$/,
  /(?:^|::)Bp(?!Binder|HwBinder)(?:Hw)?(\w+)::\w+$/,
];

/** A paste may leave the namespace out. */
const PLATFORM_SCOPE = /^(?:$|(?:aidl\.)?(?:com\.)?android(?:\.|$))/;

const servers = lazy(() => {
  const named = (prefix: string, names: string, end: OtherProcess): [string, OtherProcess][] =>
    (names.match(/\S+/g) ?? []).map((name) => [prefix + name, end]);
  return new Map([
    ...interfacesByProcess().flatMap(([end, names]) => named("", names, end)),
    ...Object.entries(halsByPackage()).flatMap(([path, { end, interfaces }]) => named(`${path}/`, interfaces, end)),
  ]);
});

export function serverOf(symbol: string): OtherProcess | undefined {
  const match = PROXIES.map((pattern) => pattern.exec(symbol)).find(Boolean);
  if (!match) return undefined;
  const name = match[1] as string;
  const parts = symbol.slice(0, match.index).split(/\.|::/);
  const scope = parts.filter((part) => !/^V\d+_\d+$/.test(part)).join(".");
  if (!PLATFORM_SCOPE.test(scope)) return undefined;
  const keys = [`${halPackageIn(scope)?.path}/${name}`, `${scope.slice(scope.lastIndexOf(".") + 1)}.${name}`, name];
  return keys.map((key) => servers().get(key)).find(Boolean);
}
